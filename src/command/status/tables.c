#include "tables.h"

#include "fields.h"

const struct status_table *const plant_tables[] = {
	&channel_status, &input_status,    &loop_status, &relay_status,
	&output_status,  &cleaning_status, NULL,
};

const struct status_table *const line_tables[] = {
	&bus_status,
	&port_status,
	&module_status,
	NULL,
};

static json_t *entry_json(const struct status_table *table, struct entry_ref at)
{
	json_t *object = json_object();

	for (at.field = table->fields; at.field < table->fields + table->field_count; at.field++)
		json_object_set_new(object, at.field->key, at.field->read(&at));
	return object;
}

static json_t *table_json(const struct status_table *table, struct entry_ref at)
{
	json_t *entries = json_object();
	const struct conf_entry *entry;

	for (; (entry = conf_entry_at(call_conf(at.call), table->section, at.index)); at.index++) {
		at.state = table->state(at.call, at.index);
		json_object_set_new(entries, entry->name, entry_json(table, at));
	}
	return entries;
}

void status_add_tables(json_t *reply, const struct call *call,
                       const struct status_table *const *tables)
{
	struct entry_ref first = { call, .now_us = clock_now_us() };

	for (; *tables; tables++)
		json_object_set_new(reply, (*tables)->key, table_json(*tables, first));
}
