/* InsiteIG Model 4000: two DO or TSS sensors, of which it names only the first. */
#include <stdio.h>

#include "aquad/modbus/words.h"
#include "insite.h"

#define MAINS_REGISTER 0x0F
#define RATED_MAX_M15_MG_L 30000
#define ZERO_TIMEOUT_US (2 * US_PER_S)

enum { ZERO_REGISTER_1 = 0x18, ZERO_REGISTER_2 = 0x2C };
enum { ID_TYPE = 2, ID_SERIAL = 4 };
enum { STATUS_NEW_SENSOR = 3, STATUS_ZERO_WRONG = 4 };

static const struct insite_layout layout = { 6, 1U << 0 | 1U << 3 };

static const enum insite_model types[] = {
	[0x0A] = INSITE_M10,
	[0x0F] = INSITE_M15,
	[0x10] = INSITE_M15L,
};

struct m4000 {
	struct insite board;
	int checked_hz; /* the mains frequency last passed on; 0 when that is due again */
};

static enum insite_model binding_model(const struct insite *board,
                                       const struct channel_binding *binding)
{
	uint8_t code = board->id[ID_TYPE];

	if (binding->input == 1)
		return code < ARRAY_SIZE(types) ? types[code] : INSITE_UNKNOWN;
	return binding->measure == MEASURE_TSS ? INSITE_M15 : INSITE_M10;
}

static enum likeness m4000_likeness(const struct device *device)
{
	const struct insite *board = device->state;

	return board->id_size == INSITE_ID_SIZE ? LIKENESS_PROVED : LIKENESS_NONE;
}

static void m4000_begin(struct device *device)
{
	struct m4000 *m4000 = device->state;

	if (device->identity_due)
		m4000->checked_hz = 0;
	insite_begin(device, &layout);
}

/* The filter is written only when it differs, to spare the board's memory. */
static enum progress pass_mains_on(struct device *device, const struct reply *reply)
{
	const struct m4000 *m4000 = device->state;
	uint16_t wanted = m4000->checked_hz == 60;

	if (reply->kind != REPLY_GOOD) {
		snprintf(device->warning, sizeof(device->warning),
		         "mains_hz was not passed on to the board: %s", reply->cause);
		return POLL_DONE;
	}
	if (reply->frame.pdu[0] == FUNCTION_READ_HOLDING && word_get(reply_data(reply)) != wanted)
		return device_ask(device, FUNCTION_WRITE_REGISTER, MAINS_REGISTER, wanted);
	device->warning[0] = '\0';
	return POLL_DONE;
}

static enum progress m4000_advance(struct device *device, const struct reply *reply)
{
	struct m4000 *m4000 = device->state;
	uint8_t function = device->request.frame.pdu[0];

	if (function == FUNCTION_READ_HOLDING || function == FUNCTION_WRITE_REGISTER)
		return pass_mains_on(device, reply);

	enum progress progress = insite_advance(device, &layout, reply);
	if (progress != POLL_DONE || device->scanning || m4000_likeness(device) == LIKENESS_NONE ||
	    m4000->checked_hz == device->settings.mains_hz)
		return progress;
	m4000->checked_hz = device->settings.mains_hz;
	return device_ask(device, FUNCTION_READ_HOLDING, MAINS_REGISTER, 1);
}

static void m4000_sample(const struct device *device, const struct channel_binding *binding,
                         struct sample *sample)
{
	const struct insite *board = device->state;
	enum insite_model model = binding_model(board, binding);
	uint16_t status = insite_board_status(board, binding->input);

	if (m4000_likeness(device) == LIKENESS_NONE) {
		insite_stranger(sample, "Model 4000");
		return;
	}
	insite_sample(board, binding->input, model,
	              binding->input == 1 ? word_get(board->id + ID_SERIAL) : NONE, sample);
	if (!insite_is_tss(model))
		return;
	sample->board_zeroes = true;
	if (model == INSITE_M15)
		sample->rated_max = RATED_MAX_M15_MG_L;
	if (status == STATUS_NEW_SENSOR)
		sample_fault(sample, STATUS_NEEDS_ZERO, "the board has no zero for this sensor");
	if (status == STATUS_ZERO_WRONG)
		sample_fault(sample, STATUS_BAD_ZERO, "the board finds its zero wrong");
}

static bool m4000_zero(const struct device *device, const struct channel_binding *binding,
                       struct request *request, struct refusal *why)
{
	uint16_t address = binding->input == 1 ? ZERO_REGISTER_1 : ZERO_REGISTER_2;

	/* On an M10 the same register would calibrate the oxygen reading to nothing. */
	if (m4000_likeness(device) == LIKENESS_NONE ||
	    !insite_is_tss(binding_model(device->state, binding)))
		return refuse(why, "it has no TSS sensor on input %d", binding->input);
	*request = (struct request){
		.frame = frame_request(device->node.address, FUNCTION_WRITE_REGISTER, address, 0),
		.timeout_us = ZERO_TIMEOUT_US,
	};
	return true;
}

static const struct driver driver = {
	.state_size = sizeof(struct m4000),
	.begin = m4000_begin,
	.advance = m4000_advance,
	.sample = m4000_sample,
	.likeness = m4000_likeness,
	.zero = m4000_zero,
};

const struct probe insite_4000_probe = {
	.info = {
		.name = "insite-4000",
		.title = "InsiteIG Model 4000 with M10, M15, M15L",
		.evidence = "vendor manual",
		.measures = MEASURE_BIT(MEASURE_DO) | MEASURE_BIT(MEASURE_TSS),
		.baud = 9600,
		.stop_bits = 1,
		.address = 1,
	},
	.driver = &driver,
	.has_thermometer = true,
	.inputs = 2,
	.typed_inputs = 1,
};
