/* The maintenance port's two registers, which set up the unit that plays the auxiliary port. */
#include "m4000.h"

static const struct format {
	enum framing framing;
	int baud;
	enum parity parity;
} formats[M4000_FORMAT_COUNT] = {
	{ FRAMING_RTU, 9600, PARITY_EVEN },   { FRAMING_RTU, 9600, PARITY_NONE },
	{ FRAMING_RTU, 4800, PARITY_EVEN },   { FRAMING_RTU, 4800, PARITY_NONE },
	{ FRAMING_RTU, 2400, PARITY_EVEN },   { FRAMING_RTU, 2400, PARITY_NONE },
	{ FRAMING_ASCII, 9600, PARITY_EVEN }, { FRAMING_ASCII, 9600, PARITY_NONE },
	{ FRAMING_ASCII, 4800, PARITY_EVEN }, { FRAMING_ASCII, 4800, PARITY_NONE },
	{ FRAMING_ASCII, 2400, PARITY_EVEN }, { FRAMING_ASCII, 2400, PARITY_NONE },
};

static const struct conf_unit *auxiliary_unit(const struct view *view)
{
	return view->unit->auxiliary == NONE ? NULL : &view->conf->units[view->unit->auxiliary];
}

/* Never the port that the request came by: a change there would cut off its own reply. */
static const struct conf_port *auxiliary_port(const struct view *view)
{
	const struct conf_unit *unit = auxiliary_unit(view);

	for (int i = 0; unit && i < unit->ports.count; i++) {
		const struct conf_port *port = &view->conf->ports[unit->ports.items[i]];

		if (port->serial.device[0] != '\0' && unit->ports.items[i] != view->port)
			return port;
	}
	return NULL;
}

double m4000_read_address(const struct row_ref *at)
{
	const struct conf_unit *unit = auxiliary_unit(at->view);

	return unit ? unit->address : 0;
}

enum exception m4000_set_address(const struct row_ref *at, double value,
                                 struct write_actions *actions)
{
	const struct conf_unit *unit = auxiliary_unit(at->view);

	if (!unit)
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "the unit names no auxiliary");
	return write_actions_set(actions, &unit->entry, "address", "%g", value);
}

double m4000_read_format(const struct row_ref *at)
{
	const struct conf_port *port = auxiliary_port(at->view);

	for (int code = 0; port && code < M4000_FORMAT_COUNT; code++) {
		const struct format *format = &formats[code];

		if (port->framing == format->framing && port->serial.baud == format->baud &&
		    port->serial.parity == format->parity && port->serial.stop_bits == 1 &&
		    port->serial.data_bits != 7)
			return code;
	}
	return UINT16_MAX;
}

enum exception m4000_set_format(const struct row_ref *at, double value,
                                struct write_actions *actions)
{
	const struct conf_port *port = auxiliary_port(at->view);
	const struct format *format = &formats[(int)value];

	if (!port)
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "the unit has no auxiliary on another serial port");
	write_actions_set(actions, &port->entry, "framing", "%s", framing_names[format->framing]);
	write_actions_set(actions, &port->entry, "baud", "%d", format->baud);
	write_actions_set(actions, &port->entry, "parity", "%s", parity_names[format->parity]);
	if (port->serial.data_bits == 7)
		write_actions_set(actions, &port->entry, "data_bits", "8");
	return write_actions_set(actions, &port->entry, "stop_bits", "1");
}
