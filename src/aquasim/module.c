#include "module.h"

#include <string.h>

#include "aquad/base/clock.h"

#define MODE_LINKAGE 1

static int64_t time_on_us(const struct module_relay *relay, int64_t now_us)
{
	return relay->on_us + (relay->on ? now_us - relay->moved_us : 0);
}

static void move_at(struct module_relay *relay, bool on, int64_t at_us)
{
	relay->on_us = time_on_us(relay, at_us);
	relay->moved_us = at_us;
	relay->switches += relay->on != on;
	relay->on = on;
}

static void move(struct module_relay *relay, bool on)
{
	move_at(relay, on, clock_now_us());
}

static struct module_relay *relay_now(struct module *module, int point)
{
	struct module_relay *relay = &module->relays[point];

	if (relay->flips_at_us && clock_now_us() >= relay->flips_at_us) {
		move_at(relay, !relay->on, relay->flips_at_us);
		relay->flips_at_us = 0;
	}
	return relay;
}

static bool obeys(const struct module *module, int point)
{
	return module->stuck != point + 1 && module_mode(module, point) != MODE_LINKAGE;
}

bool module_relay_is_on(struct module *module, int point)
{
	return relay_now(module, point)->on;
}

int64_t module_time_on_us(struct module *module, int point, int64_t now_us)
{
	return time_on_us(relay_now(module, point), now_us);
}

void module_switch(struct module *module, int point, bool on)
{
	struct module_relay *relay = relay_now(module, point);

	relay->ons += on;
	if (!obeys(module, point) || (relay->flips_at_us && !on && module->off_is_ignored))
		return;
	move(relay, on);
	relay->flips_at_us = 0;
}

void module_flash(struct module *module, int point, bool on, int duration_ms)
{
	struct module_relay *relay = relay_now(module, point);

	relay->pulses++;
	module->longest_pulse_ms = (int)latest(module->longest_pulse_ms, duration_ms);
	if (!obeys(module, point) || (relay->flips_at_us && module->renewal == RENEWAL_IGNORE))
		return;
	if (relay->flips_at_us && module->renewal == RENEWAL_DROP)
		move(relay, !on);
	move(relay, on);
	relay->flips_at_us = relay->moved_us + duration_ms * US_PER_MS;
}

int module_mode(const struct module *module, int point)
{
	return module->linkage == point + 1 ? MODE_LINKAGE : module->relays[point].mode;
}

void module_set_mode(struct module *module, int point, int mode)
{
	module->relays[point].mode = mode;
	if (module->linkage == point + 1)
		module->linkage = 0;
}

void module_set_output(struct module *module, int point, uint16_t current_ua)
{
	if (module->stuck != point + 1)
		module->outputs_ua[point] = current_ua;
}

void module_power_up(struct module *module)
{
	for (int i = 0; i < MODULE_RELAYS; i++) {
		move(relay_now(module, i), false);
		module->relays[i].flips_at_us = 0;
	}
	memset(module->outputs_ua, 0, sizeof(module->outputs_ua));
}

void module_show_relays(struct module *module, int count, struct text *text)
{
	text_add(text, " writes=%u longest_pulse_ms=%d", module->writes, module->longest_pulse_ms);
	for (int n = 1; n <= count; n++) {
		const struct module_relay *relay = relay_now(module, n - 1);

		text_add(text, " relay%d=%s switches%d=%u ons%d=%u pulses%d=%u", n,
		         relay->on ? "on" : "off", n, relay->switches, n, relay->ons, n,
		         relay->pulses);
	}
}

void module_show_outputs(const struct module *module, struct text *text)
{
	text_add(text, " writes=%u", module->writes);
	for (int i = 0; i < MODULE_OUTPUTS; i++)
		text_add(text, " output%d=%g", i + 1, module->outputs_ua[i] / 1000.0);
}
