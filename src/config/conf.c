/* The sections of a config, and their entries. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "keys/keys.h"

const struct section_table *section_table(enum section section)
{
	static const struct section_table *const tables[SECTION_COUNT] = {
		[SECTION_TOP] = &top_table,           [SECTION_BUSES] = &bus_table,
		[SECTION_CHANNELS] = &channel_table,  [SECTION_RELAYS] = &relay_table,
		[SECTION_CLEANING] = &cleaning_table, [SECTION_OUTPUTS] = &output_table,
		[SECTION_PORTS] = &port_table,        [SECTION_UNITS] = &unit_table,
		[SECTION_HISTORY] = &history_table,   [SECTION_WEB] = &web_table,
		[SECTION_ALARMS] = &alarm_table,
	};
	return tables[section];
}

struct section_info section_describe(enum section section)
{
	return section_table(section)->info;
}

enum section section_find(const char *name)
{
	for (enum section section = SECTION_TOP; section < SECTION_COUNT; section++)
		if (strcasecmp(section_describe(section).name, name) == 0)
			return section;
	return SECTION_TOP;
}

int conf_count(const struct conf *conf, enum section section)
{
	return section_count(section_table(section), conf);
}

const struct conf_entry *conf_entry_at(const struct conf *conf, enum section section, int index)
{
	return section_entry(section_table(section), conf, index);
}

struct conf_entry *conf_entry_edit(struct conf *conf, enum section section, int index)
{
	return (void *)((char *)conf + section_offset(section_table(section), index));
}

int conf_find(const struct conf *conf, enum section section, const char *name)
{
	return section_index(section_table(section), conf, name);
}

int key_find(enum section section, const char *key)
{
	const struct section_table *table = section_table(section);

	for (int row = 0; row < table->key_count; row++)
		if (strcasecmp(table->keys[row].key, key) == 0)
			return row;
	return NONE;
}

uint32_t key_bit(enum section section, const char *key)
{
	int row = key ? key_find(section, key) : NONE;
	return row == NONE ? 0 : UINT32_C(1) << row;
}

void entry_path(const struct conf_entry *entry, const char *key, char path[SETTING_PATH_SIZE])
{
	const char *section = section_describe(entry->section).name;

	snprintf(path, SETTING_PATH_SIZE, "%s%s%s%s%s", section, entry->name[0] ? "." : "",
	         entry->name, section[0] && key ? "." : "", key ? key : "");
}

bool conf_given(const struct conf_entry *entry, const char *key)
{
	return entry->given & key_bit(entry->section, key);
}

/* A key that was set at run time has no place in the file; one left out has its entry's. */
static struct place locate(const struct conf *conf, const struct conf_entry *entry, const char *key,
                           char path[SETTING_PATH_SIZE])
{
	struct place place = { conf->file, entry->line, path };

	entry_path(entry, key, path);
	if (conf_given(entry, key))
		place.line = entry->key_lines[key_find(entry->section, key)];
	if (conf_given(entry, key) && place.line == 0)
		place.file = NULL;
	return place;
}

void conf_error(const struct conf *conf, const struct conf_entry *entry, const char *key,
                struct report *report, const char *format, ...)
{
	char path[SETTING_PATH_SIZE];
	char message[2 * SENTENCE_SIZE];
	va_list arguments;

	if (entry->refused & key_bit(entry->section, key))
		return;
	va_start(arguments, format);
	vprint_text(message, sizeof(message), format, arguments);
	va_end(arguments);
	report_error(report, locate(conf, entry, key, path), "%s", message);
}

void conf_warning(const struct conf *conf, const struct conf_entry *entry, const char *key,
                  struct report *report, const char *format, ...)
{
	char path[SETTING_PATH_SIZE];
	char message[2 * SENTENCE_SIZE];
	va_list arguments;

	/* Advice on an entry that was only half understood would mislead. */
	if (entry->refused)
		return;
	va_start(arguments, format);
	vprint_text(message, sizeof(message), format, arguments);
	va_end(arguments);
	report_warning(report, locate(conf, entry, key, path), "%s", message);
}

/* Not before this, as the probe may have had to tell the address. */
static void name_wiring(const struct conf *conf, int index, struct channel_settings *settings)
{
	const struct conf_channel *channel = &conf->channels[index];

	snprintf(settings->wiring, sizeof(settings->wiring), "%s:%d:%d",
	         channel->bus == NONE ? "" : conf->buses[channel->bus].serial.device,
	         channel->address, channel->input);
	copy_text(settings->bus, sizeof(settings->bus),
	          channel->bus == NONE ? "" : conf->buses[channel->bus].entry.name);
	settings->address = channel->address;
	copy_text(settings->probe, sizeof(settings->probe), channel->probe);
}

void conf_analyzer_settings(const struct conf *conf, struct analyzer_settings *settings)
{
	memset(settings, 0, sizeof(*settings));
	settings->channel_count = conf->channel_count;
	settings->relay_count = conf->relay_count;
	settings->cleaning_count = conf->cleaning_count;
	settings->output_count = conf->output_count;
	settings->alarm_count = conf->alarm_count;

	for (int i = 0; i < MAX_ENTRIES; i++) {
		settings->channels[i] = conf->channels[i].core;
		settings->relays[i] = conf->relays[i].core;
		settings->cleanings[i] = conf->cleanings[i].core;
		settings->outputs[i] = conf->outputs[i].core;
		settings->alarms[i] = conf->alarms[i].core;
	}
	for (int i = 0; i < conf->channel_count; i++)
		name_wiring(conf, i, &settings->channels[i]);
}
