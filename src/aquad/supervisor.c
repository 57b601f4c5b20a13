#include "supervisor.h"

#include <inttypes.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

#include "aquad/base/clock.h"

struct troubles {
	int count;
	char first[SENTENCE_SIZE];
};

void supervisor_reloading(void)
{
	sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now_us());
}

void supervisor_ready(void)
{
	sd_notify(false, "READY=1");
}

void supervisor_stopping(void)
{
	sd_notify(false, "STOPPING=1");
}

static void note(struct troubles *troubles, bool present, const char *name, const char *words)
{
	if (present && troubles->count++ == 0)
		snprintf(troubles->first, sizeof(troubles->first), "%s: %s", name, words);
}

void supervisor_status(const struct analyzer *analyzer)
{
	const struct channel_state *channel;
	const struct relay_state *relay;
	const struct output_state *output;
	struct troubles troubles = { 0 };
	int enabled = 0, good = 0;

	for (int i = 0; (channel = analyzer_channel(analyzer, i)); i++) {
		enabled += channel->settings.enabled;
		good += channel->status == STATUS_OK;
		note(&troubles, status_is_fault(channel->status), channel->settings.name,
		     status_in_words(channel->status));
		note(&troubles, channel->held_too_long, channel->settings.name,
		     "held for over an hour");
	}
	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++) {
		note(&troubles, relay->latched, relay->settings.name, "overfeed");
		note(&troubles, *relay->hardware_fault, relay->settings.name, "hardware fault");
	}
	for (int i = 0; (output = analyzer_output(analyzer, i)); i++)
		note(&troubles, *output->hardware_fault, output->settings.name, "hardware fault");

	if (troubles.count > 0)
		sd_notifyf(false, "STATUS=%d of %d channels ok. FAULT %s%s", good, enabled,
		           troubles.first,
		           troubles.count > 1 ? ", and more: see aquactl status" : "");
	else if (enabled > 0)
		sd_notifyf(false, "STATUS=%d of %d channels ok", good, enabled);
	else
		sd_notify(false, "STATUS=No channel is configured");
}
