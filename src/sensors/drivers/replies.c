#include "replies.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

struct view {
	const struct replies *replies;
	const struct protocol *protocol;
};

static const uint8_t *spot_bytes(struct view view, const struct spot *spot)
{
	size_t offset = (size_t)(spot->address - view.protocol->steps[spot->step].read);

	return view.replies->data[spot->step] + 2 * offset + spot->skip;
}

static double spot_number(struct view view, const struct spot *spot)
{
	const uint8_t *bytes = spot_bytes(view, spot);

	switch (spot->type) {
	case TYPE_UINT16:
		return word_get(bytes);
	case TYPE_INT16:
		return (int16_t)word_get(bytes);
	case TYPE_UINT32:
		return long_get(bytes, spot->order);
	case TYPE_INT32:
		return (int32_t)long_get(bytes, spot->order);
	default:
		return float_get(bytes, spot->order);
	}
}

static bool numbers_have(const struct numbers *numbers, const struct spot *spot, double number)
{
	for (int i = 0; i < numbers->count; i++) {
		double item = numbers->items[i];

		/* -999.9 as written is not quite the -999.9 of a 32-bit float. */
		if (number == (spot->type == TYPE_FLOAT ? (double)(float)item : item))
			return true;
	}
	return false;
}

static bool check_passes(struct view view, const struct check *check)
{
	const struct spot *spot = &check->spot;

	if (spot->type == TYPE_TEXT)
		return memcmp(spot_bytes(view, spot), check->begins, (size_t)spot->length) == 0;

	double number = spot_number(view, spot);
	if (!isnan(check->mask))
		number = (uint32_t)number & (uint32_t)check->mask;
	return check->accept.count > 0 ? numbers_have(&check->accept, spot, number)
	                               : !numbers_have(&check->reject, spot, number);
}

const struct check *replies_failed_check(const struct replies *replies,
                                         const struct protocol *protocol, enum stage stage)
{
	for (int i = 0; i < protocol->check_count; i++) {
		const struct check *check = &protocol->checks[i];
		int step = check->spot.step;

		if (protocol->steps[step].stage == stage && replies->have[step] &&
		    !check_passes((struct view){ replies, protocol }, check))
			return check;
	}
	return NULL;
}

static double step_unit(struct view view, int step)
{
	return spot_number(view, &view.protocol->steps[step].unit);
}

static bool field_applies(struct view view, const struct field *field)
{
	int step = field->spot.step;

	return view.replies->have[step] &&
	       (isnan(field->unit) || field->unit == step_unit(view, step));
}

static const struct field *find_field(struct view view, enum role role)
{
	for (int i = 0; i < view.protocol->field_count; i++) {
		const struct field *field = &view.protocol->fields[i];

		if (field->role == role && field_applies(view, field))
			return field;
	}
	return NULL;
}

static double field_value(struct view view, const struct field *field)
{
	if (!field)
		return NAN;

	double number = spot_number(view, &field->spot);
	if (!isfinite(number) || numbers_have(&field->no_value, &field->spot, number))
		return NAN;
	return number * field->scale + field->bias;
}

double replies_value(const struct replies *replies, const struct protocol *protocol, enum role role)
{
	struct view view = { replies, protocol };

	return field_value(view, find_field(view, role));
}

static bool unit_is_unknown(struct view view, int step)
{
	bool asked = false;

	for (int i = 0; i < view.protocol->field_count; i++) {
		const struct field *field = &view.protocol->fields[i];

		if (field->spot.step != step || isnan(field->unit))
			continue;
		if (field_applies(view, field))
			return false;
		asked = true;
	}
	return asked;
}

static bool is_all_zeros(struct view view, int step)
{
	for (int i = 0; i < 2 * view.protocol->steps[step].count; i++)
		if (view.replies->data[step][i] != 0)
			return false;
	return true;
}

static bool step_fault(struct view view, int step, struct sample *sample)
{
	if (view.protocol->steps[step].zeros_are_a_fault && is_all_zeros(view, step))
		sample_fault(sample, STATUS_SENSOR_ERROR, "it gives nothing but zeros");
	else if (unit_is_unknown(view, step))
		sample_fault(
			sample, STATUS_SENSOR_ERROR,
			"it is set to a unit that its description lacks (code %.0f at register %d)",
			step_unit(view, step), view.protocol->steps[step].unit.address);
	return sample->status != STATUS_OK;
}

bool replies_fault(const struct replies *replies, const struct protocol *protocol,
                   struct sample *sample)
{
	struct view view = { replies, protocol };

	for (enum stage stage = 0; stage < STAGE_COUNT; stage++) {
		const struct check *check = replies_failed_check(replies, protocol, stage);

		if (!check)
			continue;
		if (check->spot.type == TYPE_TEXT || stage == STAGE_IDENTIFY)
			sample_fault(sample, check->status, "%s", check->fault);
		else
			sample_fault(sample, check->status, "%s (code %.10g)", check->fault,
			             spot_number(view, &check->spot));
		return true;
	}
	for (int step = 0; step < protocol->step_count; step++)
		if (replies->have[step] && step_fault(view, step, sample))
			return true;
	return false;
}

/* Padding, of whatever kind, is left out. */
static void put_serial(struct view view, char serial[SERIAL_SIZE])
{
	const struct field *field = find_field(view, ROLE_SERIAL);
	size_t length = 0;

	if (!field)
		return;
	if (field->spot.type != TYPE_TEXT) {
		snprintf(serial, SERIAL_SIZE, "%.0f", spot_number(view, &field->spot));
		return;
	}

	const uint8_t *bytes = spot_bytes(view, &field->spot);
	for (int i = 0; i < field->spot.length && (bytes[i] || length == 0); i++)
		if (isascii(bytes[i]) && isgraph(bytes[i]))
			serial[length++] = (char)bytes[i];
	serial[length] = '\0';
}

static const struct field *find_signal(struct view view, enum measure measure)
{
	for (enum role role = 0; role < ROLE_COUNT; role++) {
		const struct field *field = find_field(view, role);

		if (field && signal_measure(role_signal(role)) == measure)
			return field;
	}
	return NULL;
}

/* A thermometer with no value is left to the core, which knows whether the channel needs it. */
static void put_companions(struct view view, enum measure measure, struct sample *sample)
{
	const struct field *thermometer = find_field(view, ROLE_TEMPERATURE);
	const struct field *voltage = find_field(view, ROLE_SIGNAL_MV);

	if (thermometer) {
		sample->thermometer = thermometer->thermometer;
		sample->temperature = field_value(view, thermometer);
		sample->rated_max_c = thermometer->rated_max;
	}
	if (!voltage && measure == MEASURE_PH)
		voltage = find_field(view, ROLE_PH_MV);
	sample->signal_mv = field_value(view, voltage);
	sample->temperature_mv = field_value(view, find_field(view, ROLE_TEMPERATURE_MV));
	sample->reference = field_value(view, find_field(view, ROLE_TSS_REFERENCE));
}

void replies_sample(const struct replies *replies, const struct protocol *protocol,
                    enum measure measure, struct sample *sample)
{
	struct view view = { replies, protocol };
	const struct field *field = find_signal(view, measure);

	put_serial(view, sample->serial);
	if (field)
		sample->signal = role_signal(field->role);
	if (replies_fault(replies, protocol, sample))
		return;
	if (!field) {
		sample_fault(sample, STATUS_SENSOR_ERROR, "it is not set to measure %s",
		             measure_names[measure]);
		return;
	}

	put_companions(view, measure, sample);
	sample->value = field_value(view, field);
	sample->rated_min = field->rated_min;
	sample->rated_max = field->rated_max;
	sample->low_range = field->low_range;
	if (isnan(sample->value))
		sample_fault(sample, STATUS_SENSOR_ERROR, "it has no value (it sends %g)",
		             spot_number(view, &field->spot));
}
