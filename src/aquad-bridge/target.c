#include "target.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "queue.h"
#include "senders/sender.h"
#include "state_file.h"
#include "tracker.h"

/* How long a message for people waits for others to share it. */
#define GATHER_US (3 * US_PER_S)
#define LEAST_RETRY_US US_PER_S
#define AFTER_REFUSAL_US (5 * US_PER_MIN)

struct target {
	struct job job;
	struct host *host;
	const struct bridge_target *conf;
	const struct sender *sender;
	struct worker *worker;
	struct state_file *file;
	sd_event_source *timer;
	bool timers_run;
	char site[LABEL_SIZE]; /* as saved, for a start at which aquad is silent */

	struct tracker tracker;
	struct queue queue;
	int64_t send_us; /* when the queue is next tried */
	int64_t tried_us;
	struct failures failures;
	bool refused;    /* the last try lost its messages */
	bool overtaking; /* this try is of a message behind the first */

	struct delivery delivery; /* the thread's, while it has messages */
	enum outcome outcome;
};

static struct moment now(void)
{
	return (struct moment){ clock_now_us(), clock_wall_us() / US_PER_S };
}

static void deliver(struct job *job)
{
	struct target *target = (struct target *)job;

	target->outcome = target->sender->send(&target->delivery);
}

static void submit(struct target *target, json_t *messages)
{
	target->delivery = (struct delivery){ target->conf, messages, &target->host->cancelled };
	target->tried_us = clock_now_us();
	target->send_us = NEVER;
	target->host->jobs++;
	worker_submit(target->worker, &target->job);
}

static void send_now(struct target *target)
{
	if (target->failures.count > 0)
		queue_thin(&target->queue);
	submit(target, queue_begin(&target->queue, target->sender->for_people ? MAX_QUEUED : 1));
}

/* A script may choke on one message alone, and that must not hold back every later alarm. */
static void overtake_if_stuck(struct target *target)
{
	bool stuck = target->outcome == OUTCOME_FAILED && target->failures.lasting &&
	             !target->sender->for_people && !target->overtaking && !target->host->stopping;
	json_t *messages = stuck ? queue_overtake(&target->queue) : NULL;

	target->overtaking = messages != NULL;
	if (messages)
		submit(target, messages);
}

static void step(struct target *target)
{
	int64_t now_us = clock_now_us();
	int64_t next_us = target->timers_run ? tracker_step(&target->tracker, now_us) : NEVER;

	if (target->tracker.changed)
		state_file_save(target->file);
	target->tracker.changed = false;
	if (target->queue.count > 0 && !target->delivery.messages && !target->host->stopping) {
		if (now_us >= target->send_us)
			send_now(target);
		next_us = earliest(next_us, target->send_us);
	}
	timer_arm(target->timer, target->host->stopping ? NEVER : next_us);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	step(userdata);
	return 0;
}

static void enqueue(void *userdata, json_t *alarm, enum news news)
{
	struct target *target = userdata;
	struct moment at = now();
	json_t *message = message_new(alarm, news, target->host->site, at.wall_s);
	int64_t due_us = at.now_us + (target->sender->for_people ? GATHER_US : 0);

	queue_add(&target->queue, message);
	json_decref(message);
	if (target->failures.count > 0)
		due_us = latest(due_us, target->tried_us + LEAST_RETRY_US);
	/* A new alarm does not wait out the back-off. */
	if (news == NEWS_RAISED || target->send_us == NEVER)
		target->send_us = earliest(target->send_us, due_us);
}

static void note_success(struct target *target)
{
	const char *name = target->conf->entry.name;
	char text[SENTENCE_SIZE];

	if (*target->delivery.why.text && log_limit_allows(&target->failures.log))
		log_warning("Target %s: %s", name, target->delivery.why.text);
	failures_end(&target->failures);
	print_text(text, sizeof(text), "Target %s can be reached again", name);
	target->host->raise(target->host, ALARM_OF_TARGET, name, ALARM_NONE, text);
}

static void note_failure(struct target *target, bool critical)
{
	const char *name = target->conf->entry.name, *why = target->delivery.why.text;
	char text[2 * SENTENCE_SIZE];

	if (!failures_add(&target->failures, why, target->tried_us, target->refused))
		return;
	print_text(text, sizeof(text), "Target %s is not getting its alarms: %s", name, why);
	target->host->raise(target->host, ALARM_OF_TARGET, name,
	                    critical ? ALARM_CRITICAL : ALARM_WARNING, text);
}

static void delivered(struct job *job)
{
	struct target *target = (struct target *)job;
	bool done = target->outcome != OUTCOME_FAILED,
	     critical = queue_has_critical(&target->queue);
	int64_t now_us = clock_now_us();

	target->host->jobs--;
	queue_end(&target->queue, target->delivery.messages, done);
	json_decref(target->delivery.messages);
	target->delivery.messages = NULL;
	target->refused = target->outcome == OUTCOME_REFUSED;
	if (target->refused)
		tracker_remind_by(&target->tracker, now_us + AFTER_REFUSAL_US);
	if (target->outcome != OUTCOME_SENT && !target->host->cancelled)
		note_failure(target, critical);
	/* While a message that was passed still waits, the target is not mended. */
	if (target->outcome == OUTCOME_SENT && (!target->overtaking || target->queue.count == 0))
		note_success(target);

	if (done)
		state_file_save(target->file);
	if (target->queue.count == 0)
		target->send_us = NEVER;
	else if (target->outcome != OUTCOME_SENT)
		target->send_us =
			now_us + (done ? LEAST_RETRY_US : backoff_us(target->failures.count));
	else if (target->send_us == NEVER)
		target->send_us = now_us;
	overtake_if_stuck(target);
	step(target);
}

static json_t *write_state(void *userdata)
{
	const struct target *target = userdata;

	return json_pack("{ss so so sb}", "site", target->site, "alarms",
	                 tracker_save(&target->tracker, clock_now_us()), "queue",
	                 queue_save(&target->queue), "refused", target->refused);
}

static void read_state(struct target *target)
{
	int64_t age_us, now_us = clock_now_us();
	json_t *state = state_file_read(target->file, &age_us);

	copy_text(target->site, sizeof(target->site), field_text(state, "site"));
	if (*target->site)
		copy_text(target->host->site, sizeof(target->host->site), target->site);
	tracker_load(&target->tracker, json_object_get(state, "alarms"), age_us, now_us);
	queue_load(&target->queue, json_object_get(state, "queue"));
	queue_thin(&target->queue);
	/* Someone may have restarted the bridge to mend just that. */
	if (field_flag(state, "refused"))
		tracker_remind_by(&target->tracker, now_us);
	if (target->queue.count > 0)
		target->send_us = now_us + (target->sender->for_people ? GATHER_US : 0);
	json_decref(state);
}

struct target *target_new(struct host *host, const struct bridge_target *conf)
{
	struct target *target = allocated(malloc(sizeof(*target)));
	const struct sender *sender = sender_of(conf->kind);
	char name[2 * NAME_SIZE];

	*target = (struct target){
		.job = { deliver, delivered },
		.host = host,
		.conf = conf,
		.sender = sender,
		.worker = allocated(worker_new(host->event_loop)),
		.tracker = { { conf->severity, conf->after_us, conf->repeat_us,
		               sender->for_people },
		             enqueue,
		             target },
		.send_us = NEVER,
	};
	print_text(target->failures.name, sizeof(target->failures.name), "Target %s",
	           conf->entry.name);
	print_text(name, sizeof(name), "target-%s", conf->entry.name);
	target->file = state_file_new(host, name, write_state, target);
	target->timer = host_timer(host, on_timer, target);
	read_state(target);
	step(target);
	return target;
}

void target_take(struct target *target, json_t *alarm, bool by_person)
{
	/* That it cannot be reached is for the others to hear. */
	if (alarm_is_of_target(alarm) && field_is(alarm, "subject", target->conf->entry.name))
		return;
	tracker_take(&target->tracker, alarm, by_person, now());
	/* Later, so that a burst of events is looked over once. */
	timer_arm(target->timer, 0);
}

void target_take_list(struct target *target, const json_t *alarms)
{
	if (strcmp(target->site, target->host->site) != 0) {
		copy_text(target->site, sizeof(target->site), target->host->site);
		state_file_save(target->file);
	}
	tracker_take_list(&target->tracker, alarms, now());
	timer_arm(target->timer, 0);
}

void target_end_own(struct target *target, const json_t *alarm)
{
	tracker_end_own(&target->tracker, alarm, now());
	if (target->tracker.changed)
		timer_arm(target->timer, 0);
}

static bool has_target(const void *userdata, const char *name)
{
	const struct bridge_conf *conf = userdata;

	for (int i = 0; i < conf->target_count; i++)
		if (strcasecmp(conf->targets[i].entry.name, name) == 0)
			return true;
	return false;
}

static bool has_broker(const void *conf, const char *name)
{
	return *((const struct bridge_conf *)conf)->mqtt.host;
}

void target_start_timers(struct target *target)
{
	if (target->timers_run)
		return;
	target->timers_run = true;
	tracker_prune(&target->tracker, ALARM_OF_TARGET, has_target, target->host->conf, now());
	tracker_prune(&target->tracker, ALARM_OF_BROKER, has_broker, target->host->conf, now());
	timer_arm(target->timer, 0);
}

void target_add_trouble(const struct target *target, struct text *line)
{
	failures_describe(&target->failures, line);
	failures_describe(state_file_failures(target->file), line);
}

void target_stop(struct target *target)
{
	step(target);
	state_file_flush(target->file);
}

void target_free(struct target *target)
{
	worker_free(target->worker);
	state_file_free(target->file);
	sd_event_source_disable_unref(target->timer);
	tracker_clear(&target->tracker);
	queue_clear(&target->queue);
	free(target);
}
