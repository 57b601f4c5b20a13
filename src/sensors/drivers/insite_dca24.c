/* InsiteIG DCA-24 and Model 2000: two sensors of any type. */
#include "insite.h"

#define SLAVE_ID 0x02
#define ID_SIZE 4
#define ID_FIRST_TYPE 2
#define STATUS_NEW_SENSOR 3

enum { SERIAL_REGISTER_1 = 0x0A, SERIAL_REGISTER_2 = 0x0F };

static const struct insite_layout layout = {
	.register_count = 16,
	.watched = 1U << 0 | 1U << 3 | 1U << SERIAL_REGISTER_1 | 1U << SERIAL_REGISTER_2,
};

/* The manual does not say whether its type codes are hexadecimal. No two readings clash. */
static const struct {
	uint8_t as_hex;
	uint8_t as_decimal;
	enum insite_model model;
} types[] = {
	{ 0x00, 0, INSITE_M10 },  { 0x10, 10, INSITE_M15 }, { 0x20, 20, INSITE_M15L },
	{ 0x30, 30, INSITE_M51 }, { 0x31, 31, INSITE_M52 },
};

static enum insite_model input_model(const struct insite *board, int input)
{
	uint8_t code = board->id[ID_FIRST_TYPE + input - 1];

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (code == types[i].as_hex || code == types[i].as_decimal)
			return types[i].model;
	return INSITE_UNKNOWN;
}

static void dca24_begin(struct device *device)
{
	insite_begin(device, &layout);
}

static enum progress dca24_advance(struct device *device, const struct reply *reply)
{
	return insite_advance(device, &layout, reply);
}

static enum likeness dca24_likeness(const struct device *device)
{
	const struct insite *board = device->state;

	return board->id_size == ID_SIZE && board->id[0] == SLAVE_ID ? LIKENESS_PROVED
	                                                             : LIKENESS_NONE;
}

static void dca24_sample(const struct device *device, const struct channel_binding *binding,
                         struct sample *sample)
{
	const struct insite *board = device->state;
	enum insite_model model = input_model(board, binding->input);
	int serial = board->registers[binding->input == 1 ? SERIAL_REGISTER_1 : SERIAL_REGISTER_2];

	if (dca24_likeness(device) == LIKENESS_NONE) {
		insite_stranger(sample, "DCA-24 or Model 2000");
		return;
	}
	insite_sample(board, binding->input, model, serial, sample);
	if (insite_board_status(board, binding->input) != STATUS_NEW_SENSOR)
		return;
	if (model == INSITE_M10)
		sample_fault(sample, STATUS_NEEDS_CODES,
		             "enter the new sensor's codes at the Model 2000's keypad");
	else if (insite_is_tss(model))
		sample_fault(sample, STATUS_NEEDS_ZERO,
		             "the DCA-24 asks for a zero, which can be done only at its keypad");
}

static const struct driver driver = {
	.state_size = sizeof(struct insite),
	.begin = dca24_begin,
	.advance = dca24_advance,
	.sample = dca24_sample,
	.likeness = dca24_likeness,
};

const struct probe insite_dca24_probe = {
	.info = {
		.name = "insite-dca24",
		.title = "InsiteIG DCA-24 or Model 2000 with M10, M15, M15L, M51, M52",
		.evidence = "vendor manual, third-party code",
		.measures = MEASURE_BIT(MEASURE_DO) | MEASURE_BIT(MEASURE_TSS) |
		            MEASURE_BIT(MEASURE_PH) | MEASURE_BIT(MEASURE_ORP),
		.baud = 9600,
		.stop_bits = 1,
		.address = 1,
	},
	.driver = &driver,
	.has_thermometer = true,
	.inputs = 2,
	.typed_inputs = 2,
};
