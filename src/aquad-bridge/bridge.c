#include "bridge.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "alarm.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "heartbeat.h"
#include "mqtt/publisher.h"
#include "plain.h"
#include "rules.h"
#include "target.h"
#include "watch.h"

/* For a message that is on its way, which would otherwise be sent twice. */
#define GRACE_US US_PER_S

/* A name look-up cannot be broken off, so a stop does not wait for ever. */
#define STOP_WITHIN_US (3 * US_PER_S)

struct bridge {
	struct host host; /* first, since the parts hand it back */
	struct watch *watch;
	struct target *targets[MAX_TARGETS];
	struct heartbeat *heartbeat; /* each NULL if it is not in use */
	struct publisher *publisher;
	json_t *own_alarms; /* the active ones, by key */
	struct text told;   /* to systemd */
	bool reloading;
};

static void tell_publisher(struct bridge *bridge)
{
	if (bridge->publisher)
		publisher_take_news(bridge->publisher,
		                    bridge->watch && watch_is_silent(bridge->watch));
}

static void start_timers(struct bridge *bridge)
{
	for (int i = 0; i < bridge->host.conf->target_count; i++)
		target_start_timers(bridge->targets[i]);
}

static void on_own_alarm(struct host *host, const char *name, const char *subject,
                         enum alarm_severity severity, const char *text)
{
	struct bridge *bridge = (struct bridge *)host;
	int64_t wall_s = clock_wall_us() / US_PER_S;
	json_t *alarm = alarm_new(name, subject, severity, text, wall_s);
	struct key key = key_of(alarm);
	bool news = severity == ALARM_NONE
	                    ? json_object_del(bridge->own_alarms, key.text) == 0
	                    : json_object_set(bridge->own_alarms, key.text, alarm) == 0;

	/* An end goes to the targets in any case: the last run may have told them of the start. */
	for (int i = 0; i < host->conf->target_count; i++) {
		if (severity == ALARM_NONE)
			target_end_own(bridge->targets[i], alarm);
		else
			target_take(bridge->targets[i], alarm, false);
	}
	json_decref(alarm);
	if (news)
		tell_publisher(bridge);
	if (bridge->watch && watch_is_silent(bridge->watch))
		start_timers(bridge);
}

static void on_want_status(struct host *host)
{
	struct bridge *bridge = (struct bridge *)host;

	if (bridge->watch)
		watch_want_status(bridge->watch);
}

static void on_status(struct host *host, json_t *status)
{
	struct bridge *bridge = (struct bridge *)host;

	for (int i = 0; i < host->conf->target_count; i++)
		target_take_list(bridge->targets[i], json_object_get(status, "alarms"));
	start_timers(bridge);
	if (bridge->publisher)
		publisher_take_status(bridge->publisher, status);
}

static void on_event(struct host *host, json_t *event)
{
	struct bridge *bridge = (struct bridge *)host;
	json_t *alarm = json_object_get(event, "alarm");
	bool by_person =
		field_is(event, "change", "acknowledged") || field_is(event, "change", "shelved");

	for (int i = 0; json_is_object(alarm) && i < host->conf->target_count; i++)
		target_take(bridge->targets[i], alarm, by_person);
	tell_publisher(bridge);
}

static void on_answered(struct host *host)
{
	struct bridge *bridge = (struct bridge *)host;

	if (bridge->heartbeat && watch_is_well(bridge->watch))
		heartbeat_beat(bridge->heartbeat);
}

/* The line of `systemctl status`. */
static void tell_systemd(struct bridge *bridge)
{
	struct text line = { 0 };

	watch_describe(bridge->watch, &line);
	text_add(&line, " Targets: %d.", bridge->host.conf->target_count);
	for (int i = 0; i < bridge->host.conf->target_count; i++)
		target_add_trouble(bridge->targets[i], &line);
	if (bridge->heartbeat)
		failures_describe(heartbeat_failures(bridge->heartbeat), &line);
	if (bridge->publisher)
		publisher_add_trouble(bridge->publisher, &line);
	if (strcmp(text_string(&line), text_string(&bridge->told)) != 0)
		sd_notifyf(false, "STATUS=%s", plain(text_string(&line)).text);
	text_clear(&bridge->told);
	bridge->told = line;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
	struct bridge *bridge = userdata;
	bool reloads = info->ssi_signo == SIGHUP;

	if (reloads && bridge->host.stopping)
		return 0;

	struct bridge_conf *conf = reloads ? rules_read(bridge->host.conf->file) : NULL;
	if (reloads && !conf) {
		log_error("%s is refused; the old settings run on", bridge->host.conf->file);
		return 0;
	}
	free(conf);
	bridge->host.stopping = true;
	bridge->reloading = reloads;
	return 0;
}

/* Alarms matter more than their queues, so only a second bridge is a reason to stop. */
static bool claim_state_dir(const char *path)
{
	int fd = mkdir(path, 0700) < 0 && errno != EEXIST
	                 ? -1
	                 : open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		log_warning("Cannot use state_dir %s: %s. A restart will lose what is queued.",
		            path, strerror(errno));
	if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return true;
	log_error("Another aquad-bridge is running on state_dir %s.", path);
	close(fd);
	return false;
}

static bool start(struct bridge *bridge)
{
	static const struct watch_listener listener = { on_status, on_event, on_answered };
	struct host *host = &bridge->host;
	int r = sd_event_new(&host->event_loop);

	if (r >= 0)
		r = process_catch_signals(host->event_loop, on_signal, bridge);
	if (r >= 0)
		r = log_start_spool();
	if (r >= 0)
		r = sd_event_set_watchdog(host->event_loop, true);
	if (r < 0) {
		log_error("Cannot start: %s", strerror(-r));
		return false;
	}
	host->storage = allocated(worker_new(host->event_loop));
	bridge->own_alarms = json_object();
	for (int i = 0; i < host->conf->target_count; i++)
		bridge->targets[i] = target_new(host, &host->conf->targets[i]);
	if (*host->conf->heartbeat.url)
		bridge->heartbeat = heartbeat_new(host);
	if (*host->conf->mqtt.host)
		bridge->publisher = publisher_new(host, bridge->own_alarms);
	bridge->watch = watch_new(host, &listener);
	sd_notify(false, "READY=1");
	return true;
}

/* False if a thread is still at work. What it was sending stays queued for the next start. */
static bool wind_down(struct bridge *bridge)
{
	struct host *host = &bridge->host;
	int64_t began_us = clock_now_us();

	if (bridge->reloading)
		sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now_us());
	else
		sd_notify(false, "STOPPING=1");
	host->stopping = true;
	watch_free(bridge->watch);
	bridge->watch = NULL;
	for (int i = 0; i < host->conf->target_count; i++)
		target_stop(bridge->targets[i]);
	if (bridge->publisher)
		publisher_stop(bridge->publisher);
	while (host->jobs > 0 && clock_now_us() < began_us + STOP_WITHIN_US) {
		sd_event_run(host->event_loop, 100 * US_PER_MS);
		host->cancelled = clock_now_us() >= began_us + GRACE_US;
	}
	return host->jobs == 0;
}

static void free_parts(struct bridge *bridge)
{
	for (int i = 0; i < bridge->host.conf->target_count; i++)
		target_free(bridge->targets[i]);
	if (bridge->heartbeat)
		heartbeat_free(bridge->heartbeat);
	if (bridge->publisher)
		publisher_free(bridge->publisher);
	worker_free(bridge->host.storage);
	json_decref(bridge->own_alarms);
	text_clear(&bridge->told);
	sd_event_unref(bridge->host.event_loop);
}

/* All that matters is on disk, and nothing else would be rid of a thread that hangs. */
static void start_afresh(char **argv)
{
	log_info("Starting again, on the new settings");
	log_flush();
	close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
	execvp(argv[0], argv);
	log_error("Cannot run %s: %s", argv[0], strerror(errno));
}

int bridge_run(const struct bridge_conf *conf, char **argv)
{
	struct bridge bridge = {
		.host = { .conf = conf, .raise = on_own_alarm, .want_status = on_want_status },
	};
	int r = 0;

	if (!claim_state_dir(conf->top.state_dir) || !start(&bridge))
		return EXIT_FAILURE;
	while (!bridge.host.stopping && r >= 0) {
		tell_systemd(&bridge);
		r = sd_event_run(bridge.host.event_loop, UINT64_MAX);
	}

	bool ended = wind_down(&bridge);
	int status = r < 0 || bridge.reloading ? EXIT_FAILURE : EXIT_SUCCESS;
	if (bridge.reloading)
		start_afresh(argv);
	log_flush();
	/* exit() would clear away OpenSSL under the thread. */
	if (!ended)
		_exit(status);
	free_parts(&bridge);
	return status;
}
