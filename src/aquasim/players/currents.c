/* Waveshare's Analog Output 8CH: a holding register for each output, in microamperes. */
#include "../player.h"

#define MAX_UA 20000

static void lay_out(const struct device *device, struct window *window)
{
	for (int i = 0; i < MODULE_OUTPUTS; i++)
		window_word(window, i, device->sensors[0].module.outputs_ua[i]);
}

static bool answer(struct device *device, const struct frame *request, struct frame *reply)
{
	struct module *module = &device->sensors[0].module;
	struct write write;

	if (request->pdu[0] == FUNCTION_READ_HOLDING)
		return device_read(device, request, reply);

	enum exception refusal = write_parse(request, &write);

	if (refusal || write.count == 0)
		return reply_exception(request, refusal ? refusal : EXCEPTION_VALUE, reply);
	if (write.first + write.count > MODULE_OUTPUTS)
		return reply_exception(request, EXCEPTION_ADDRESS, reply);
	for (int i = 0; i < write.count; i++)
		if (write.words[i] > MAX_UA)
			return reply_exception(request, EXCEPTION_VALUE, reply);
	for (int i = 0; i < write.count; i++)
		module_set_output(module, write.first + i, write.words[i]);
	module->writes++;
	return reply_written(request, reply);
}

static void power_up(struct device *device)
{
	module_power_up(&device->sensors[0].module);
}

static void show(const struct sensor *sensor, struct text *text)
{
	module_show_outputs(&sensor->module, text);
}

static const struct key keys[] = {
	{ "stuck", KEY_INTEGER, offsetof(struct sensor, module.stuck), 0, MODULE_OUTPUTS },
	{ 0 },
};

const struct player current_players[] = {
	{ "waveshare-ao8", WORDS("0-20mA"), .kind = PLAYS_MODULE, .has_outputs = true, .address = 1,
	  .baud = 9600, .stop_bits = 1, .answer = answer, .lay_out = lay_out, .keys = keys,
	  .power_up = power_up, .show = show },
	{ 0 },
};
