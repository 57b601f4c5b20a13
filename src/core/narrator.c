#include "narrator.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define BURST 20

/* Notes the state. True when there is news, and the topic's ration lets it be told now. */
static bool has_news(struct narrator *narrator, struct topic *topic, uint32_t state)
{
	topic->changes += state != topic->state;
	topic->state = state;
	if (topic->changes == 0)
		return false;
	if (ration_take(&topic->free_at_us, BURST, narrator->now_us))
		return true;
	narrator->next_us = earliest(narrator->next_us, ration_next_us(topic->free_at_us, BURST));
	return false;
}

static PRINTF_LIKE(5, 6) void tell(struct narrator *narrator, struct topic *topic,
                                   enum event_kind kind, const char *subject, const char *format,
                                   ...)
{
	char text[SENTENCE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	size_t length = strlen(text);
	if (topic->changes > 1)
		snprintf(text + length, sizeof(text) - length, " (%u changes since the last entry)",
		         (unsigned)topic->changes);
	topic->changes = 0;
	narrator->tell(kind, subject, text, narrator->userdata);
}

static uint32_t hash_text(uint32_t hash, const char *text)
{
	for (; *text; text++)
		hash = (hash ^ (uint8_t)*text) * 16777619U;
	return hash;
}

static void narrate_status(struct narrator *narrator, struct topic *topic,
                           const struct channel_state *channel)
{
	enum event_kind kind = channel->status == STATUS_OK ? EVENT_RECOVERY : EVENT_SENSOR;

	if (has_news(narrator, topic, channel->status ^ STATUS_STARTING))
		tell(narrator, topic, status_is_fault(channel->status) ? EVENT_FAULT : kind,
		     channel->settings.name, "%s%s%s", status_in_words(channel->status),
		     *channel->detail ? ": " : "", channel->detail);
}

static void narrate_sensor(struct narrator *narrator, struct topic *topic,
                           const struct channel_state *channel)
{
	const struct sample *sample = &channel->sample;

	if (*sample->model &&
	    has_news(narrator, topic, hash_text(hash_text(0, sample->model), sample->serial)))
		tell(narrator, topic, EVENT_SENSOR, channel->settings.name, "found %s%s%s, with %s",
		     sample->model, *sample->serial ? ", serial " : "", sample->serial,
		     channel->calibrated_wall_s ? "its stored calibration" : "factory calibration");
}

void narrate_channel(struct narrator *narrator, struct channel_topics *topics,
                     const struct channel_state *channel)
{
	static const char *const holds[] = {
		[HOLD_NONE] = "hold ended",
		[HOLD_MANUAL] = "held by hand",
		[HOLD_CALIBRATION] = "held for calibration",
	};
	const char *name = channel->settings.name;
	/* A cleaning program speaks for its channels. */
	enum hold hold = channel->hold == HOLD_CLEANING ? HOLD_NONE : channel->hold;

	narrate_sensor(narrator, &topics->sensor, channel);
	narrate_status(narrator, &topics->status, channel);
	if (has_news(narrator, &topics->hold, hold))
		tell(narrator, &topics->hold, EVENT_HOLD, name, "%s", holds[hold]);
	if (has_news(narrator, &topics->held_too_long, channel->held_too_long))
		tell(narrator, &topics->held_too_long,
		     channel->held_too_long ? EVENT_FAULT : EVENT_RECOVERY, name,
		     channel->held_too_long ? "held for over an hour, which raises the alarm"
		                            : "live again after a long hold");
	if (has_news(narrator, &topics->reminder, channel->calibration_due))
		tell(narrator, &topics->reminder, EVENT_REMINDER, name,
		     channel->calibration_due ? "calibration is due"
		                              : "calibration is no longer due");
}

static void narrate_hardware(struct narrator *narrator, struct topic *topic, const char *name,
                             const char *fault)
{
	if (has_news(narrator, topic, hash_text(0, fault)))
		tell(narrator, topic, *fault ? EVENT_HARDWARE : EVENT_RECOVERY, name, "%s%s",
		     *fault ? "hardware fault: " : "hardware works again", fault);
}

static void narrate_lack(struct narrator *narrator, struct topic *topic, const char *name,
                         enum lack lack)
{
	static const char *const words[] = {
		[LACK_NONE] = "that fault is over",
		[LACK_WRITES] = "in its fault state: no Modbus write came within remote_timeout",
		[LACK_TEMPERATURE] = "in its fault state: its channel gives no temperature",
	};

	if (has_news(narrator, topic, lack))
		tell(narrator, topic, lack == LACK_NONE ? EVENT_RECOVERY : EVENT_FAULT, name, "%s",
		     words[lack]);
}

void narrate_relay(struct narrator *narrator, struct relay_topics *topics,
                   const struct relay_state *relay)
{
	static const char *const causes[] = {
		[CAUSE_TEST] = " for a test", [CAUSE_OVERFEED] = " after an overfeed",
		[CAUSE_STOP] = " (on_stop)",  [CAUSE_FAULT] = " on a fault",
		[CAUSE_TIMER] = "",           [CAUSE_MODE] = "",
	};
	const char *name = relay->settings.name;

	narrate_lack(narrator, &topics->lack, name, relay->lack);
	if (has_news(narrator, &topics->on, relay->on))
		tell(narrator, &topics->on, EVENT_RELAY, name, "relay %s%s",
		     relay->on ? "on" : "off", causes[relay->cause]);
	if (has_news(narrator, &topics->latch, relay->latched)) {
		if (relay->latched)
			tell(narrator, &topics->latch, EVENT_OVERFEED, name,
			     "overfeed: it was on for max_on, and stays off until \"aquactl "
			     "release %s\"",
			     name);
		else
			tell(narrator, &topics->latch, EVENT_RECOVERY, name,
			     "overfeed latch reset");
	}
	narrate_hardware(narrator, &topics->hardware, name, relay->hardware_fault);
}

void narrate_cleaning(struct narrator *narrator, struct topic *topic,
                      const struct cleaning_state *cleaning)
{
	bool running = cleaning->phase != CLEANING_IDLE;

	if (has_news(narrator, topic, running))
		tell(narrator, topic, EVENT_CLEANING, cleaning->settings.name,
		     running ? "cleaning started" : "cleaning finished");
}

void narrate_output(struct narrator *narrator, struct output_topics *topics,
                    const struct output_state *output)
{
	narrate_lack(narrator, &topics->lack, output->settings.name, output->lack);
	narrate_hardware(narrator, &topics->hardware, output->settings.name,
	                 output->hardware_fault);
}
