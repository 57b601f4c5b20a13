/* Looking under the lid: a sensor's raw signal, and the traffic on every line. */
#include <math.h>

#include "../handlers.h"
#include "../status/tables.h"

#define TRACE_US (3 * US_PER_S)

static json_t *all_constants_json(const struct constants *constants)
{
	json_t *object = json_constants(constants);

	json_object_set_new(object, "zeroed", json_boolean(constants->zeroed));
	json_object_set_new(object, "snapshot", json_measured(constants->snapshot_signal));
	return object;
}

void command_sensor(struct call *call)
{
	int index = call_find_sensor(call, call_arg(call, 0), "Ask for");

	if (index == NONE)
		return;

	const struct conf_channel *wiring = &call_conf(call)->channels[index];
	const struct channel_state *channel = analyzer_channel(call_analyzer(call), index);
	const struct sample *sample = &channel->sample;
	bool on_bus = wiring->bus != NONE;
	const struct json_member fields[] = {
		{ "channel", json_text(wiring->entry.name) },
		{ "probe", json_text(wiring->probe) },
		{ "bus", json_entry_name(call_conf(call), SECTION_BUSES, wiring->bus) },
		{ "address", on_bus ? json_integer(wiring->address) : json_null() },
		{ "input", on_bus ? json_integer(wiring->input) : json_null() },
		{ "iio", json_text_or_null(wiring->iio) },
		{ "model", json_text_or_null(sample->model) },
		{ "serial", json_text_or_null(sample->serial) },
		{ "status", json_text(status_names[channel->status]) },
		{ "detail", json_text(channel->detail) },
		{ "signal", json_text(signal_names[sample->signal]) },
		{ "raw", json_measured(sample->value) },
		{ "signal_mv", json_measured(sample->signal_mv) },
		{ "raw_reference", json_measured(sample->reference) },
		{ "thermometer", json_text(thermometer_names[sample->thermometer]) },
		{ "raw_temperature", json_measured(sample->temperature) },
		{ "live", json_measured(channel->live.value) },
		{ "unit", json_text(channel_unit(channel)) },
		{ "age_s", json_age(channel->sampled_us) },
		{ "calibrated", channel->calibrated_wall_s
		                        ? json_integer(channel->calibrated_wall_s)
		                        : json_null() },
		{ "constants", all_constants_json(&channel->constants) },
	};
	call_reply(call, json_members(fields, ARRAY_SIZE(fields)));
}

static json_t *frame_json(const struct traced_frame *frame, int64_t wall_lead_us)
{
	char hex[3 * TRACE_BYTES + 1] = " ";

	for (size_t i = 0; i < frame->size; i++)
		snprintf(hex + 3 * i, 4, " %02X", frame->bytes[i]);
	return json_pack("{so ss sb ss}", "time", json_seconds(frame->at_us + wall_lead_us), "line",
	                 frame->line, "sent", frame->sent, "hex", hex + 1);
}

static void add_trace(json_t *result, struct monitor *monitor, uint64_t first)
{
	int64_t wall_lead_us = clock_wall_us() - clock_now_us();
	uint64_t behind = monitor->traced - first;
	uint64_t lost = behind > TRACE_FRAMES ? behind - TRACE_FRAMES : 0;
	json_t *frames = json_array();

	for (uint64_t n = first + lost; n < monitor->traced; n++)
		json_array_append_new(frames,
		                      frame_json(&monitor->trace[n % TRACE_FRAMES], wall_lead_us));
	json_object_set_new(result, "frames", frames);
	json_object_set_new(result, "lost", json_integer((json_int_t)lost));
	json_object_set_new(result, "next", json_integer((json_int_t)monitor->traced));
	monitor->trace_until_us = clock_now_us() + TRACE_US;
}

void command_modbus(struct call *call)
{
	struct monitor *monitor = call->dispatcher->host.monitor;
	const char *trace = call_option(call, "trace");
	double first = (double)monitor->traced;

	if (trace && *trace && !call_number(call, trace, "the last \"next\"", &first))
		return;

	json_t *result = json_object();
	status_add_tables(result, call, line_tables);
	if (trace)
		add_trace(result, monitor, (uint64_t)fmin(fmax(first, 0), (double)monitor->traced));
	call_reply(call, result);
}
