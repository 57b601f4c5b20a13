/* InsiteIG Model 4000: two DO or TSS sensors, of which it names only the first. */
#include "aquad/modbus/words.h"
#include "insite.h"
#include "insite_filters.h"

#define RATED_MAX_M15_MG_L 30000
#define CALIBRATION_TIMEOUT_US (2 * US_PER_S)

enum { ZERO_REGISTER = 0x18, DEFAULT_REGISTER = 0x1B, SECOND_INPUT_OFFSET = 0x14 };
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
	struct filters filters;
};

static enum insite_model binding_model(const struct insite *board,
                                       const struct channel_binding *binding)
{
	uint8_t code = board->id[ID_TYPE];

	if (binding->input == 1)
		return code < ARRAY_SIZE(types) ? types[code] : INSITE_UNKNOWN;
	if (binding->measure != MEASURE_TSS)
		return INSITE_M10;
	return binding->low_range ? INSITE_M15L : INSITE_M15;
}

static enum likeness m4000_likeness(const struct device *device)
{
	const struct insite *board = device->state;

	return board->id_size == INSITE_ID_SIZE ? LIKENESS_PROVED : LIKENESS_NONE;
}

static void m4000_begin(struct device *device)
{
	struct m4000 *m4000 = device->state;

	filters_begin(&m4000->filters, device);
	insite_begin(device, &layout);
}

static enum progress m4000_advance(struct device *device, const struct reply *reply)
{
	struct m4000 *m4000 = device->state;
	uint8_t function = device->request.frame.pdu[0];

	if (function == FUNCTION_READ_HOLDING || function == FUNCTION_WRITE_REGISTER)
		return filters_advance(&m4000->filters, device, reply);

	enum progress progress = insite_advance(device, &layout, reply);
	if (progress != POLL_DONE || device->scanning || m4000_likeness(device) == LIKENESS_NONE)
		return progress;
	return filters_ask(&m4000->filters, device);
}

static void m4000_sample(const struct device *device, const struct channel_binding *binding,
                         struct sample *sample)
{
	const struct m4000 *m4000 = device->state;
	const struct insite *board = &m4000->board;
	enum insite_model model = binding_model(board, binding);
	uint16_t status = insite_board_status(board, binding->input);

	if (m4000_likeness(device) == LIKENESS_NONE) {
		insite_stranger(sample, "Model 4000");
		return;
	}
	insite_sample(board, binding->input, model,
	              binding->input == 1 ? word_get(board->id + ID_SERIAL) : NONE, sample);
	sample->dampened_us = filters_dampening_us(&m4000->filters, binding->input);
	sample->board_resets = true;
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

static bool m4000_pass_on(const struct device *device, const struct channel_binding *binding,
                          enum procedure procedure, struct request *request, struct refusal *why)
{
	enum insite_model model = binding_model(device->state, binding);
	uint16_t address = procedure == PROCEDURE_ZERO ? ZERO_REGISTER : DEFAULT_REGISTER;

	if (procedure != PROCEDURE_ZERO && procedure != PROCEDURE_DEFAULT &&
	    procedure != PROCEDURE_DEFAULT_SPAN)
		return refuse(why, "\"%s\" is not passed on", procedure_names[procedure]);
	if (m4000_likeness(device) == LIKENESS_NONE || model == INSITE_UNKNOWN)
		return refuse(why, "it has no known sensor on input %d", binding->input);
	/* On an M10 the zero's register would calibrate the oxygen reading to nothing. */
	if (procedure != PROCEDURE_DEFAULT && !insite_is_tss(model))
		return refuse(why, "it has no TSS sensor on input %d", binding->input);
	if (binding->input == 2)
		address += SECOND_INPUT_OFFSET;
	*request = (struct request){
		.frame = frame_request(device->node.address, FUNCTION_WRITE_REGISTER, address, 0),
		.timeout_us = CALIBRATION_TIMEOUT_US,
	};
	return true;
}

static const struct driver driver = {
	.state_size = sizeof(struct m4000),
	.begin = m4000_begin,
	.advance = m4000_advance,
	.sample = m4000_sample,
	.likeness = m4000_likeness,
	.pass_on = m4000_pass_on,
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
