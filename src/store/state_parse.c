/* Text as state. A backup comes this way too, so nothing in it is trusted. */
#include <errno.h>
#include <math.h>

#include "retained_parse.h"
#include "stored_alarms.h"

/* Whatever min_slope may have been when the calibration was made. */
#define LEAST_SLOPE_PERCENT 1

static bool read_entry(const config_setting_t *group, struct calibration_entry *entry)
{
	int procedure = read_word(group, "step", procedure_names);

	*entry = (struct calibration_entry){ .procedure = (enum procedure)procedure, .value = NAN };
	return procedure != NONE && read_date(group, "at", &entry->wall_s) &&
	       read_optional(group, "value", &entry->value) &&
	       read_number(group, "was_offset", &entry->offset_before) &&
	       read_number(group, "was_gain", &entry->gain_before) &&
	       read_number(group, "offset", &entry->offset_after) &&
	       read_number(group, "gain", &entry->gain_after);
}

static bool read_sensor(const config_setting_t *group, struct sensor_id *sensor)
{
	int measure = read_word(group, "measure", measure_names);

	sensor->measure = (enum measure)measure;
	return measure > MEASURE_UNKNOWN && read_text(group, "model", sensor->model, NAME_SIZE) &&
	       read_text(group, "serial", sensor->serial, SERIAL_SIZE) &&
	       read_text(group, "channel", sensor->channel, NAME_SIZE);
}

static bool read_constants(const config_setting_t *group, struct constants *constants)
{
	*constants = constants_factory();
	constants->zeroed = read_flag(group, "zeroed");
	return read_number(group, "offset", &constants->offset) &&
	       read_number(group, "gain", &constants->gain) &&
	       read_optional(group, "alkaline_gain", &constants->alkaline_gain) &&
	       read_optional(group, "knee_mv", &constants->knee_mv) &&
	       read_optional(group, "reference", &constants->reference_signal) &&
	       read_optional(group, "snapshot", &constants->snapshot_signal);
}

/* Format 1 kept less of what came before the last step: its offset and gain, to six digits. */
static void infer_previous(struct calibration *page)
{
	const struct calibration_entry *last = &page->entries[page->entry_count - 1];
	struct refusal why;

	page->previous = page->constants;
	page->previous.offset = last->offset_before;
	if (last->gain_before != last->gain_after)
		page->previous.gain = page->previous.alkaline_gain = last->gain_before;
	page->previous_wall_s = page->entry_count > 1 ? last[-1].wall_s : 0;
	if (!constants_check(&page->previous, page->sensor.measure, LEAST_SLOPE_PERCENT, &why))
		page->previous = page->constants;
}

static bool read_previous(const config_setting_t *group, struct calibration *page)
{
	struct refusal why;

	if (group)
		return read_date(group, "calibrated", &page->previous_wall_s) &&
		       read_constants(group, &page->previous) &&
		       constants_check(&page->previous, page->sensor.measure, LEAST_SLOPE_PERCENT,
		                       &why);
	if (page->entry_count > 0)
		infer_previous(page);
	return true;
}

static bool read_page(const config_setting_t *group, struct calibration *page)
{
	const config_setting_t *history = config_setting_get_member(group, "history");
	struct refusal why;

	page->entry_count = length_of(history, MAX_CALIBRATION_ENTRIES);
	for (int i = 0; i < page->entry_count; i++)
		if (!read_entry(config_setting_get_elem(history, (unsigned)i), &page->entries[i]))
			return false;
	return page->entry_count != NONE && read_sensor(group, &page->sensor) &&
	       read_date(group, "calibrated", &page->calibrated_wall_s) &&
	       read_constants(group, &page->constants) &&
	       constants_check(&page->constants, page->sensor.measure, LEAST_SLOPE_PERCENT, &why) &&
	       read_previous(config_setting_get_member(group, "previous"), page);
}

static bool read_calibration(const config_setting_t *item, struct state *state)
{
	struct calibration page = { 0 };

	return read_page(item, &page) && calibration_book_put(&state->book, &page) == 0;
}

static bool read_override(const config_setting_t *item, struct state *state)
{
	char path[SETTING_PATH_SIZE];
	const char *value, *base;

	return read_text(item, "path", path, sizeof(path)) &&
	       config_setting_lookup_string(item, "value", &value) &&
	       config_setting_lookup_string(item, "in_file", &base) &&
	       overrides_put(&state->overrides, path, value, base) == 0;
}

static const struct list {
	enum state_part part;
	const char *key;
	int most;
	bool (*read_item)(const config_setting_t *item, struct state *state);
	int first_format, last_format;
	bool optional;
} lists[] = {
	{ STATE_CALIBRATION, "calibrations", MAX_CALIBRATIONS, read_calibration, 1, STATE_FORMAT },
	{ STATE_SETTINGS, "settings", SECTION_COUNT *MAX_ENTRIES *MAX_KEYS, read_override, 1,
	  STATE_FORMAT },
	{ STATE_RETAINED, "latched", MAX_ENTRIES, read_latched_name, 1, 1 },
	{ STATE_RETAINED, "channels", MAX_RETAINED, read_retained_channel, 2, STATE_FORMAT },
	{ STATE_RETAINED, "relays", MAX_RETAINED, read_retained_relay, 2, STATE_FORMAT },
	{ STATE_RETAINED, "loops", MAX_RETAINED, read_retained_loop, 2, STATE_FORMAT, true },
	{ STATE_RETAINED, "alarms", MAX_ALARMS, read_stored_alarm, 2, STATE_FORMAT, true },
};

static bool read_list(const config_t *document, const struct list *list, struct state *state,
                      struct refusal *why)
{
	const config_setting_t *items = config_lookup(document, list->key);
	int length = !items && list->optional ? 0 : length_of(items, list->most);

	for (int i = 0; i < length; i++)
		if (!list->read_item(config_setting_get_elem(items, (unsigned)i), state))
			return refuse(why, "item %d of its \"%s\" is not valid", i + 1, list->key);
	return length != NONE || refuse(why, "it has no usable \"%s\"", list->key);
}

static int read_state(const config_t *document, unsigned parts, struct state *state,
                      struct refusal *why)
{
	int format = 0;

	if (!config_lookup_int(document, "format", &format) || format < 1) {
		refuse(why, "it has no format version");
		return -EBADMSG;
	}
	if (format > STATE_FORMAT) {
		refuse(why, "a newer aquad wrote it in format %d, and this one knows up to %d",
		       format, STATE_FORMAT);
		return -EPROTONOSUPPORT;
	}
	for (const struct list *list = lists; list < lists + ARRAY_SIZE(lists); list++)
		if ((parts & list->part) && format >= list->first_format &&
		    format <= list->last_format && !read_list(document, list, state, why))
			return -EBADMSG;
	if (!read_date(config_root_setting(document), "saved", &state->retained.wall_s)) {
		refuse(why, "its date is not valid");
		return -EBADMSG;
	}
	return 0;
}

int state_parse(struct state *state, unsigned parts, const char *data, size_t size,
                struct refusal *why)
{
	struct report report = { 0 };
	struct state parsed = { 0 };
	config_t document;
	int r = -EBADMSG;

	if (!trailer_is_intact(data, size)) {
		refuse(why, "it was cut short or altered");
		return r;
	}
	if (document_parse(&document, "state", data, size, &report))
		r = read_state(&document, parts, &parsed, why);
	else
		refuse(why, "it is not in libconfig's syntax");
	if (r == 0)
		state_swap(state, &parsed, parts);
	config_destroy(&document);
	report_clear(&report);
	state_clear(&parsed);
	return r;
}
