/* InsiteIG Model 1000. */
#include "insite.h"

#define SLAVE_ID 0x00

static const struct row coils[] = {
	{ 0, 1, RELAY, BIT, "on", read_relay, NULL, "1 while the relay is energised." },
};

static const struct row inputs[] = {
	{ 0, 0, CHANNEL, UINT16, "status", insite_status, NULL,
	  "0 normal, 1 not responding, 2 sensor error, 3 needs new sensor codes." },
	{ 1, 0, CHANNEL, UINT16, "primary", insite_primary, NULL, INSITE_PRIMARY_MEANING },
	{ 2, 0, CHANNEL, UINT16, "temperature", insite_temperature, NULL, "In 0.1 °C." },
	{ 7, 0, CHANNEL, UINT16, "serial", insite_serial_digits, NULL,
	  "The last four digits of the sensor's serial number." },
};

static const struct row holding[] = {
	{ INSITE_CLEAN_REGISTER, 0, UNIT, UINT16, "demand_clean", NULL, demand_clean,
	  "Any value starts a cleaning cycle." },
};

static size_t report_id(const struct view *view, uint8_t *data)
{
	data[0] = SLAVE_ID;
	data[1] = INSITE_RUNNING;
	return 2;
}

const struct register_map m1000_map = {
	.title = "InsiteIG Model 1000",
	.functions = SERVES(1) | SERVES(4) | SERVES(6) | SERVES(17),
	.room = { [CHANNEL] = 1, [RELAY] = 4 },
	.tables[COILS] = TABLE(coils, 4),
	.tables[INPUT_REGISTERS] = TABLE(inputs, 8),
	.tables[HOLDING_REGISTERS] = TABLE(holding, INSITE_CLEAN_REGISTER + 1),
	.report_id = report_id,
	.report_id_meaning = "Two bytes: 00, FF.",
};
