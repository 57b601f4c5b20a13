/* InsiteIG Model 1000: one M10. */
#include "insite.h"

#define SERIAL_REGISTER 7
#define SLAVE_ID 0x00
#define ID_SIZE 2
#define STATUS_CODES_NEEDED 3
#define RATED_MAX_MG_L 25

static const struct insite_layout layout = { 8, 1U << 0 | 1U << SERIAL_REGISTER };

static void m1000_begin(struct device *device)
{
	insite_begin(device, &layout);
}

static enum progress m1000_advance(struct device *device, const struct reply *reply)
{
	return insite_advance(device, &layout, reply);
}

static enum likeness m1000_likeness(const struct device *device)
{
	const struct insite *board = device->state;

	return board->id_size == ID_SIZE && board->id[0] == SLAVE_ID ? LIKENESS_PROVED
	                                                             : LIKENESS_NONE;
}

static void m1000_sample(const struct device *device, const struct channel_binding *binding,
                         struct sample *sample)
{
	const struct insite *board = device->state;

	if (m1000_likeness(device) == LIKENESS_NONE) {
		insite_stranger(sample, "Model 1000");
		return;
	}
	insite_sample(board, 1, INSITE_M10, board->registers[SERIAL_REGISTER], sample);
	sample->rated_max = RATED_MAX_MG_L;
	if (insite_board_status(board, 1) == STATUS_CODES_NEEDED)
		sample_fault(sample, STATUS_NEEDS_CODES,
		             "enter the new sensor's codes at the Model 1000's keypad");
}

static const struct driver driver = {
	.state_size = sizeof(struct insite),
	.begin = m1000_begin,
	.advance = m1000_advance,
	.sample = m1000_sample,
	.likeness = m1000_likeness,
};

const struct probe insite_1000_probe = {
	.info = {
		.name = "insite-1000",
		.title = "InsiteIG Model 1000 with an M10",
		.evidence = "vendor manual",
		.measures = MEASURE_BIT(MEASURE_DO),
		.baud = 9600,
		.stop_bits = 1,
		.address = 1,
	},
	.driver = &driver,
	.has_thermometer = true,
	.inputs = 1,
	.typed_inputs = 1,
};
