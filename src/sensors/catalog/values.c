#include "values.h"

#include <math.h>
#include <string.h>

#include "grammar.h"

/* One group of a step, being read. */
struct item {
	const struct reader *reader;
	const config_setting_t *group;
	const struct step *step;
};

static bool given(const struct item *item, const char *key)
{
	return config_setting_get_member(item->group, key) != NULL;
}

static int ref_registers(const struct register_ref *ref)
{
	if (ref->type == TYPE_TEXT)
		return (ref->skip + ref->length + 1) / 2;
	return ref->type == TYPE_UINT16 || ref->type == TYPE_INT16 ? 1 : 2;
}

static bool check_ref(const struct item *item, const struct register_ref *ref)
{
	const struct step *step = item->step;
	int registers = ref_registers(ref);

	if (step->stage == STAGE_WAKE || step->stage == STAGE_START)
		return keys_error(item->reader, item->group, NULL,
		                  "replies in %s are not used; move this read to identify or poll",
		                  stage_names[step->stage]);
	if (ref->address < step->read || ref->address + registers > step->read + step->count)
		return keys_error(item->reader, item->group, "register",
		                  "it needs registers %d to %d, but the read has %d from %d; give "
		                  "the register's own address, and a count that covers it",
		                  ref->address, ref->address + registers - 1, step->count,
		                  step->read);
	if (given(item, "byte_order") && (ref->type == TYPE_TEXT || registers == 1))
		return keys_error(item->reader, item->group, "byte_order",
		                  "only 32-bit values have a byte order; remove it");
	return true;
}

/* A number that the register cannot hold would never match, and so let a bad reading through. */
static bool check_numbers(const struct item *item, const char *key, const struct numbers *numbers,
                          enum value_type type)
{
	static const struct {
		double min;
		double max;
	} limits[] = {
		[TYPE_UINT16] = { 0, UINT16_MAX },
		[TYPE_INT16] = { INT16_MIN, INT16_MAX },
		[TYPE_UINT32] = { 0, UINT32_MAX },
		[TYPE_INT32] = { INT32_MIN, INT32_MAX },
	};

	for (int i = 0; type < ARRAY_SIZE(limits) && i < numbers->count; i++) {
		double number = numbers->items[i];

		if (number != floor(number) || number < limits[type].min ||
		    number > limits[type].max)
			return keys_error(item->reader, item->group, key,
			                  "this type never holds %.10g; write the register's own "
			                  "value, a whole number from %.0f to %.0f",
			                  number, limits[type].min, limits[type].max);
	}
	return true;
}

static bool check_field_keys(const struct item *item, const struct probe_field *field)
{
	bool text = field->ref.type == TYPE_TEXT;
	bool measured = field->role != ROLE_SERIAL;
	const struct {
		const char *key;
		bool fits;
		const char *use;
	} uses[] = {
		{ "skip", text, "text" },
		{ "length", text, "text" },
		{ "scale", measured, "a measured value" },
		{ "bias", measured, "a measured value" },
		{ "no_value", measured, "a measured value" },
		{ "thermometer", field->role == ROLE_TEMPERATURE, "a temperature" },
		{ "low_range", signal_measure(role_signal(field->role)) == MEASURE_TSS, "TSS" },
		{ "unit", item->step->unit.address != NONE,
		  "a read that has unit = { register = ...; }" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(uses); i++)
		if (!uses[i].fits && given(item, uses[i].key))
			return keys_error(item->reader, item->group, uses[i].key,
			                  "this key is only for %s; remove it", uses[i].use);
	return true;
}

static bool check_field(const struct item *item, const struct probe_field *field)
{
	const struct reader *reader = item->reader;
	bool text = field->ref.type == TYPE_TEXT;
	bool constant = field->role == ROLE_SERIAL || field->role == ROLE_WAIT_MS;

	if (field->role == ROLE_SERIAL ? field->ref.type == TYPE_FLOAT : text)
		return keys_error(reader, item->group, "type", "\"%s\" cannot have this type; %s",
		                  role_names[field->role],
		                  text ? "choose a number's" : "choose \"text\" or an integer's");
	if (text && !given(item, "length"))
		return keys_error(reader, item->group, NULL,
		                  "length is missing; add the number of characters: length = 12;");
	if (!constant && item->step->stage == STAGE_IDENTIFY)
		return keys_error(reader, item->group, "is",
		                  "identify is read only once a minute; move this read to poll");
	if (!constant && item->step->optional)
		return keys_error(
			reader, item->group, "is",
			"a measured value cannot be optional; remove optional from its read");
	if (field->scale == 0)
		return keys_error(
			reader, item->group, "scale",
			"with 0 the reading would never change; write a factor such as 0.01");
	if (field->rated_min >= field->rated_max)
		return keys_error(reader, item->group, "rated_max", "make it more than rated_min");
	return check_field_keys(item, field) && check_ref(item, &field->ref) &&
	       check_numbers(item, "no_value", &field->no_value, field->ref.type);
}

/* Two fields may be the same thing only in different units. */
static bool check_unique(const struct item *item, const struct protocol *protocol,
                         const struct probe_field *field)
{
	for (const struct probe_field *other = protocol->fields; other < field; other++)
		if (other->role == field->role && (other->ref.step != field->ref.step ||
		                                   !islessgreater(other->unit, field->unit)))
			return keys_error(
				item->reader, item->group, "is",
				"an earlier field is \"%s\" too; remove one, or give each "
				"its own unit",
				role_names[field->role]);
	return true;
}

static bool check_mask(const struct item *item, const struct check *check)
{
	const struct numbers *numbers = check->accept.count ? &check->accept : &check->reject;

	if (isnan(check->mask))
		return true;
	if (check->ref.type != TYPE_UINT16 && check->ref.type != TYPE_UINT32)
		return keys_error(item->reader, item->group, "mask",
		                  "a mask needs type \"uint16\" or \"uint32\"");
	for (int i = 0; i < numbers->count; i++)
		if ((uint32_t)numbers->items[i] & ~(uint32_t)check->mask)
			return keys_error(
				item->reader, item->group, "mask",
				"it hides bits of %.0f, which can then never match; widen it",
				numbers->items[i]);
	return check_numbers(item, "mask", &(struct numbers){ 1, { check->mask } },
	                     check->ref.type);
}

static bool check_outcome(const struct item *item)
{
	if (given(item, "fault") == given(item, "warning"))
		return keys_error(item->reader, item->group, NULL,
		                  "give one of fault = \"the cap is missing\"; and, to keep the "
		                  "value, warning = \"the cap is worn\";");
	if (given(item, "warning") && given(item, "status"))
		return keys_error(item->reader, item->group, "status",
		                  "only a fault has a status; remove it");
	return true;
}

static bool check_check(const struct item *item, struct check *check)
{
	if (given(item, "accept") + given(item, "reject") + given(item, "begins") != 1)
		return keys_error(
			item->reader, item->group, NULL,
			"give one of accept = [0];, reject = [7]; and begins = \"text\";");
	if (check->begins[0] && !given(item, "type"))
		check->ref.type = TYPE_TEXT;
	if ((check->ref.type == TYPE_TEXT) != given(item, "begins"))
		return keys_error(
			item->reader, item->group, "type",
			"begins is for text, accept and reject for numbers; change the type");
	check->ref.length = (int)strlen(check->begins);
	return check_outcome(item) && check_ref(item, &check->ref) &&
	       check_numbers(item, "accept", &check->accept, check->ref.type) &&
	       check_numbers(item, "reject", &check->reject, check->ref.type) &&
	       check_mask(item, check);
}

static void start_ref(struct register_ref *ref, struct protocol *protocol)
{
	ref->step = protocol->step_count - 1;
	ref->order = protocol->order;
	protocol->steps[ref->step].is_used = true;
}

static void load_unit(const struct item *item, struct protocol *protocol, bool sound)
{
	struct register_ref *ref = &protocol->steps[protocol->step_count - 1].unit;

	start_ref(ref, protocol);
	ref->address = 0;
	if (!keys_read(item->reader, item->group, unit_keys, ref) || !sound)
		return;
	if (ref->type == TYPE_TEXT)
		keys_error(item->reader, item->group, "type",
		           "a unit is a code; choose a number's type");
	else
		check_ref(item, ref);
}

static void load_field(const struct item *item, struct protocol *protocol, bool sound)
{
	struct probe_field *field = &protocol->fields[protocol->field_count++];

	start_ref(&field->ref, protocol);
	field->role = ROLE_COUNT;
	field->scale = 1;
	field->unit = field->rated_min = field->rated_max = NAN;
	field->thermometer = THERMOMETER_CELSIUS;
	if (keys_read(item->reader, item->group, field_keys, field) && sound &&
	    check_field(item, field))
		check_unique(item, protocol, field);
}

static void load_check(const struct item *item, struct protocol *protocol, bool sound)
{
	struct check *check = &protocol->checks[protocol->check_count++];

	start_ref(&check->ref, protocol);
	check->mask = NAN;
	check->status = STATUS_SENSOR_ERROR;
	if (keys_read(item->reader, item->group, check_keys, check) && sound)
		check_check(item, check);
}

/* A unit that is read and never compared would look like a check, and be none. */
static void check_unit_is_used(const struct reader *reader, const config_setting_t *step_group,
                               const struct protocol *protocol)
{
	for (int i = 0; i < protocol->field_count; i++)
		if (protocol->fields[i].ref.step == protocol->step_count - 1 &&
		    !isnan(protocol->fields[i].unit))
			return;
	keys_error(reader, step_group, "unit",
	           "no field names a unit; add the code that it must have to a field: unit = 1;");
}

void values_load(const struct reader *reader, const config_setting_t *step_group,
                 struct protocol *protocol, bool sound)
{
	struct item item = { reader, config_setting_get_member(step_group, "unit"),
		             &protocol->steps[protocol->step_count - 1] };
	int errors_before = reader->report->error_count;
	bool has_unit = item.group;
	const config_setting_t *list;

	if (has_unit)
		load_unit(&item, protocol, sound);

	int count = keys_list(reader, step_group, "fields", protocol->field_count, MAX_PROBE_FIELDS,
	                      &list);
	for (int i = 0; i < count; i++) {
		item.group = config_setting_get_elem(list, i);
		load_field(&item, protocol, sound);
	}
	if (has_unit && sound && reader->report->error_count == errors_before)
		check_unit_is_used(reader, step_group, protocol);

	count = keys_list(reader, step_group, "checks", protocol->check_count, MAX_CHECKS, &list);
	for (int i = 0; i < count; i++) {
		item.group = config_setting_get_elem(list, i);
		load_check(&item, protocol, sound);
	}
}
