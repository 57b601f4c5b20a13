#include "equipment.h"

#include <math.h>
#include <stdlib.h>

#include "aquad/base/clock.h"
#include "blower.h"
#include "sensor.h"

#define FULL_MA 20

struct equipment {
	struct hookup hookup;
	struct blower *blower; /* or else */
	struct module *module;
	bool on_outputs;
	int64_t read_us;
	int64_t on_us; /* of all its relays */
};

#define AT(field) offsetof(struct hookup, field)

const struct hookup usual_hookup = { .point = 1, .unit = 1, .count = 1, .zero_ma = 4 };

const struct key hookup_keys[] = {
	{ "point", KEY_INTEGER, AT(point), 1, MODULE_RELAYS },
	{ "unit", KEY_INTEGER, AT(unit), 1, MAX_ADDRESS },
	{ "coil", KEY_INTEGER, AT(coil), 0, UINT16_MAX },
	{ "count", KEY_INTEGER, AT(count), 1, MAX_BLOWERS },
	{ "zero_ma", KEY_INTEGER, AT(zero_ma), 0, FULL_MA - 1 },
	{ 0 },
};

static double mean_of_relays(struct equipment *equipment, int64_t now_us)
{
	const struct hookup *hookup = &equipment->hookup;
	int64_t gap_us = latest(now_us - equipment->read_us, 1), before_us = equipment->on_us;

	equipment->read_us = now_us;
	equipment->on_us = 0;
	for (int i = 0; i < hookup->count; i++)
		equipment->on_us +=
			module_time_on_us(equipment->module, hookup->point - 1 + i, now_us);
	return (double)(equipment->on_us - before_us) / (double)gap_us / hookup->count;
}

static double mean_of_outputs(const struct hookup *hookup, const struct module *module)
{
	double sum_ma = 0;

	for (int i = 0; i < hookup->count; i++)
		sum_ma += fmax(module->outputs_ua[hookup->point - 1 + i] / 1000.0 - hookup->zero_ma,
		               0);
	return sum_ma / (FULL_MA - hookup->zero_ma) / hookup->count;
}

double equipment_mean_drive(struct equipment *equipment, int64_t now_us)
{
	if (equipment->blower)
		return (double)blowers_running(equipment->blower) / equipment->hookup.count;
	return equipment->on_outputs ? mean_of_outputs(&equipment->hookup, equipment->module)
	                             : mean_of_relays(equipment, now_us);
}

static bool wire(struct equipment *equipment, const struct terminals *terminals,
                 struct refusal *why)
{
	const struct hookup *hookup = &equipment->hookup;
	int last = hookup->point + hookup->count - 1;

	if (!terminals->module) {
		equipment->blower =
			blower_new(terminals->name, hookup->unit, hookup->coil, hookup->count, why);
		return equipment->blower;
	}
	if (last > terminals->points)
		return refuse(why, "%s has no point %d: its last is %d", terminals->name, last,
		              terminals->points);
	equipment->module = terminals->module;
	equipment->module->runs_equipment = true;
	equipment->on_outputs = terminals->are_outputs;
	equipment_mean_drive(equipment, clock_now_us());
	return true;
}

struct equipment *equipment_new(const struct terminals *terminals, const struct hookup *hookup,
                                struct refusal *why)
{
	struct equipment *equipment = malloc(sizeof(*equipment));

	if (!equipment) {
		refuse(why, "out of memory");
		return NULL;
	}
	*equipment = (struct equipment){ .hookup = *hookup };
	if (wire(equipment, terminals, why))
		return equipment;
	free(equipment);
	return NULL;
}

void equipment_free(struct equipment *equipment)
{
	if (equipment)
		blower_free(equipment->blower);
	free(equipment);
}
