/* InsiteIG DCA-24. */
#include "insite.h"

#define SLAVE_ID 0x02

static const struct row coils[] = {
	{ 0, 1, RELAY, BIT, "on", read_relay, NULL, "1 while the relay is energised." },
};

static const struct row inputs[] = {
	{ 0x00, 3, CHANNEL, UINT16, "status", insite_status, NULL,
	  "0 normal, 1 not responding, 2 sensor error, 3 needs a zero." },
	{ 0x01, 3, CHANNEL, UINT16, "primary", insite_primary, NULL, INSITE_PRIMARY_MEANING },
	{ 0x02, 3, CHANNEL, UINT16, "secondary", insite_temperature, NULL,
	  "Temperature in 0.1 °C; 0 if there is none." },
	{ 0x0A, 5, CHANNEL, UINT16, "serial", insite_serial_digits, NULL,
	  "The last four digits of the sensor's serial number." },
};

static const struct row holding[] = {
	{ INSITE_CLEAN_REGISTER, 0, UNIT, UINT16, "demand_clean", NULL, demand_clean,
	  "Any value starts a cleaning cycle." },
};

static size_t report_id(const struct view *view, uint8_t *data)
{
	static const uint8_t types[] = {
		[INSITE_M10] = 0x00, [INSITE_M15] = 0x10, [INSITE_M15L] = 0x20,
		[INSITE_M51] = 0x30, [INSITE_M52] = 0x31, [INSITE_NONE] = 0x63,
	};

	data[0] = SLAVE_ID;
	data[1] = INSITE_RUNNING;
	data[2] = types[insite_sensor(view_channel(view, 0))];
	data[3] = types[insite_sensor(view_channel(view, 1))];
	return 4;
}

const struct register_map dca24_map = {
	.title = "InsiteIG DCA-24",
	.functions = SERVES(1) | SERVES(4) | SERVES(6) | SERVES(17),
	.room = { [CHANNEL] = 2, [RELAY] = 4 },
	.tables[COILS] = TABLE(coils, 4),
	.tables[INPUT_REGISTERS] = TABLE(inputs, 0x10),
	.tables[HOLDING_REGISTERS] = TABLE(holding, INSITE_CLEAN_REGISTER + 1),
	.report_id = report_id,
	.report_id_meaning = "Four bytes: 02, FF, and each channel's type in hex: 00 DO, 10 TSS, "
			     "20 low-range TSS, 30 pH, 31 ORP, 63 not used.",
};
