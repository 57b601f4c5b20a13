#include "daemon.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sysexits.h>

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/change/pipeline.h"
#include "aquad/hw/hw.h"
#include "aquad/server/server.h"
#include "aquad/web/web.h"
#include "build_config.h"
#include "check.h"
#include "record.h"
#include "supervisor.h"

struct daemon {
	const char *conf_path;
	sd_event *event_loop;
	sd_event_source *timer;
	struct analyzer *analyzer;
	struct worker *worker;
	struct history *history;
	struct control *control;
	struct sensors *sensors;
	struct server *server;
	struct web *web;
	struct hw *hw; /* NULL once it has been made safe */
	struct catalog *catalog;
	struct catalog *next_catalog; /* while a config is being loaded */
	bool has_news;
	struct monitor monitor;
};

static void step(void *userdata)
{
	struct daemon *daemon = userdata;
	int64_t now_us = clock_now_us();

	if (!daemon->hw)
		return;

	int64_t next_us = analyzer_step(daemon->analyzer, now_us, clock_wall_us() / US_PER_S);
	timer_arm(daemon->timer, earliest(next_us, hw_apply(daemon->hw, daemon->analyzer, now_us)));
	control_notice(daemon->control);
	if (daemon->has_news)
		supervisor_status(daemon->analyzer);
	daemon->has_news = false;
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	step(userdata);
	return 0;
}

static void on_event(enum event_kind kind, const char *subject, const char *text, void *userdata)
{
	struct daemon *daemon = userdata;

	daemon->has_news |= kind != EVENT_RELAY;
	control_event(daemon->control, kind, subject, text);
}

static void on_sample(void *userdata, int channel, const struct sample *sample)
{
	analyzer_sample(((struct daemon *)userdata)->analyzer, channel, sample, clock_now_us());
	step(userdata);
}

static void on_failed_poll(void *userdata, int channel, const char *cause)
{
	analyzer_poll_failed(((struct daemon *)userdata)->analyzer, channel, cause);
	step(userdata);
}

static void on_write(void *userdata, const char *door, const struct write_action *actions,
                     size_t count, write_done_fn *done, void *token)
{
	control_write(((struct daemon *)userdata)->control, door, actions, count, done, token);
}

static void on_loading(void *userdata, struct report *report)
{
	struct daemon *daemon = userdata;

	daemon->next_catalog = catalog_load(daemon->conf_path, report);
}

static void on_loaded(void *userdata)
{
	struct daemon *daemon = userdata;

	catalog_free(daemon->next_catalog);
	daemon->next_catalog = NULL;
	supervisor_status(daemon->analyzer);
	if (daemon->hw)
		supervisor_ready();
}

static void check(void *userdata, struct conf *conf, struct report *report)
{
	struct daemon *daemon = userdata;

	check_conf(conf, daemon->next_catalog ? daemon->next_catalog : daemon->catalog, report);
}

static int apply(void *userdata, const struct conf *conf)
{
	struct daemon *daemon = userdata;
	struct catalog *replaced = daemon->next_catalog ? daemon->catalog : NULL;

	if (daemon->next_catalog)
		daemon->catalog = daemon->next_catalog;
	daemon->next_catalog = NULL;
	daemon->has_news = true;

	record_update(daemon->worker, conf);
	history_configure(daemon->history, conf);
	web_configure(daemon->web, conf);
	int r = server_configure(daemon->server, conf);
	if (r == 0 && daemon->hw)
		r = hw_configure(daemon->hw, conf);
	if (r == 0)
		r = sensors_configure(daemon->sensors, conf, daemon->catalog);
	catalog_free(replaced);
	return r;
}

static void zero(void *userdata, int channel, zero_done_fn *done, void *token)
{
	sensors_zero(((struct daemon *)userdata)->sensors, channel, done, token);
}

static void scan(void *userdata, int bus, int address, scan_done_fn *done, void *token)
{
	struct daemon *daemon = userdata;

	sensors_scan(daemon->sensors, daemon->catalog, bus, address, done, token);
}

static bool describe_probe(void *userdata, size_t index, struct probe_info *info)
{
	return catalog_probe(((struct daemon *)userdata)->catalog, index, info);
}

static const char *trouble_of_web(void *userdata)
{
	return web_trouble(((struct daemon *)userdata)->web);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
	struct daemon *daemon = userdata;

	if (info->ssi_signo != SIGHUP)
		return sd_event_exit(daemon->event_loop, EXIT_SUCCESS);
	supervisor_reloading();
	control_reload(daemon->control);
	return 0;
}

/* The plant is made safe first, since the rest may wait for the disk. */
static void halt(struct daemon *daemon)
{
	hw_free(daemon->hw);
	daemon->hw = NULL;
	if (daemon->control)
		control_stop(daemon->control);
}

/* A change that is being saved still takes effect, and a finished loop would take no new port. */
static int on_loop_exit(sd_event_source *source, void *userdata)
{
	supervisor_stopping();
	log_notice("Stopping: relays go to on_stop, and outputs to their fault level");
	halt(userdata);
	return 0;
}

/* Before the storage thread starts, which inherits the mask. */
static int catch_signals(struct daemon *daemon)
{
	static const int caught[] = { SIGHUP, SIGINT, SIGTERM };
	sigset_t mask;
	int r = 0;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&mask);
	for (size_t i = 0; i < ARRAY_SIZE(caught) && r >= 0; i++) {
		sigaddset(&mask, caught[i]);
		sigprocmask(SIG_BLOCK, &mask, NULL);
		r = sd_event_add_signal(daemon->event_loop, NULL, caught[i], on_signal, daemon);
	}
	return r;
}

/* Four full TCP ports would use up the usual 1,024, and leave none for a sensor. */
static void raise_descriptor_limit(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

static bool make_parts(struct daemon *daemon)
{
	sd_event *event_loop = daemon->event_loop;

	daemon->analyzer = analyzer_new(on_event, daemon);
	daemon->worker = worker_new(event_loop);
	if (!daemon->analyzer || !daemon->worker)
		return false;
	daemon->history = history_new(event_loop, daemon->worker, daemon->analyzer);

	struct control_host host = {
		.analyzer = daemon->analyzer,
		.worker = daemon->worker,
		.history = daemon->history,
		.monitor = &daemon->monitor,
		.userdata = daemon,
		.loading = on_loading,
		.loaded = on_loaded,
		.check = check,
		.apply = apply,
		.step = step,
		.zero = zero,
		.scan = scan,
		.probe = describe_probe,
		.web_trouble = trouble_of_web,
	};
	struct sensors_host sensors_host = { daemon->analyzer, &daemon->monitor, on_sample,
		                             on_failed_poll, daemon };
	struct server_host server_host = { daemon->analyzer, &daemon->monitor, on_write, daemon };
	daemon->control = control_new(event_loop, &host);
	daemon->sensors = sensors_new(event_loop, &sensors_host);
	daemon->server = server_new(event_loop, &server_host);
	daemon->web = web_new(event_loop, daemon->worker, daemon->control);
	daemon->hw = hw_new();
	return daemon->history && daemon->control && daemon->sensors && daemon->server &&
	       daemon->web && daemon->hw;
}

static int start(struct daemon *daemon)
{
	int r = sd_event_new(&daemon->event_loop);

	raise_descriptor_limit();
	if (r >= 0)
		r = catch_signals(daemon);
	if (r >= 0)
		r = timer_new(daemon->event_loop, on_timer, daemon, &daemon->timer);
	if (r >= 0)
		r = sd_event_add_exit(daemon->event_loop, NULL, on_loop_exit, daemon);
	if (r >= 0 && !make_parts(daemon))
		r = -ENOMEM;
	if (r < 0) {
		log_error("Cannot start: %s", strerror(-r));
		return EXIT_FAILURE;
	}

	/* No flood of requests may come before a relay's timer. */
	sd_event_source_set_priority(daemon->timer, SD_EVENT_PRIORITY_IMPORTANT);
	sd_event_set_watchdog(daemon->event_loop, true);
	r = control_start(daemon->control, daemon->conf_path);
	if (r < 0)
		return r == -EINVAL ? EX_CONFIG : EXIT_FAILURE;
	log_notice("aquad %s is running on %s", AQUAD_VERSION, daemon->conf_path);
	return EXIT_SUCCESS;
}

static void stop(struct daemon *daemon)
{
	if (daemon->hw)
		halt(daemon);
	sensors_free(daemon->sensors);
	server_free(daemon->server);
	web_free(daemon->web);
	control_free(daemon->control);
	history_free(daemon->history);
	worker_free(daemon->worker);
	analyzer_free(daemon->analyzer);
	catalog_free(daemon->catalog);
	catalog_free(daemon->next_catalog);
	sd_event_source_disable_unref(daemon->timer);
	sd_event_unref(daemon->event_loop);
	free(daemon);
}

int daemon_run(const char *conf_path)
{
	struct daemon *daemon = calloc(1, sizeof(*daemon));

	if (!daemon)
		return EX_OSERR;
	daemon->conf_path = conf_path;

	int status = start(daemon);
	if (status == EXIT_SUCCESS && sd_event_loop(daemon->event_loop) != EXIT_SUCCESS)
		status = EXIT_FAILURE;
	stop(daemon);
	return status;
}
