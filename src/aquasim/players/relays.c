/* Relay modules: plain coils and discrete inputs, and what Waveshare adds to them. */
#include <stdlib.h>

#include "../player.h"

#define COIL_ON 0xFF00
#define COIL_OFF 0x0000
#define MAX_READ_BITS 2000

/* Waveshare's */
#define COIL_TOGGLE 0x5500
#define ALL_RELAYS 0x00FF
#define FLASH_ON 0x0200
#define FLASH_OFF 0x0400
#define FLASH_STEP_MS 100
#define MAX_FLASH_STEPS 0x7FFF
#define MODES 0x1000
#define MAX_MODE 3

static struct module *module_of(struct device *device)
{
	return &device->sensors[0].module;
}

/* The model is the number of relays. */
int relay_count(const struct device *device)
{
	return (int)strtol(device->player->models[device->sensors[0].model], NULL, 10);
}

static bool has_relays(const struct device *device, int first, int count)
{
	return first >= 0 && first + count <= relay_count(device);
}

static bool read_bits(struct device *device, const struct frame *request, struct frame *reply)
{
	struct module *module = module_of(device);
	bool coils = request->pdu[0] == FUNCTION_READ_COILS;
	int first = word_get(&request->pdu[1]) - (coils ? module->first_coil : 0);
	int count = word_get(&request->pdu[3]);
	uint8_t bits[MODULE_RELAYS / 8] = { 0 };

	if (request->size != 5 || count < 1 || count > MAX_READ_BITS)
		return reply_exception(request, EXCEPTION_VALUE, reply);
	if (coils ? !has_relays(device, first, count) : first + count > MODULE_INPUTS)
		return reply_exception(request, EXCEPTION_ADDRESS, reply);
	for (int i = 0; i < count; i++)
		if (coils ? module_relay_is_on(module, first + i) : module->inputs[first + i])
			bits[i / 8] |= 1U << i % 8;
	sensor_polled(&device->sensors[0]);
	return reply_bytes(request, bits, ((size_t)count + 7) / 8, reply);
}

static bool confirm(struct device *device, const struct frame *request, struct frame *reply)
{
	module_of(device)->writes++;
	return reply_written(request, reply);
}

static bool write_coil(struct device *device, const struct frame *request, struct frame *reply)
{
	int point = word_get(&request->pdu[1]) - module_of(device)->first_coil;
	int value = word_get(&request->pdu[3]);

	if (request->size != 5 || (value != COIL_ON && value != COIL_OFF))
		return reply_exception(request, EXCEPTION_VALUE, reply);
	if (!has_relays(device, point, 1))
		return reply_exception(request, EXCEPTION_ADDRESS, reply);
	module_switch(module_of(device), point, value == COIL_ON);
	return confirm(device, request, reply);
}

static bool write_coils(struct device *device, const struct frame *request, struct frame *reply)
{
	int first = word_get(&request->pdu[1]) - module_of(device)->first_coil;
	int count = word_get(&request->pdu[3]);
	size_t size = ((size_t)count + 7) / 8;

	if (count < 1 || request->size != 6 + size || request->pdu[5] != size)
		return reply_exception(request, EXCEPTION_VALUE, reply);
	if (!has_relays(device, first, count))
		return reply_exception(request, EXCEPTION_ADDRESS, reply);
	for (int i = 0; i < count; i++)
		module_switch(module_of(device), first + i, request->pdu[6 + i / 8] & 1U << i % 8);
	return confirm(device, request, reply);
}

static bool answer_coils(struct device *device, const struct frame *request, struct frame *reply)
{
	switch (request->pdu[0]) {
	case FUNCTION_READ_COILS:
	case FUNCTION_READ_DISCRETE_INPUTS:
		return read_bits(device, request, reply);
	case FUNCTION_WRITE_COIL:
		return write_coil(device, request, reply);
	case FUNCTION_WRITE_COILS:
		return write_coils(device, request, reply);
	default:
		return reply_exception(request, EXCEPTION_FUNCTION, reply);
	}
}

static enum exception flash(struct device *device, int point, bool on, int steps)
{
	if (!has_relays(device, point, 1))
		return EXCEPTION_ADDRESS;
	if (steps < 1 || steps > MAX_FLASH_STEPS)
		return EXCEPTION_VALUE;
	module_flash(module_of(device), point, on, steps * FLASH_STEP_MS);
	return EXCEPTION_NONE;
}

static enum exception switch_relays(struct device *device, int first, int count, int value)
{
	struct module *module = module_of(device);

	if (value != COIL_ON && value != COIL_OFF && value != COIL_TOGGLE)
		return EXCEPTION_VALUE;
	if (!has_relays(device, first, count))
		return EXCEPTION_ADDRESS;
	for (int i = first; i < first + count; i++)
		module_switch(module, i,
		              value == COIL_TOGGLE ? !module_relay_is_on(module, i)
		                                   : value == COIL_ON);
	return EXCEPTION_NONE;
}

static enum exception write_waveshare_coil(struct device *device, int coil, int value)
{
	if (coil >= FLASH_OFF)
		return flash(device, coil - FLASH_OFF, false, value);
	if (coil >= FLASH_ON)
		return flash(device, coil - FLASH_ON, true, value);
	if (coil == ALL_RELAYS)
		return switch_relays(device, 0, relay_count(device), value);
	return switch_relays(device, coil, 1, value);
}

static enum exception write_mode(struct device *device, int address, int mode)
{
	if (!has_relays(device, address - MODES, 1))
		return EXCEPTION_ADDRESS;
	if (mode > MAX_MODE)
		return EXCEPTION_VALUE;
	module_set_mode(module_of(device), address - MODES, mode);
	return EXCEPTION_NONE;
}

static void lay_out_modes(const struct device *device, struct window *window)
{
	for (int i = 0; i < relay_count(device); i++)
		window_unsigned(window, MODES + i, module_mode(&device->sensors[0].module, i));
}

static bool answer_waveshare(struct device *device, const struct frame *request,
                             struct frame *reply)
{
	int function = request->pdu[0];
	int address = word_get(&request->pdu[1]);
	int value = word_get(&request->pdu[3]);

	if (function == FUNCTION_READ_HOLDING)
		return device_read(device, request, reply);
	if (function != FUNCTION_WRITE_COIL && function != FUNCTION_WRITE_REGISTER)
		return answer_coils(device, request, reply);
	if (request->size != 5)
		return reply_exception(request, EXCEPTION_VALUE, reply);

	enum exception refusal = function == FUNCTION_WRITE_COIL
	                                 ? write_waveshare_coil(device, address, value)
	                                 : write_mode(device, address, value);

	return refusal ? reply_exception(request, refusal, reply) : confirm(device, request, reply);
}

static void power_up(struct device *device)
{
	module_power_up(module_of(device));
}

static void show(const struct sensor *sensor, struct text *text)
{
	module_show_relays(module_of(sensor->device), relay_count(sensor->device), text);
}

static const char *const levels[] = { "off", "on", NULL };
static const char *const renewals[] = { "restart", "ignore", "drop", NULL };
static const char *const yes_first[] = { "yes", "no", NULL };

#define AT(field) offsetof(struct sensor, module.field)
#define INPUT(n)                                                                                   \
	{                                                                                          \
		"input" #n, KEY_WORD, AT(inputs[(n)-1]), .words = levels                           \
	}
#define INPUTS INPUT(1), INPUT(2), INPUT(3), INPUT(4), INPUT(5), INPUT(6), INPUT(7), INPUT(8)

static const struct key coil_keys[] = {
	INPUTS,
	{ "stuck", KEY_INTEGER, AT(stuck), 0, MODULE_RELAYS },
	{ "first_coil", KEY_INTEGER, AT(first_coil), 0, UINT16_MAX },
	{ 0 },
};

static const struct key waveshare_keys[] = {
	INPUTS,
	{ "stuck", KEY_INTEGER, AT(stuck), 0, MODULE_RELAYS },
	{ "linkage", KEY_INTEGER, AT(linkage), 0, MODULE_RELAYS },
	{ "renewal", KEY_WORD, AT(renewal), .words = renewals },
	{ "off_cancels", KEY_WORD, AT(off_is_ignored), .words = yes_first },
	{ 0 },
};

#define MODULE                                                                                     \
	WORDS("8", "4", "16", "32"), .kind = PLAYS_MODULE, .address = 1, .baud = 9600,             \
				     .stop_bits = 1, .power_up = power_up, .show = show

const struct player relay_players[] = {
	{ "waveshare-relay", MODULE, .answer = answer_waveshare, .lay_out = lay_out_modes,
	  .keys = waveshare_keys },
	{ "modbus-coils", MODULE, .answer = answer_coils, .keys = coil_keys },
	{ 0 },
};
