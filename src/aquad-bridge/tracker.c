#include "tracker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/base/process.h"
#include "aquad/core/alarm.h"

struct track {
	struct key key;
	json_t *alarm;
	bool listed; /* in the list that is being taken */

	/* What the target believes. */
	bool told_active;
	bool told_open;

	int64_t waited_us; /* how long it has needed a person, until `counted_us` */
	int64_t counted_us;
	int64_t remind_us;
	int raisings;      /* with under STEADY_US between them */
	int64_t steady_us; /* when that has passed since its end */
};

static struct track *find(const struct tracker *tracker, const json_t *alarm)
{
	struct key key = key_of(alarm);

	for (int i = 0; i < tracker->count; i++)
		if (strcmp(tracker->tracks[i].key.text, key.text) == 0)
			return &tracker->tracks[i];
	return NULL;
}

static struct track *add(struct tracker *tracker, const json_t *alarm, int64_t now_us)
{
	tracker->tracks = allocated(
		reallocarray(tracker->tracks, (size_t)tracker->count + 1, sizeof(struct track)));
	tracker->tracks[tracker->count] =
		(struct track){ key_of(alarm), .counted_us = now_us, .remind_us = NEVER };
	return &tracker->tracks[tracker->count++];
}

/* Everyone hears that somebody else cannot be reached. */
static bool concerns(const struct policy *policy, const json_t *alarm)
{
	return policy->severity != ALARM_CRITICAL || alarm_is_critical(alarm) ||
	       alarm_is_of_target(alarm);
}

static int64_t waited_us(const struct track *track, int64_t now_us)
{
	return track->waited_us +
	       (alarm_needs_person(track->alarm) ? now_us - track->counted_us : 0);
}

static void tell(struct tracker *tracker, struct track *track, enum news news)
{
	tracker->changed = true;
	tracker->tell(tracker->userdata, track->alarm, news);
}

/* Nobody can acknowledge the bridge's own, so only aquad's silence is worth repeating. */
static bool repeats(const struct tracker *tracker, const json_t *alarm)
{
	return tracker->policy.repeat_us > 0 &&
	       (!alarm_is_own(alarm) || field_is(alarm, "name", ALARM_OF_AQUAD));
}

static void call(struct tracker *tracker, struct track *track, enum news news, int64_t now_us)
{
	track->told_active = !field_is(track->alarm, "kind", alarm_kind_names[ALARM_RESTART]);
	track->told_open = true;
	track->remind_us =
		repeats(tracker, track->alarm) ? now_us + tracker->policy.repeat_us : NEVER;
	tell(tracker, track, news);
}

/* What is left of `after`. */
static int64_t wait_left_us(const struct tracker *tracker, const struct track *track,
                            int64_t now_us)
{
	return track->told_open ? 0
	                        : latest(tracker->policy.after_us - waited_us(track, now_us), 0);
}

static void call_if_due(struct tracker *tracker, struct track *track, int64_t now_us)
{
	if (wait_left_us(tracker, track, now_us) > 0)
		return;
	if (!track->told_active)
		call(tracker, track, NEWS_RAISED, now_us);
	else if (!track->told_open || now_us >= track->remind_us)
		call(tracker, track, NEWS_REMINDER, now_us);
}

/* The all-clear waits, and never the alarm: meanwhile the target believes the worse of the two. */
static bool holds_all_clear(const struct tracker *tracker, const struct track *track,
                            int64_t now_us)
{
	return tracker->policy.for_people && track->raisings > RAISINGS_TOLD &&
	       now_us < track->steady_us;
}

static void conclude(struct tracker *tracker, struct track *track, bool by_person, int64_t now_us)
{
	bool active = field_flag(track->alarm, "active");
	bool clears = track->told_active && !active;

	if (clears && holds_all_clear(tracker, track, now_us))
		return;
	if (clears) {
		track->told_active = false;
		tell(tracker, track, NEWS_CLEARED);
	}
	if (!track->told_open || alarm_is_open(track->alarm))
		return;
	track->told_open = false;
	track->remind_us = NEVER;
	tracker->changed = true;
	/* A warning that ends reads as acknowledged too. */
	if (active || (!tracker->policy.for_people && (by_person || !clears)))
		tell(tracker, track, NEWS_ACKNOWLEDGED);
}

static void decide(struct tracker *tracker, struct track *track, bool by_person, int64_t now_us)
{
	if (alarm_needs_person(track->alarm))
		call_if_due(tracker, track, now_us);
	else
		conclude(tracker, track, by_person, now_us);
}

static bool differs(const json_t *a, const json_t *b, const char *field)
{
	const json_t *first = json_object_get(a, field), *second = json_object_get(b, field);

	return first != second && !json_equal(first, second);
}

static bool was_raised_again(const json_t *was, const json_t *alarm)
{
	return !was || differs(was, alarm, "since") || differs(was, alarm, "count");
}

/* Whether a raising says more than the one that the target has heard of. */
static bool is_new_trouble(const struct track *track, const json_t *was, const json_t *alarm)
{
	bool acknowledged_unseen = field_flag(was, "active") && differs(was, alarm, "first");

	return !track->told_open || acknowledged_unseen || differs(was, alarm, "severity") ||
	       differs(json_object_get(was, "reading"), json_object_get(alarm, "reading"), "side");
}

static void note_raising(struct tracker *tracker, struct track *track, const json_t *was,
                         struct moment at)
{
	const json_t *alarm = track->alarm;

	/* Dates are cut to whole seconds. */
	if (!was || differs(was, alarm, "first"))
		track->waited_us = latest(at.wall_s - alarm_date(alarm, "since") - 1, 0) * US_PER_S;
	track->raisings = at.now_us < track->steady_us ? track->raisings + 1 : 1;
	if (!alarm_is_open(alarm))
		return;
	if (field_flag(alarm, "active")) {
		/* Whoever has heard of it already hears this too, without waiting again. */
		if (track->told_active && is_new_trouble(track, was, alarm))
			call(tracker, track, NEWS_RAISED, at.now_us);
	} else if (!track->told_active && !field_flag(was, "active") &&
	           tracker->policy.after_us == 0) {
		/* It came and went unseen. That is for the first person to hear. */
		call(tracker, track, NEWS_RAISED, at.now_us);
	}
}

static void update(struct tracker *tracker, struct track *track, json_t *alarm, bool by_person,
                   struct moment at)
{
	json_t *was = track->alarm;
	bool raised = was_raised_again(was, alarm) &&
	              (field_flag(alarm, "active") || alarm_is_open(alarm));

	track->waited_us = alarm_is_open(alarm) ? waited_us(track, at.now_us) : 0;
	track->counted_us = at.now_us;
	track->alarm = json_incref(alarm);
	if (raised || (field_flag(alarm, "active") && !field_flag(was, "active")))
		note_raising(tracker, track, was, at);
	if (!field_flag(alarm, "active") && (raised || field_flag(was, "active")))
		track->steady_us = at.now_us + STEADY_US;
	if (by_person)
		track->raisings = 0;
	tracker->changed |= raised || alarm_needs_person(was) != alarm_needs_person(alarm);
	json_decref(was);
	decide(tracker, track, by_person, at.now_us);
}

void tracker_take(struct tracker *tracker, json_t *alarm, bool by_person, struct moment at)
{
	struct track *track = find(tracker, alarm);

	/* The bridge raises its own again after each start. */
	if (track && alarm_is_own(alarm) && field_flag(alarm, "active") &&
	    field_flag(track->alarm, "active"))
		return;
	if (!track && concerns(&tracker->policy, alarm))
		track = add(tracker, alarm, at.now_us);
	if (track) {
		track->listed = true;
		update(tracker, track, alarm, by_person, at);
	}
}

static void end(struct tracker *tracker, struct track *track, const char *text, struct moment at)
{
	json_t *ended = alarm_ended(track->alarm, text, at.wall_s);

	update(tracker, track, ended, false, at);
	json_decref(ended);
}

void tracker_end_own(struct tracker *tracker, const json_t *alarm, struct moment at)
{
	struct track *track = find(tracker, alarm);

	if (track)
		end(tracker, track, field_text(alarm, "text"), at);
}

/* An alarm follows a renamed channel, which must not read as an all-clear. */
static void follow_rename(struct tracker *tracker, const json_t *alarm)
{
	for (int i = 0; i < tracker->count; i++) {
		struct track *track = &tracker->tracks[i];

		if (!track->listed && !differs(track->alarm, alarm, "name") &&
		    !differs(track->alarm, alarm, "about") &&
		    !differs(track->alarm, alarm, "active") &&
		    !was_raised_again(track->alarm, alarm)) {
			track->key = key_of(alarm);
			tracker->changed = true;
			return;
		}
	}
}

void tracker_take_list(struct tracker *tracker, const json_t *alarms, struct moment at)
{
	json_t *alarm, *unknown = json_array();
	size_t index;

	for (int i = 0; i < tracker->count; i++)
		tracker->tracks[i].listed = alarm_is_own(tracker->tracks[i].alarm);
	json_array_foreach(alarms, index, alarm) {
		if (find(tracker, alarm))
			tracker_take(tracker, alarm, false, at);
		else
			json_array_append(unknown, alarm);
	}
	json_array_foreach(unknown, index, alarm) {
		follow_rename(tracker, alarm);
		tracker_take(tracker, alarm, false, at);
	}
	json_decref(unknown);
	for (int i = 0; i < tracker->count; i++)
		if (!tracker->tracks[i].listed)
			end(tracker, &tracker->tracks[i], NULL, at);
}

void tracker_prune(struct tracker *tracker, const char *name,
                   bool (*exists)(const void *userdata, const char *subject), const void *userdata,
                   struct moment at)
{
	for (int i = 0; i < tracker->count; i++) {
		const json_t *alarm = tracker->tracks[i].alarm;

		if (alarm_is_own(alarm) && field_is(alarm, "name", name) &&
		    !exists(userdata, field_text(alarm, "subject")))
			end(tracker, &tracker->tracks[i], NULL, at);
	}
}

static int64_t due_us(const struct tracker *tracker, const struct track *track, int64_t now_us)
{
	int64_t left_us = wait_left_us(tracker, track, now_us);

	if (!alarm_needs_person(track->alarm))
		return if_later(track->steady_us, now_us);
	return left_us > 0 ? now_us + left_us : track->remind_us;
}

static bool is_spent(const struct track *track, int64_t now_us)
{
	return !field_flag(track->alarm, "active") && !field_flag(track->alarm, "shelved") &&
	       field_flag(track->alarm, "acknowledged") && !track->told_active &&
	       !track->told_open && now_us >= track->steady_us;
}

/* So that ten tanks give one reminder, and not ten at different times. */
static void gather_reminders(struct tracker *tracker, int64_t now_us)
{
	bool any_due = false;

	for (int i = 0; i < tracker->count; i++)
		any_due |= tracker->tracks[i].remind_us <= now_us &&
		           alarm_needs_person(tracker->tracks[i].alarm);
	for (int i = 0; any_due && i < tracker->count; i++)
		if (tracker->tracks[i].remind_us != NEVER)
			tracker->tracks[i].remind_us =
				earliest(tracker->tracks[i].remind_us, now_us);
}

int64_t tracker_step(struct tracker *tracker, int64_t now_us)
{
	int64_t next_us = NEVER;
	int kept = 0;

	if (tracker->policy.for_people)
		gather_reminders(tracker, now_us);
	for (int i = 0; i < tracker->count; i++) {
		struct track *track = &tracker->tracks[i];

		decide(tracker, track, false, now_us);
		if (is_spent(track, now_us)) {
			json_decref(track->alarm);
			continue;
		}
		next_us = earliest(next_us, due_us(tracker, track, now_us));
		tracker->tracks[kept++] = *track;
	}
	tracker->count = kept;
	return next_us;
}

void tracker_remind_by(struct tracker *tracker, int64_t at_us)
{
	for (int i = 0; i < tracker->count; i++)
		if (tracker->tracks[i].told_open)
			tracker->tracks[i].remind_us =
				earliest(tracker->tracks[i].remind_us, at_us);
}

json_t *tracker_save(const struct tracker *tracker, int64_t now_us)
{
	json_t *saved = json_array();

	for (int i = 0; i < tracker->count; i++) {
		const struct track *track = &tracker->tracks[i];
		json_t *remind =
			track->remind_us == NEVER
				? json_null()
				: json_real((double)(track->remind_us - now_us) / US_PER_S);

		json_array_append_new(saved, json_pack("{sO sb sb sf so}", "alarm", track->alarm,
		                                       "told_active", track->told_active,
		                                       "told_open", track->told_open, "waited_s",
		                                       (double)waited_us(track, now_us) / US_PER_S,
		                                       "remind_s", remind));
	}
	return saved;
}

/* No setting is longer than a day, so nothing is lost past that. */
static int64_t duration_in(const json_t *saved, const char *field)
{
	return llround(fmin(fmax(field_number(saved, field) * US_PER_S, 0), US_PER_DAY));
}

void tracker_load(struct tracker *tracker, const json_t *saved, int64_t away_us, int64_t now_us)
{
	json_t *item;
	size_t index;

	json_array_foreach(saved, index, item) {
		json_t *alarm = json_object_get(item, "alarm");

		if (!json_is_object(alarm) || find(tracker, alarm))
			continue;

		struct track *track = add(tracker, alarm, now_us - away_us);
		int64_t left_us = json_is_number(json_object_get(item, "remind_s"))
		                          ? duration_in(item, "remind_s")
		                          : NEVER;
		track->alarm = json_incref(alarm);
		track->told_active = field_flag(item, "told_active");
		track->told_open = field_flag(item, "told_open");
		track->waited_us = duration_in(item, "waited_s");
		/* `repeat` may have been changed since. */
		if (track->told_open && repeats(tracker, alarm))
			track->remind_us =
				now_us - away_us + earliest(left_us, tracker->policy.repeat_us);
	}
}

void tracker_clear(struct tracker *tracker)
{
	for (int i = 0; i < tracker->count; i++)
		json_decref(tracker->tracks[i].alarm);
	free(tracker->tracks);
	tracker->tracks = NULL;
	tracker->count = 0;
}
