#include "rules.h"

/* The Model 4000 has two relays and two outputs. */
#define M4000_TERMINALS 2

static void fill_list(struct review review, const char *key, struct index_list *list, int count)
{
	if (conf_given(review.entry, key) || any_refused(review.entry, KEYS(key)))
		return;
	for (list->count = 0; list->count < count; list->count++)
		list->items[list->count] = list->count;
}

/* The first item of `a` that `b` has too; or NONE. */
static int first_shared(const struct index_list *a, const struct index_list *b)
{
	for (int i = 0; i < a->count; i++)
		if (index_list_has(b, a->items[i]))
			return a->items[i];
	return NONE;
}

static int default_cleaning(const struct conf *conf, const struct conf_unit *unit)
{
	for (int i = 0; i < conf->cleaning_count; i++)
		if (first_shared(&conf->cleanings[i].core.channels, &unit->channels) != NONE)
			return i;
	return NONE;
}

static void take_control(struct conf *conf, const struct conf_unit *unit)
{
	for (int i = 0; i < M4000_TERMINALS; i++) {
		if (unit->relay_control && i < unit->relays.count) {
			struct relay_settings *relay = &conf->relays[unit->relays.items[i]].core;
			relay->modbus_control = relay->mode == RELAY_CLEAN;
		}
		if (unit->analog_control && i < unit->outputs.count)
			conf->outputs[unit->outputs.items[i]].core.modbus_control = true;
	}
}

static void check_address(struct review review, int index)
{
	const struct conf_unit *units = review.conf->units;

	for (int i = 0; i < index; i++) {
		int port = first_shared(&units[i].ports, &units[index].ports);
		if (port == NONE || units[i].address != units[index].address ||
		    any_refused(&units[i].entry, KEYS("address")))
			continue;
		review_error(review, "address",
		             "modbus_units.%s already answers to %d on port \"%s\"; use another "
		             "address, or other ports",
		             units[i].entry.name, units[i].address,
		             review.conf->ports[port].entry.name);
		return;
	}
}

static void check_auxiliary(struct review review, const struct conf_unit *unit, int index)
{
	if (unit->map != MAP_M4000_MAINTENANCE)
		review_unused(review, KEYS("auxiliary"), "unless map is \"m4000-maintenance\"");
	else if (unit->auxiliary == index)
		review_error(review, "auxiliary", "this is the unit itself; name another");
	else if (unit->auxiliary == NONE)
		review_warning(review, "auxiliary",
		               "not set, so registers 0x3B and 0x3C have no unit to act on");
}

void resolve_unit(struct conf *conf, int index, struct report *report)
{
	struct conf_unit *unit = &conf->units[index];
	struct review review = { conf, &unit->entry, report };

	fill_list(review, "ports", &unit->ports, conf->port_count);
	fill_list(review, "channels", &unit->channels, conf->channel_count);
	fill_list(review, "relays", &unit->relays, conf->relay_count);
	fill_list(review, "outputs", &unit->outputs, conf->output_count);
	if (unit->map == MAP_NATIVE)
		fill_list(review, "loops", &unit->loops, conf->loop_count);
	if (!conf_given(review.entry, "cleaning"))
		unit->cleaning = default_cleaning(conf, unit);

	if (unit->map == MAP_M4000 || unit->map == MAP_M4000_MAINTENANCE)
		take_control(conf, unit);
	else
		review_unused(review, KEYS("relay_control", "analog_control"),
		              "outside the Model 4000 maps");
	if (unit->map != MAP_NATIVE)
		review_unused(review, KEYS("word_order", "loops"), "unless map is \"native\"");
	if (unit->ports.count == 0)
		review_warning(review, "ports",
		               "the unit is on no port, so no client can reach it");

	check_address(review, index);
	check_auxiliary(review, unit, index);
}
