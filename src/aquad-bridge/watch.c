#include "watch.h"

#include <stdlib.h>

#include "alarm.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "aquad/client/link.h"

#define SILENT_US (10 * US_PER_S)
#define PING_US US_PER_S
#define STATUS_US (10 * US_PER_S)
#define RECONNECT_US (250 * US_PER_MS)

/* systemd restarts aquad within the 10 s, so one that dies again and again is never silent. */
#define CRASHES_WITHIN_US (10 * US_PER_MIN)
#define RECOVERED_US US_PER_MIN

enum request { REQUEST_NONE, REQUEST_PING, REQUEST_STATUS };
enum health { HEALTH_UNKNOWN, HEALTH_WELL, HEALTH_SILENT, HEALTH_CRASHING };

struct watch {
	struct host *host;
	const struct watch_listener *listener;
	struct link link;
	sd_event_source *io, *timer;

	enum request awaited;
	int64_t ping_us, status_us; /* when each is due */
	int64_t unanswered_us;      /* since when it has owed an answer; or NEVER */
	bool has_answered;          /* on this connection */
	bool said_goodbye;
	struct refusal why; /* of a link that is closed */

	enum health health;
	int64_t crashes_lapse_us[2]; /* the last two */
	int64_t crashing_until_us;
};

static void set_health(struct watch *watch, enum health health, const char *text)
{
	bool alarm = health != HEALTH_WELL;

	if (health == watch->health)
		return;
	if (alarm || watch->health != HEALTH_UNKNOWN)
		log_message(alarm ? LOG_ERR : LOG_NOTICE, "%s", text);
	watch->health = health;
	watch->host->raise(watch->host, ALARM_OF_AQUAD, ALARM_OF_AQUAD,
	                   alarm ? ALARM_CRITICAL : ALARM_NONE, text);
}

static void note_silence(struct watch *watch)
{
	char text[2 * SENTENCE_SIZE];
	const char *cause = watch->said_goodbye ? "It was stopped." : watch->why.text;

	print_text(text, sizeof(text),
	           "aquad has not answered for 10 s, so the water may be out of control. %s",
	           watch->link.fd >= 0 ? "It runs, but hangs." : cause);
	set_health(watch, HEALTH_SILENT, text);
}

static void note_answer(struct watch *watch, int64_t now_us)
{
	if (!watch->has_answered && watch->health == HEALTH_UNKNOWN)
		log_info("Following aquad on %s", watch->link.path);
	watch->has_answered = true;
	watch->said_goodbye = false;
	watch->unanswered_us = NEVER;
	if (now_us < watch->crashing_until_us)
		set_health(watch, HEALTH_CRASHING,
		           "aquad keeps crashing: three times in ten minutes");
	else
		set_health(watch, HEALTH_WELL, "aquad answers again");
}

static void note_crash(struct watch *watch, int64_t now_us)
{
	if (now_us < watch->crashes_lapse_us[1])
		watch->crashing_until_us = now_us + RECOVERED_US;
	watch->crashes_lapse_us[1] = watch->crashes_lapse_us[0];
	watch->crashes_lapse_us[0] = now_us + CRASHES_WITHIN_US;
}

static void disconnect(struct watch *watch, bool by_aquad)
{
	int64_t now_us = clock_now_us();

	if (by_aquad && watch->has_answered && !watch->said_goodbye)
		note_crash(watch, now_us);
	watch->io = sd_event_source_disable_unref(watch->io);
	link_close(&watch->link);
	watch->has_answered = false;
	watch->awaited = REQUEST_NONE;
	watch->unanswered_us = earliest(watch->unanswered_us, now_us);
	watch->ping_us = now_us + RECONNECT_US;
}

static void take_reply(struct watch *watch, json_t *result)
{
	int64_t now_us = clock_now_us();
	bool is_status = watch->awaited == REQUEST_STATUS;

	watch->awaited = REQUEST_NONE;
	watch->ping_us = now_us + earliest(PING_US, watch->host->conf->heartbeat.every_us);
	if (is_status)
		copy_text(watch->host->site, sizeof(watch->host->site), field_text(result, "site"));
	note_answer(watch, now_us);
	if (is_status)
		watch->listener->status(watch->host, result);
	watch->listener->answered(watch->host);
}

/* False if the connection is of no more use. */
static bool take_line(struct watch *watch, json_t *line)
{
	json_t *event = json_object_get(line, "event"), *result = json_object_get(line, "result");

	if (event) {
		watch->said_goodbye |= field_is(event, "kind", "stop");
		watch->listener->event(watch->host, event);
		return true;
	}
	if (!field_flag(line, "ok"))
		return refuse(&watch->why, "It refuses: %s", field_text(line, "error"));
	if (watch->awaited == REQUEST_STATUS && !json_is_array(json_object_get(result, "alarms")))
		return refuse(&watch->why, "Something other than aquad answers on %s.",
		              watch->link.path);
	take_reply(watch, result);
	return true;
}

static void read_lines(struct watch *watch)
{
	while (watch->link.fd >= 0) {
		json_t *line = NULL;
		enum link_outcome outcome = link_receive(&watch->link, 0, &line, &watch->why);

		if (outcome == LINK_WAITING)
			return;
		if (outcome == LINK_BROKEN || !take_line(watch, line))
			disconnect(watch, outcome == LINK_BROKEN);
		json_decref(line);
	}
}

static void arm(struct watch *watch)
{
	int64_t next_us = NEVER;

	if (watch->awaited == REQUEST_NONE)
		next_us = earliest(watch->ping_us, watch->has_answered ? watch->status_us : NEVER);
	if (watch->unanswered_us != NEVER && watch->health != HEALTH_SILENT)
		next_us = earliest(next_us, watch->unanswered_us + SILENT_US);
	timer_arm(watch->timer, next_us);
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *watch)
{
	read_lines(watch);
	arm(watch);
	return 0;
}

/* The ping is `version`, which costs aquad's loop next to nothing. */
static void ask(struct watch *watch, int64_t now_us)
{
	bool connects = watch->link.fd < 0;
	const char *command = now_us >= watch->status_us ? "status" : "version";
	json_t *request = json_pack("{ss}", "command", connects ? "follow" : command);

	watch->awaited = connects || now_us >= watch->status_us ? REQUEST_STATUS : REQUEST_PING;
	if (watch->awaited == REQUEST_STATUS)
		watch->status_us = now_us + STATUS_US;
	watch->unanswered_us = earliest(watch->unanswered_us, now_us);
	if (link_send(&watch->link, request, &watch->why) < 0 ||
	    (connects && sd_event_add_io(watch->host->event_loop, &watch->io, watch->link.fd,
	                                 EPOLLIN, on_readable, watch) < 0))
		disconnect(watch, true);
	json_decref(request);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct watch *watch = userdata;

	/* It may be the bridge that was held up, with the answer waiting. */
	read_lines(watch);

	int64_t now_us = clock_now_us();
	if (watch->unanswered_us <= now_us - SILENT_US)
		note_silence(watch);
	if (watch->awaited == REQUEST_NONE &&
	    (now_us >= watch->ping_us || (watch->has_answered && now_us >= watch->status_us)))
		ask(watch, now_us);
	arm(watch);
	return 0;
}

struct watch *watch_new(struct host *host, const struct watch_listener *listener)
{
	struct watch *watch = allocated(malloc(sizeof(*watch)));

	*watch = (struct watch){
		.host = host,
		.listener = listener,
		.link = { host->conf->top.socket, -1, .never_waits = true },
		.unanswered_us = NEVER,
	};
	watch->timer = host_timer(host, on_timer, watch);
	arm(watch);
	return watch;
}

void watch_want_status(struct watch *watch)
{
	watch->status_us = 0;
	arm(watch);
}

bool watch_is_silent(const struct watch *watch)
{
	return watch->health == HEALTH_SILENT;
}

bool watch_is_well(const struct watch *watch)
{
	return watch->health == HEALTH_WELL;
}

void watch_describe(const struct watch *watch, struct text *line)
{
	static const char *const sentences[] = {
		[HEALTH_UNKNOWN] = "Waiting for aquad.",
		[HEALTH_WELL] = "aquad answers.",
		[HEALTH_SILENT] = "aquad is SILENT.",
		[HEALTH_CRASHING] = "aquad KEEPS CRASHING.",
	};

	text_add(line, "%s", sentences[watch->health]);
}

void watch_free(struct watch *watch)
{
	sd_event_source_disable_unref(watch->io);
	sd_event_source_disable_unref(watch->timer);
	link_close(&watch->link);
	free(watch);
}
