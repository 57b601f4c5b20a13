#include "aquad/base/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <modbus.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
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

static int data_bits(const struct serial_settings *settings)
{
	return settings->data_bits == 7 ? 7 : 8;
}

/* Our own descriptor keeps the port open, so what libmodbus sets up outlasts its own. */
static int set_line(const struct serial_settings *settings, struct refusal *why)
{
	modbus_t *line = modbus_new_rtu(settings->device, settings->baud, "NEO"[settings->parity],
	                                data_bits(settings), settings -> stop_bits);
	int r = 0;

	if (!line)
		return fail(why, settings, errno, NULL);
	if (modbus_connect(line) < 0) {
		r = fail(why, settings, errno, "it does not take these line settings");
	} else {
		/* modbus_close() would put the old settings back. */
		close(modbus_get_socket(line));
	}
	modbus_free(line);
	return r;
}

static int set_direction_control(int fd, const struct serial_settings *settings,
                                 struct refusal *why)
{
	static const char unable[] =
		"its driver has no RS-485 direction control; set rs485 = false "
		"if the adapter switches by itself";
	const uint32_t levels = SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND;
	uint32_t level =
		settings->rts == RTS_LOW ? SER_RS485_RTS_AFTER_SEND : SER_RS485_RTS_ON_SEND;
	struct serial_rs485 mode = { 0 };

	if (ioctl(fd, TIOCGRS485, &mode) < 0)
		return fail(why, settings, errno, unable);
	mode.flags |= SER_RS485_ENABLED;
	if (settings->rts != RTS_AS_FOUND)
		mode.flags = (mode.flags & ~levels) | level;
	/* The kernel writes back what the driver made of it. */
	if (ioctl(fd, TIOCSRS485, &mode) < 0)
		return fail(why, settings, errno, unable);
	if (settings->rts != RTS_AS_FOUND && (mode.flags & levels) != level)
		return fail(why, settings, EINVAL,
		            "its driver cannot drive RTS the way that rs485_active_low asks");
	return 0;
}

static bool is_pseudo_terminal(int fd)
{
	struct stat status;

	if (fstat(fd, &status) < 0)
		return false;

	unsigned number = major(status.st_rdev);
	return number == PTY_SLAVE_MAJOR ||
	       (number >= UNIX98_PTY_SLAVE_MAJOR &&
	        number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT);
}

/* A driver clears what its UART cannot do, and reports success. NULL if all was kept. */
static const char *dropped_setting(const struct serial_settings *settings, tcflag_t flags)
{
	enum parity parity = flags & PARODD ? PARITY_ODD : PARITY_EVEN;

	if ((flags & PARENB ? parity : PARITY_NONE) != settings->parity)
		return "this UART drops the parity bit; use another UART, or change parity";
	if ((flags & CSTOPB ? 2 : 1) != settings->stop_bits)
		return "this UART drops the second stop bit; use another UART, or change stop_bits";
	if ((flags & CSIZE) != (data_bits(settings) == 7 ? CS7 : CS8))
		return "this UART has no such number of data bits; use another, or change "
		       "data_bits";
	return NULL;
}

static int prepare(int fd, const struct serial_settings *settings, struct refusal *why)
{
	struct termios mode;

	if (tcgetattr(fd, &mode) < 0)
		return fail(why, settings, errno, "not a serial port");
	if (flock(fd, LOCK_EX | LOCK_NB) < 0)
		return fail(why, settings, EBUSY, "in use by another program, bus or port");

	/*
	 * The C library refuses a format that the driver drops, when nothing else changes with it.
	 * libmodbus will clear this flag.
	 */
	mode.c_iflag |= IGNBRK;
	tcsetattr(fd, TCSANOW, &mode);

	int r = set_line(settings, why);
	if (r == 0 && settings->rs485)
		r = set_direction_control(fd, settings, why);
	if (r < 0)
		return r;
	if (tcgetattr(fd, &mode) < 0)
		return fail(why, settings, errno, NULL);

	/* A pseudo-terminal carries bytes, and has no format to lose. */
	const char *dropped = dropped_setting(settings, mode.c_cflag);
	if (dropped && !is_pseudo_terminal(fd))
		return fail(why, settings, EINVAL, dropped);

	/* With libmodbus's VMIN of 0, an idle port would read like one that has hung up. */
	mode.c_cc[VMIN] = 1;
	if (tcsetattr(fd, TCSANOW, &mode) < 0)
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
	       a->stop_bits == b->stop_bits && data_bits(a) == data_bits(b) &&
	       a->rs485 == b->rs485 && a->rts == b->rts && a->echo == b->echo;
}

int64_t serial_time_us(const struct serial_settings *settings, size_t characters)
{
	int bits =
		1 + data_bits(settings) + (settings->parity != PARITY_NONE) + settings->stop_bits;

	return ((int64_t)characters * bits * US_PER_S + settings->baud - 1) / settings->baud;
}

int64_t serial_gap_us(const struct serial_settings *settings)
{
	return settings->baud > 19200 ? 1750 : (serial_time_us(settings, 7) + 1) / 2;
}
