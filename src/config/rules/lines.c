/* Buses, ports and the web panel: each needs a device or an address of its own. */
#include <netinet/in.h>
#include <string.h>

#include "rules.h"

struct endpoint {
	struct in6_addr host; /* IPv4 is kept as IPv4-mapped IPv6 */
	in_port_t port;
};

static struct endpoint endpoint_of(const char *listen)
{
	union {
		struct sockaddr_storage any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} address = { 0 };

	net_address_parse(listen, &address.any);
	if (address.any.ss_family == AF_INET6)
		return (struct endpoint){ address.v6.sin6_addr, address.v6.sin6_port };

	struct endpoint endpoint = { .port = address.v4.sin_port };
	endpoint.host.s6_addr32[2] = htonl(0xffff);
	endpoint.host.s6_addr32[3] = address.v4.sin_addr.s_addr;
	return endpoint;
}

/* "[::]" covers every address, and "0.0.0.0" every IPv4 one. */
static bool covers(const struct in6_addr *a, const struct in6_addr *b)
{
	return IN6_ARE_ADDR_EQUAL(a, b) || IN6_IS_ADDR_UNSPECIFIED(a) ||
	       (IN6_IS_ADDR_V4MAPPED(a) && IN6_IS_ADDR_V4MAPPED(b) && a->s6_addr32[3] == 0);
}

/* Against the first `port_count` ports. */
static void check_listen(struct review review, const char *listen, int port_count)
{
	struct endpoint ours = endpoint_of(listen);

	for (int i = 0; i < port_count; i++) {
		const struct conf_port *other = &review.conf->ports[i];
		if (!other->listen[0])
			continue;

		struct endpoint theirs = endpoint_of(other->listen);
		if (ours.port == theirs.port &&
		    (covers(&ours.host, &theirs.host) || covers(&theirs.host, &ours.host))) {
			review_error(review, "listen",
			             "modbus_ports.%s already listens on \"%s\"; use another port "
			             "number",
			             other->entry.name, other->listen);
			return;
		}
	}
}

void resolve_bus(struct conf *conf, int index, struct report *report)
{
	review_unique((struct review){ conf, &conf->buses[index].entry, report }, index, "device");
}

static void check_serial_port(struct review review, int index)
{
	const char *device = review.conf->ports[index].serial.device;

	review_unique(review, index, "device");
	review_unused(review, KEYS("allow"), "on a serial port");
	for (int i = 0; i < review.conf->bus_count; i++)
		if (strcmp(review.conf->buses[i].serial.device, device) == 0)
			review_error(review, "device",
			             "\"%s\" is already used by buses.%s; a line has one master, "
			             "so give "
			             "the port its own",
			             device, review.conf->buses[i].entry.name);
}

static bool has_unit(const struct conf *conf, int port)
{
	for (int i = 0; i < conf->unit_count; i++)
		if (index_list_has(&conf->units[i].ports, port))
			return true;
	return false;
}

void resolve_port(struct conf *conf, int index, struct report *report)
{
	struct conf_port *port = &conf->ports[index];
	struct review review = { conf, &port->entry, report };

	if (!conf_given(review.entry, "framing"))
		port->framing = port->listen[0] ? FRAMING_MBAP : FRAMING_RTU;

	if (port->listen[0] && port->serial.device[0]) {
		review_error(review, "device", "listen is set too; make two ports, one for each");
	} else if (port->listen[0]) {
		check_listen(review, port->listen, index);
		review_unused(review, KEYS("baud", "parity", "stop_bits", "rs485", "echo"),
		              "on a TCP port");
	} else if (port->serial.device[0]) {
		check_serial_port(review, index);
	} else if (!any_refused(review.entry, KEYS("listen", "device"))) {
		review_error(review, NULL,
		             "leads nowhere; add listen = \"0.0.0.0:502\"; or a serial device");
	}
	if (!has_unit(conf, index))
		review_warning(review, NULL,
		               "no unit answers on this port; add one to modbus_units");
}

void resolve_web(struct conf *conf, int index, struct report *report)
{
	struct review review = { conf, &conf->web.entry, report };

	if (conf->web.listen[0])
		check_listen(review, conf->web.listen, conf->port_count);
	else
		review_unused(review, KEYS("allow", "hosts"), "without listen");
}
