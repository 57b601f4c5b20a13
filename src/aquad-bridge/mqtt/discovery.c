#include "discovery.h"

#include <inttypes.h>
#include <string.h>

#include "../plain.h"
#include "aquad/client/fields.h"
#include "build_config.h"

#define LEAST_EXPIRY_S 30
#define READINGS_PER_EXPIRY 4

#define CHANNEL_IS_OK "{{ 'online' if value_json.status == 'ok' else 'offline' }}"
#define INPUT_IS_KNOWN "{{ 'online' if value_json.known else 'offline' }}"
#define IS_ON "{{ 'ON' if value_json.on else 'OFF' }}"
#define WHY_SO "{{ {'cause': value_json.cause, 'blocked_by': value_json.blocked_by} | tojson }}"
#define IS_IN_CONTROL "{{ 'ON' if value_json.cause == 'mode' else 'OFF' }}"
#define WHY_NOT "{{ {'cause': value_json.cause, 'limit': value_json.limit} | tojson }}"
#define ANY_CRITICAL                                                                               \
	"{{ 'ON' if value_json | selectattr('active') | selectattr('severity', 'eq', 'critical') " \
	"| list else 'OFF' }}"

struct device {
	const char *root;
	char id[NAME_SIZE];
	json_int_t expiry_s;
	json_t *components;
	json_t *last; /* the components of the message before */
};

struct title {
	char text[SENTENCE_SIZE];
};

/* FNV-1a. */
static void name_device(char id[NAME_SIZE], const char *root)
{
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	for (; *root; root++)
		hash = (hash ^ (unsigned char)*root) * UINT64_C(0x100000001b3);
	print_text(id, NAME_SIZE, "aquad_%016" PRIx64, hash);
}

struct topic discovery_topic(const char *root)
{
	struct topic topic;
	char id[NAME_SIZE];

	name_device(id, root);
	print_text(topic.text, sizeof(topic.text), "homeassistant/device/%s/config", id);
	return topic;
}

/* The kind comes first, so that no two entries can have one key. */
static struct topic key_for(const char *kind, const char *name)
{
	struct topic key = topic_of("", kind, name);

	memmove(key.text, key.text + 1, strlen(key.text));
	for (char *slash = strchr(key.text, '/'); slash; slash = strchr(slash, '/'))
		*slash = '_';
	return key;
}

/* Returns the component, borrowed. */
static json_t *add(struct device *device, struct topic key, const char *platform, const char *title,
                   struct topic state, const char *template)
{
	/* With the default mode, a channel's own "online" would undo the will. */
	json_t *component = json_pack(
		"{ss ss++ ss ss ss sI ss s[{ss}]}", "platform", platform, "unique_id", device->id,
		"_", key.text, "name", plain(title).text, "state_topic", state.text,
		"value_template", template, "expire_after", device->expiry_s, "availability_mode",
		"all", "availability", "topic", topic_of(device->root, "online", NULL).text);

	json_object_set_new(device->components, key.text, component);
	return component;
}

static void add_availability(json_t *component, struct topic state, const char *template)
{
	json_array_append_new(
		json_object_get(component, "availability"),
		json_pack("{ss ss}", "topic", state.text, "value_template", template));
}

/* A class or a unit that is empty is left out. */
static void set_quantity(json_t *component, const char *class, const char *unit)
{
	json_object_update_new(component,
	                       json_pack("{ss* ss* ss}", "device_class", *class ? class : NULL,
	                                 "unit_of_measurement", *unit ? plain(unit).text : NULL,
	                                 "state_class", "measurement"));
}

static void add_reading(struct device *device, const char *kind, const char *name,
                        const char *title, const char *template, const char *class,
                        const char *unit)
{
	struct topic state = topic_of(device->root, "channels", name);
	json_t *component = add(device, key_for(kind, name), "sensor", title, state, template);

	set_quantity(component, class, unit);
	add_availability(component, state, CHANNEL_IS_OK);
}

/* What a sensor has not told yet, as at a start, is no reason to remove an entity. */
static void keep(struct device *device, struct topic key)
{
	json_t *component = json_object_get(device->last, key.text);

	if (component)
		json_object_set(device->components, key.text, component);
}

static bool is_removal(const json_t *component)
{
	return !json_object_get(component, "unique_id");
}

static const char *class_of(const json_t *channel)
{
	if (field_is(channel, "measure", "orp"))
		return "voltage";
	if (field_is(channel, "measure", "ph") || field_is(channel, "measure", "temperature"))
		return field_text(channel, "measure");
	return "";
}

/* Home Assistant refuses any unit on pH, even an empty one. */
static const char *unit_of(const json_t *channel)
{
	return field_is(channel, "measure", "ph") ? "" : field_text(channel, "unit");
}

static const char *title_of(const char *name, const json_t *entry)
{
	return *field_text(entry, "label") ? field_text(entry, "label") : name;
}

static struct title part_title(const char *whole, const char *part)
{
	struct title title;

	print_text(title.text, sizeof(title.text), "%s %s", whole, part);
	return title;
}

static void add_channel(struct device *device, const char *name, const json_t *channel)
{
	const char *title = title_of(name, channel);
	const json_t *announced = json_object_get(device->last, key_for("temperature", name).text);

	if (field_is(channel, "measure", "unknown")) {
		keep(device, key_for("channel", name));
		keep(device, key_for("temperature", name));
		return;
	}
	add_reading(device, "channel", name, title, "{{ value_json.value }}", class_of(channel),
	            unit_of(channel));
	if (!field_is(channel, "measure", "temperature") &&
	    (json_is_number(json_object_get(channel, "temperature")) || !is_removal(announced)))
		add_reading(device, "temperature", name, part_title(title, "temperature").text,
		            "{{ value_json.temperature }}", "temperature", "°C");
}

/* In aquad a failed input counts as off. Here that would be a guess shown as a fact. */
static void add_input(struct device *device, const char *name, const json_t *input)
{
	struct topic state = topic_of(device->root, "inputs", name);

	add_availability(add(device, key_for("input", name), "binary_sensor", title_of(name, input),
	                     state, IS_ON),
	                 state, INPUT_IS_KNOWN);
}

static void add_attributes(json_t *component, const char *template)
{
	json_object_update_new(component, json_pack("{sO ss}", "json_attributes_topic",
	                                            json_object_get(component, "state_topic"),
	                                            "json_attributes_template", template));
}

static void add_relay(struct device *device, const char *name)
{
	add_attributes(add(device, key_for("relay", name), "binary_sensor", name,
	                   topic_of(device->root, "relays", name), IS_ON),
	               WHY_SO);
}

static void add_loop(struct device *device, const char *name, const json_t *loop,
                     const json_t *channel)
{
	struct topic state = topic_of(device->root, "loops", name);
	struct topic set_point = key_for("loop-set-point", name);
	const char *own = title_of(name, loop);

	if (field_is(channel, "measure", "unknown"))
		keep(device, set_point);
	else
		set_quantity(add(device, set_point, "sensor", part_title(own, "set point").text,
		                 state, "{{ value_json.set_point }}"),
		             class_of(channel), unit_of(channel));
	set_quantity(add(device, key_for("loop-output", name), "sensor",
	                 part_title(own, "output").text, state,
	                 "{{ value_json.output | round(1) }}"),
	             "", "%");
	json_object_update_new(
		add(device, key_for("loop-mode", name), "sensor", part_title(own, "mode").text,
	            state, "{{ value_json.mode }}"),
		json_pack("{ss s[ss]}", "device_class", "enum", "options", "auto", "manual"));
	add_attributes(add(device, key_for("loop-control", name), "binary_sensor",
	                   part_title(own, "in control").text, state, IS_IN_CONTROL),
	               WHY_NOT);
}

static void add_components(struct device *device, json_t *status)
{
	const char *name;
	json_t *channels = json_object_get(status, "channels"), *entry;

	json_object_foreach(channels, name, entry)
		add_channel(device, name, entry);
	json_object_foreach(json_object_get(status, "inputs"), name, entry)
		add_input(device, name, entry);
	json_object_foreach(json_object_get(status, "loops"), name, entry)
		add_loop(device, name, entry,
		         json_object_get(channels, field_text(entry, "channel")));
	json_object_foreach(json_object_get(status, "relays"), name, entry)
		add_relay(device, name);
	json_object_foreach(json_object_get(status, "outputs"), name, entry)
		set_quantity(add(device, key_for("output", name), "sensor", name,
		                 topic_of(device->root, "outputs", name), "{{ value_json.value }}"),
		             field_is(entry, "unit", "V") ? "voltage" : "current",
		             field_text(entry, "unit"));
	json_object_set_new(add(device, key_for("alarms", NULL), "binary_sensor", "Critical alarm",
	                        topic_of(device->root, "alarms", NULL), ANY_CRITICAL),
	                    "device_class", json_string("problem"));
}

json_t *discovery_config(const char *root, int64_t interval_us, json_t *status, json_t *last)
{
	struct device device = {
		.root = root,
		.expiry_s = latest(READINGS_PER_EXPIRY * interval_us / US_PER_S, LEAST_EXPIRY_S),
		.components = json_object(),
		.last = json_object_get(last, "components"),
	};
	const char *key, *site = field_text(status, "site");
	json_t *component;

	name_device(device.id, root);
	add_components(&device, status);
	json_object_foreach(device.last, key, component)
		if (!json_object_get(device.components, key))
			json_object_set_new(
				device.components, key,
				json_pack("{ss}", "platform", field_text(component, "platform")));
	return json_pack("{s{s[s] ss ss} s{ss ss} so}", "device", "identifiers", device.id, "name",
	                 *site ? plain(site).text : "aquad", "model", "aquad", "origin", "name",
	                 "aquad-bridge", "sw_version", AQUAD_VERSION, "components",
	                 device.components);
}

bool discovery_drop_removed(json_t *config)
{
	json_t *components = json_object_get(config, "components"), *component;
	size_t count = json_object_size(components);
	const char *key;
	void *next;

	json_object_foreach_safe(components, next, key, component) if (is_removal(component))
		json_object_del(components, key);
	return json_object_size(components) < count;
}
