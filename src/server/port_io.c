/* What a port does for its transports: reading, counting, and telling of trouble. */
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "aquad/base/clock.h"
#include "aquad/base/text.h"
#include "port.h"

#define RETRY_US US_PER_S

bool port_is_serial(const struct port *port)
{
	return port->settings.listen[0] == '\0';
}

void port_fail(struct port *port, const char *format, ...)
{
	char fault[sizeof(port->counters->fault)];
	va_list arguments;

	va_start(arguments, format);
	vprint_text(fault, sizeof(fault), format, arguments);
	va_end(arguments);

	if (strcmp(fault, port->counters->fault) != 0 && log_limit_allows(&port->fault_limit))
		log_error("Modbus port %s is down: %s", port->settings.entry.name, fault);
	copy_text(port->counters->fault, sizeof(port->counters->fault), fault);
	port->close(port);
	timer_arm(port->retry, clock_now_us() + RETRY_US);
}

void port_refresh(struct port *port)
{
	if (!port->noise_logged)
		port_notice(port,
		            "only noise for 20 s, so %s is opened afresh until a frame is heard; "
		            "check baud, parity and framing",
		            port->settings.serial.device);
	port->noise_logged = true;
	port->close(port);
	timer_arm(port->retry, clock_now_us());
}

ssize_t port_receive(struct port *port, int fd, struct deframer *deframer)
{
	uint8_t bytes[sizeof(deframer->bytes)];
	size_t room = deframer_room(deframer);
	/* recv() skips the file layer's checks. */
	ssize_t size = port_is_serial(port) ? read(fd, bytes, room) : recv(fd, bytes, room, 0);

	if (size > 0) {
		monitor_trace(port->server->host.monitor, port->settings.entry.name, false, bytes,
		              (size_t)size);
		deframer_feed(deframer, bytes, (size_t)size);
	}
	return size;
}

void port_count_bad_frames(struct port *port, struct deframer *deframer)
{
	port->counters->bad_frames += deframer->bad_frames;
	deframer->bad_frames = 0;
}

bool port_next_request(struct port *port, struct deframer *deframer, struct frame *request)
{
	bool found = deframer_next(deframer, request);

	port_count_bad_frames(port, deframer);
	return found;
}

void port_notice(struct port *port, const char *format, ...)
{
	char text[2 * SENTENCE_SIZE];
	va_list arguments;

	if (!log_limit_allows(&port->notice_limit))
		return;
	va_start(arguments, format);
	vprint_text(text, sizeof(text), format, arguments);
	va_end(arguments);
	log_notice("Modbus port %s: %s", port->settings.entry.name, text);
}
