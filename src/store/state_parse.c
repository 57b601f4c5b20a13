/* Text as state. A backup comes this way too, so nothing in it is trusted. */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "aquad/config/document.h"
#include "aquad/store/state.h"
#include "trailer.h"

/* Whatever min_slope may have been when the calibration was made. */
#define LEAST_SLOPE_PERCENT 1

static bool read_text(const config_setting_t *group, const char *key, char *text, size_t size)
{
	const char *value;

	if (!config_setting_lookup_string(group, key, &value) || strlen(value) >= size)
		return false;
	copy_text(text, size, value);
	return true;
}

static int read_word(const config_setting_t *group, const char *key, const char *const *words)
{
	char word[NAME_SIZE];

	return read_text(group, key, word, sizeof(word)) ? word_find(words, word) : NONE;
}

static bool read_number(const config_setting_t *group, const char *key, double *number)
{
	return document_number(config_setting_get_member(group, key), number) && isfinite(*number);
}

static bool read_optional(const config_setting_t *group, const char *key, double *number)
{
	return !config_setting_get_member(group, key) || read_number(group, key, number);
}

static bool read_date(const config_setting_t *group, const char *key, int64_t *wall_s)
{
	struct tm date = { 0 };
	char words[48];

	if (!config_setting_get_member(group, key))
		return true;
	if (!read_text(group, key, words, sizeof(words)) ||
	    !strptime(words, STATE_DATE_FORMAT, &date))
		return false;
	*wall_s = latest(timegm(&date), 0);
	return true;
}

/* The length of a list or array of at most `most` items; else NONE. */
static int length_of(const config_setting_t *list, int most)
{
	if (!list || !(config_setting_is_list(list) || config_setting_is_array(list)))
		return NONE;
	return config_setting_length(list) <= most ? config_setting_length(list) : NONE;
}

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
	int zeroed = 0;

	config_setting_lookup_bool(group, "zeroed", &zeroed);
	*constants = constants_factory();
	constants->zeroed = zeroed;
	return read_number(group, "offset", &constants->offset) &&
	       read_number(group, "gain", &constants->gain) &&
	       read_optional(group, "alkaline_gain", &constants->alkaline_gain) &&
	       read_optional(group, "knee_mv", &constants->knee_mv) &&
	       read_optional(group, "reference", &constants->reference_signal) &&
	       read_optional(group, "snapshot", &constants->snapshot_signal);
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
	       constants_check(&page->constants, page->sensor.measure, LEAST_SLOPE_PERCENT, &why);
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

static bool read_latch(const config_setting_t *item, struct state *state)
{
	const char *name = config_setting_get_string(item);

	if (name)
		copy_text(state->latches.names[state->latches.count++], NAME_SIZE, name);
	return name != NULL;
}

static const struct list {
	enum state_part part;
	const char *key;
	int most;
	bool (*read_item)(const config_setting_t *item, struct state *state);
} lists[] = {
	{ STATE_CALIBRATION, "calibrations", MAX_CALIBRATIONS, read_calibration },
	{ STATE_SETTINGS, "settings", SECTION_COUNT *MAX_ENTRIES *MAX_KEYS, read_override },
	{ STATE_LATCHES, "latched", MAX_ENTRIES, read_latch },
};

static bool read_list(const config_t *document, const struct list *list, struct state *state,
                      struct refusal *why)
{
	const config_setting_t *items = config_lookup(document, list->key);
	int length = length_of(items, list->most);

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
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		if ((parts & lists[i].part) && !read_list(document, &lists[i], state, why))
			return -EBADMSG;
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
