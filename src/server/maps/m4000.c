/* InsiteIG Model 4000: its auxiliary port, and its maintenance port with two registers more. */
#include <string.h>

#include "../identity.h"
#include "aquad/modbus/words.h"
#include "m4000.h"

#define REPORT_ID_SIZE 10

static enum exception ignore(const struct row_ref *at, double value, struct write_actions *actions)
{
	return EXCEPTION_NONE;
}

static const struct row coils[] = {
	{ 0, 1, RELAY, BIT, "on", read_relay, m4000_force_relay,
	  "1 while the relay is energised. A write needs relay_control." },
};

static const struct row inputs[] = {
	{ 0x00, 3, CHANNEL, UINT16, "status", insite_status, NULL,
	  "0 normal, 1 not responding, 2 sensor error, 3 needs a zero, 4 bad zero." },
	{ 0x01, 3, CHANNEL, UINT16, "primary", insite_primary, NULL, INSITE_PRIMARY_MEANING },
	{ 0x02, 3, CHANNEL, UINT16, "secondary", insite_temperature, NULL,
	  "Temperature in 0.1 °C; 0 if there is none." },
};

#define FACTORY(address)                                                                           \
	{                                                                                          \
		address, 0, UNIT, UINT16, "factory_" #address, NULL, ignore,                       \
			"Reserved. A write is acknowledged and ignored."                           \
	}

static const struct row holding[] = {
	{ 0x00, 1, OUTPUT, UINT16, "level", m4000_read_level, m4000_drive,
	  "Thousandths of the range. A write needs analog_control.", 0, M4000_FULL_SCALE },
	{ 0x02, 0, UNIT, UINT16, "demand_clean", NULL, demand_clean,
	  "Any value starts a cleaning cycle." },
	{ 0x03, 0, CLEANING, UINT16, "jet", m4000_read_jet, m4000_set_jet, "In seconds.", 1, 90 },
	{ 0x04, 0, CLEANING, UINT16, "interval", m4000_read_interval, m4000_set_interval,
	  "In minutes, at least 5; or 0 to clean on demand only.", 0, 240 },
	{ 0x05, 0, CLEANING, UINT16, "recovery", m4000_read_recovery, m4000_set_recovery,
	  "In minutes. Less than the interval. The "
	  "next cycle waits for 30 s of live readings.",
	  1, 239 },
	{ 0x06, 3, OUTPUT, UINT16, "max", m4000_read_max, m4000_set_max,
	  "Full scale, in the units of the source's own register." },
	{ 0x07, 3, OUTPUT, UINT16, "min", m4000_read_min, m4000_set_min,
	  "The bottom of the scale, in the units of the source's own register." },
	{ 0x08, 3, OUTPUT, UINT16, "fail_mode", m4000_read_fail_mode, m4000_set_fail_mode,
	  "0 low, 1 full scale, 2 no change, 3 the other channel's temperature.", 0, 3 },
	{ 0x0C, 1, CHANNEL, UINT16, "dampening", m4000_read_dampening, m4000_set_dampening,
	  "In seconds, a multiple of 4.", 4, 32 },
	{ 0x0F, 0, UNIT, UINT16, "mains", m4000_read_mains, m4000_set_mains,
	  "The mains filter: 0 for 50 Hz, 1 for 60 Hz.", 0, 1 },
	{ 0x10, 0, UNIT, UINT16, "relay_control", m4000_read_relay_control, m4000_set_relay_control,
	  "0: the cleaning program drives the relays. 1: Modbus does.", 0, 1 },
	{ 0x11, 0, UNIT, UINT16, "analog_control", m4000_read_analog_control,
	  m4000_set_analog_control, "0: the readings drive the outputs. 1: Modbus does.", 0, 1 },
	FACTORY(0x13),
	FACTORY(0x14),
	FACTORY(0x15),
	FACTORY(0x16),
	{ 0x18, 0x14, CHANNEL, UINT16, "reference_or_zero", NULL, m4000_reference_or_zero,
	  "DO: calibrates to this reference, in 0.01 mg/L. TSS: any value takes a zero." },
	{ 0x19, 0x14, CHANNEL, UINT16, "slope_or_span", NULL, m4000_slope_or_span,
	  "DO: sets the slope by this value, in 0.01 mg/L. TSS: the lab's mg/L for the snapshot." },
	{ 0x1A, 0x14, CHANNEL, UINT16, "snapshot", NULL, m4000_snapshot,
	  "TSS: any value takes a snapshot." },
	{ 0x1B, 0x14, CHANNEL, UINT16, "default", NULL, m4000_default,
	  "Any value restores the factory's DO calibration, or its TSS span." },
	{ 0x1C, 0x14, OUTPUT, INT16, "trim", m4000_read_trim, m4000_set_trim,
	  "Added at the top of the range: mV of 0-1 V, or thousandths of a current range." },
	FACTORY(0x27),
	FACTORY(0x28),
	FACTORY(0x29),
	FACTORY(0x2A),
	/* These lie past the end of the auxiliary port's table. */
	{ 0x3B, 0, UNIT, UINT16, "auxiliary_address", m4000_read_address, m4000_set_address,
	  "The address of the auxiliary unit.", 1, 247 },
	{ 0x3C, 0, UNIT, UINT16, "auxiliary_format", m4000_read_format, m4000_set_format,
	  "Its serial port. 0, 2, 4: RTU at 9600, 4800, 2400 baud with even parity. Add 1 for no "
	  "parity and 6 for ASCII. Any other format reads 65535.",
	  0, M4000_FORMAT_COUNT - 1 },
};

static size_t report_id(const struct view *view, uint8_t *data)
{
	static const uint8_t types[INSITE_M52 + 1] = {
		[INSITE_M10] = 0x0A,
		[INSITE_M15] = 0x0F,
		[INSITE_M15L] = 0x10,
	};
	const struct channel_state *channel = view_channel(view, 0);

	memset(data, 0, REPORT_ID_SIZE);
	word_put(data, identity_version());
	data[2] = types[insite_sensor(channel)];
	word_put(data + 4, insite_serial(channel));
	return REPORT_ID_SIZE;
}

#define MODEL_4000(name, holding_size, its_line)                                                   \
	{                                                                                          \
		.title = (name), .line = (its_line),                                               \
		.functions = SERVES(1) | SERVES(3) | SERVES(4) | SERVES(5) | SERVES(6) |           \
		             SERVES(16) | SERVES(17),                                              \
		.room = { [CHANNEL] = 2, [RELAY] = 2, [OUTPUT] = 2 },                              \
		.tables[COILS] = TABLE(coils, 2), .tables[INPUT_REGISTERS] = TABLE(inputs, 0x35),  \
		.tables[HOLDING_REGISTERS] = TABLE(holding, holding_size), .report_id = report_id, \
		.report_id_meaning = "Ten bytes: aquad's major and minor version; channel 1's "    \
				     "type in hex (0A DO, "                                        \
				     "0F TSS, 10 low-range TSS, else 00); 00; its serial number "  \
				     "as a word; four "                                            \
				     "zeros.",                                                     \
	}

const struct register_map m4000_map = MODEL_4000(
	"InsiteIG Model 4000", 0x31, "The analyzer's auxiliary port (J3) speaks RTU or ASCII.");
const struct register_map m4000_maintenance_map = MODEL_4000(
	"InsiteIG Model 4000, maintenance port", 0x3D,
	"The analyzer's maintenance port (J2) speaks only ASCII, at 9600 8N1 and address 1. "
	"To stand in for it, give the port `framing = \"ascii\"`.");
