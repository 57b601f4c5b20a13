/* Yosemitech's probes: little-endian floats, and silence where others send an exception. */
#include "../player.h"
#include "aquad/core/ph.h"

enum firmware { V6_2, V5_7 };

#define START 0x2500
#define STOP 0x2E00

struct y504 {
	bool started;
};

static void lay_out_identity(const struct sensor *sensor, struct window *window)
{
	char padded[14] = " "; /* a pad byte, 12 characters, a pad byte */

	copy_text(padded + 1, sizeof(padded) - 1, sensor->serial);
	window_text(window, 0x0900, 7, padded, false);
	window_word(window, 0x0900, (uint8_t)sensor->serial[0]);
	window_word(window, 0x0700, 0x0200);
	window_word(window, 0x0701, sensor->model == V5_7 ? 0x0507 : 0x0602);
	window_float(window, 0x1100, BYTES_DCBA, 1);
	window_float(window, 0x1102, BYTES_DCBA, 0);
	window_word(window, 0x3000, (uint16_t)(sensor->wiring.address << 8));
}

static void lay_out_y504(const struct device *device, struct window *window)
{
	const struct sensor *sensor = &device->sensors[0];
	const struct y504 *probe = device->state;
	bool old = sensor->model == V5_7;
	bool measuring = probe->started || !old;

	lay_out_identity(sensor, window);
	window_float(window, 0x2600, BYTES_DCBA,
	             measuring ? sensed_water(sensor)->temperature_c : 0);
	window_float(window, 0x2602, BYTES_DCBA,
	             measuring ? water_saturation(sensed_water(sensor)) : 0);
	window_float(window, 0x2604, BYTES_DCBA,
	             old ? 0 : water_do_assuming(sensed_water(sensor), 0));
}

static void lay_out_electrode(const struct sensor *sensor, double mv, struct window *window)
{
	lay_out_identity(sensor, window);
	window_float(window, 0x1200, BYTES_DCBA, mv);
	window_float(window, 0x2400, BYTES_DCBA, sensed_water(sensor)->temperature_c);
}

static void lay_out_y532(const struct device *device, struct window *window)
{
	const struct water *water = sensed_water(&device->sensors[0]);

	lay_out_electrode(&device->sensors[0], ph_ideal_mv(water->ph, water->temperature_c),
	                  window);
	window_float(window, 0x2800, BYTES_DCBA, water->ph);
}

static void lay_out_y533(const struct device *device, struct window *window)
{
	lay_out_electrode(&device->sensors[0], sensed_water(&device->sensors[0])->orp_mv, window);
}

static bool answer(struct device *device, const struct frame *request, struct frame *reply)
{
	return request->pdu[0] == FUNCTION_READ_HOLDING && device_read(device, request, reply) &&
	       !(reply->pdu[0] & EXCEPTION_FLAG);
}

/* Start and stop are reads. The reply counts 0 bytes, and since v6.2 has two all the same. */
static bool answer_y504(struct device *device, const struct frame *request, struct frame *reply)
{
	static const uint8_t filler[2] = { 0 };
	struct y504 *probe = device->state;
	int address = word_get(&request->pdu[1]);

	if (request->pdu[0] != FUNCTION_READ_HOLDING || (address != START && address != STOP))
		return answer(device, request, reply);
	probe->started = address == START;
	reply_bytes(request, filler, device->sensors[0].model == V5_7 ? 0 : sizeof(filler), reply);
	reply->pdu[1] = 0;
	return true;
}

#define LINE .address = 1, .baud = 9600, .stop_bits = 1

const struct player yosemitech_players[] = {
	{ "yosemitech-y504", WORDS("v6.2", "v5.7"), "YL011401", LINE, .answer = answer_y504,
	  .lay_out = lay_out_y504, .poll_register = 0x2602, .state_size = sizeof(struct y504) },
	{ "yosemitech-y532", WORDS("pH"), "YL431401", LINE, .answer = answer,
	  .lay_out = lay_out_y532, .poll_register = 0x2400 },
	{ "yosemitech-y533", WORDS("ORP"), "YL001401", LINE, .answer = answer,
	  .lay_out = lay_out_y533, .poll_register = 0x2400 },
	{ 0 },
};
