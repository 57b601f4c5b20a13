#include "aquad/base/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <modbus.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

/* libmodbus would turn any other rate into 9600 without a word. */
const int serial_bauds[] = { 300,   600,   1200,  2400,   4800,   9600,
	                     19200, 38400, 57600, 115200, 230400, 0 };

static int fail(struct refusal *why, const struct serial_settings *settings, int error,
                const char *cause)
{
	refuse(why, "%s: %s", settings->device, cause ? cause : strerror(error));
	return -error;
}

/* Our own descriptor keeps the port open, so what libmodbus sets up outlasts its own. */
static int set_line(const struct serial_settings *settings, struct refusal *why)
{
	modbus_t *line = modbus_new_rtu(settings->device, settings->baud, "NEO"[settings->parity],
	                                8, settings -> stop_bits);
	int r = 0;

	if (!line)
		return fail(why, settings, errno, NULL);
	if (modbus_connect(line) < 0) {
		r = fail(why, settings, errno, "it does not take these line settings");
	} else {
		if (settings->rs485 && modbus_rtu_set_serial_mode(line, MODBUS_RTU_RS485) < 0)
			r = fail(why, settings, errno,
			         "its driver has no RS-485 direction control; set rs485 = false if "
			         "the adapter switches by itself");
		/* modbus_close() would put the old settings back. */
		close(modbus_get_socket(line));
	}
	modbus_free(line);
	return r;
}

static int prepare(int fd, const struct serial_settings *settings, struct refusal *why)
{
	struct termios mode;

	if (tcgetattr(fd, &mode) < 0)
		return fail(why, settings, errno, "not a serial port");
	if (flock(fd, LOCK_EX | LOCK_NB) < 0)
		return fail(why, settings, EBUSY, "in use by another program, bus or port");

	/* A pseudo-terminal refuses parity when nothing else changes with it. */
	mode.c_iflag &= ~(tcflag_t)INPCK;
	tcsetattr(fd, TCSANOW, &mode);

	int r = set_line(settings, why);
	if (r < 0)
		return r;

	/* With libmodbus's VMIN of 0, an idle port would read like one that has hung up. */
	if (tcgetattr(fd, &mode) < 0)
		return fail(why, settings, errno, NULL);
	mode.c_cc[VMIN] = 1;
	if (tcsetattr(fd, TCSANOW, &mode) < 0 || tcflush(fd, TCIFLUSH) < 0)
		return fail(why, settings, errno, NULL);
	return 0;
}

int serial_open(const struct serial_settings *settings, struct refusal *why)
{
	int fd = open(settings->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return fail(why, settings, errno, NULL);

	int r = prepare(fd, settings, why);
	if (r < 0) {
		close(fd);
		return r;
	}
	return fd;
}

bool serial_settings_equal(const struct serial_settings *a, const struct serial_settings *b)
{
	return strcmp(a->device, b->device) == 0 && a->baud == b->baud && a->parity == b->parity &&
	       a->stop_bits == b->stop_bits && a->rs485 == b->rs485 && a->echo == b->echo;
}

int64_t serial_time_us(const struct serial_settings *settings, size_t characters)
{
	int bits = 1 + 8 + (settings->parity != PARITY_NONE) + settings->stop_bits;

	return ((int64_t)characters * bits * US_PER_S + settings->baud - 1) / settings->baud;
}

int64_t serial_gap_us(const struct serial_settings *settings)
{
	return settings->baud > 19200 ? 1750 : (serial_time_us(settings, 7) + 1) / 2;
}
