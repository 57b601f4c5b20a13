#include "supervisor.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "aquad/base/clock.h"
#include "aquad/base/spool.h"
#include "aquad/base/text.h"

#define PINGS_PER_TIMEOUT 4

struct troubles {
	int count;
	char first[SENTENCE_SIZE];
};

/*
 * sd_notify() blocks while systemd does not read. The log's spool will not do: a stalled journal
 * would starve the watchdog. NULL outside systemd.
 */
static struct spool *spool;
static uint64_t watchdog_us;

static void deliver(const char *message, size_t size)
{
	sd_notify(false, message);
}

static void notify(const char *format, ...) PRINTF_LIKE(1, 2);

static void notify(const char *format, ...)
{
	char message[2 * SENTENCE_SIZE];
	va_list arguments;

	if (!spool)
		return;
	va_start(arguments, format);
	vprint_text(message, sizeof(message), format, arguments);
	va_end(arguments);
	spool_put(spool, message, strlen(message) + 1);
}

/* Each ping starts on the loop, so a loop that stalls is still found out. */
static int ping_watchdog(sd_event_source *timer, uint64_t at_us, void *userdata)
{
	notify("WATCHDOG=1");
	timer_arm(timer, clock_now_us() + (int64_t)(watchdog_us / PINGS_PER_TIMEOUT));
	return 0;
}

static int start_watchdog(sd_event *event_loop)
{
	sd_event_source *timer;
	int r = timer_new(event_loop, ping_watchdog, NULL, &timer);

	if (r < 0)
		return r;
	sd_event_source_set_priority(timer, SD_EVENT_PRIORITY_IMPORTANT);
	ping_watchdog(timer, 0, NULL);
	r = sd_event_source_set_floating(timer, true);
	sd_event_source_unref(timer);
	return r;
}

int supervisor_start(sd_event *event_loop)
{
	if (!getenv("NOTIFY_SOCKET"))
		return 0;
	spool = spool_new(&(struct spool_reader){ deliver });
	if (!spool)
		return -ENOMEM;
	return sd_watchdog_enabled(false, &watchdog_us) > 0 ? start_watchdog(event_loop) : 0;
}

void supervisor_flush(void)
{
	if (spool)
		spool_flush(spool);
}

void supervisor_reloading(void)
{
	notify("RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now_us());
}

void supervisor_ready(void)
{
	notify("READY=1");
}

void supervisor_stopping(void)
{
	notify("STOPPING=1");
}

static void note(struct troubles *troubles, bool present, const char *name, const char *words)
{
	if (present && troubles->count++ == 0)
		snprintf(troubles->first, sizeof(troubles->first), "%s: %s", name, words);
}

void supervisor_status(const struct analyzer *analyzer, bool on_fallback)
{
	const struct channel_state *channel;
	const struct relay_state *relay;
	const struct output_state *output;
	struct troubles troubles = { 0 }, overrides = { 0 };
	int enabled = 0, good = 0;
	char not_auto[SENTENCE_SIZE + NAME_SIZE] = "";

	note(&troubles, on_fallback, "config", "running on the last good one");
	for (int i = 0; (channel = analyzer_channel(analyzer, i)); i++) {
		enabled += channel->settings.enabled;
		good += channel->status == STATUS_OK;
		note(&troubles, status_is_fault(channel->status), channel->settings.name,
		     status_in_words(channel->status));
		note(&troubles, channel->held_too_long, channel->settings.name,
		     "held for over an hour");
		note(&troubles, channel->hold_ran_out, channel->settings.name,
		     "its calibration hold ran out");
		note(&troubles, channel->calibration_lost && channel->settings.enabled,
		     channel->settings.name, "calibration lost");
	}
	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++) {
		note(&troubles, relay->latched, relay->settings.name, "overfeed");
		note(&troubles, *relay->hardware_fault, relay->settings.name, "hardware fault");
		note(&troubles, relay->fault_reason, relay->settings.name,
		     fault_reason_names[relay->fault_reason]);
		note(&overrides, relay->settings.override, relay->settings.name,
		     relay->settings.override == OVERRIDE_ON ? "Hand" : "Off");
	}
	for (int i = 0; (output = analyzer_output(analyzer, i)); i++) {
		note(&troubles, *output->hardware_fault, output->settings.name, "hardware fault");
		note(&troubles, output->fault_reason, output->settings.name,
		     fault_reason_names[output->fault_reason]);
	}

	if (overrides.count > 0)
		snprintf(not_auto, sizeof(not_auto), ". Not in auto: %s%s", overrides.first,
		         overrides.count > 1 ? ", and more" : "");
	if (troubles.count > 0)
		notify("STATUS=%d of %d channels ok. FAULT %s%s%s", good, enabled, troubles.first,
		       troubles.count > 1 ? ", and more: see aquactl status" : "", not_auto);
	else if (enabled > 0)
		notify("STATUS=%d of %d channels ok%s", good, enabled, not_auto);
	else
		notify("STATUS=No channel is configured%s", not_auto);
}
