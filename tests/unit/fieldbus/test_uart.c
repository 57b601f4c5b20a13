/*
 * Setting up a UART whose driver falls short, or hangs. The master side of a new pseudo-terminal
 * stands in for it: the kernel drops parity and 7 bits there, as it does on a small UART. The rest
 * of the driver is played by wrapped system calls.
 */
#include <linux/serial.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "../assertions.h"
#include "aquad/base/clock.h"
#include "aquad/base/serial_opener.h"

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#define RUN_UNTIL(condition)                                                                       \
	for (int64_t limit_us = clock_now_us() + 30 * US_PER_S; !(condition);) {                   \
		assert_true(clock_now_us() < limit_us);                                            \
		sd_event_run(event_loop, US_PER_MS);                                               \
	}

static struct serial_settings settings;
static sd_event *event_loop;
static struct refusal why;
static int opened_fd;

static struct serial_rs485 rs485;
static bool only_high;
static atomic_bool set_up_hangs;
static atomic_int hanging_fd; /* its close hangs */
static atomic_int set_ups;
static atomic_int last_fd;
static atomic_bool last_is_closed;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
int __real_close(int fd);
int __real_tcgetattr(int fd, struct termios *mode);
int __wrap_close(int fd);
int __wrap_flock(int fd, int operation);
int __wrap_ioctl(int fd, unsigned long request, struct serial_rs485 *mode);
int __wrap_tcgetattr(int fd, struct termios *mode);

int __wrap_close(int fd)
{
	while (fd == hanging_fd)
		usleep(1000);
	if (fd == last_fd)
		last_is_closed = true;
	return __real_close(fd);
}

int __wrap_flock(int fd, int operation)
{
	last_fd = fd;
	last_is_closed = false;
	set_ups++;
	while (set_up_hangs)
		usleep(1000);
	return 0;
}

int __wrap_ioctl(int fd, unsigned long request, struct serial_rs485 *mode)
{
	if (request == TIOCSRS485)
		rs485 = *mode;
	if (only_high)
		rs485.flags = (rs485.flags & ~SER_RS485_RTS_AFTER_SEND) | SER_RS485_RTS_ON_SEND;
	*mode = rs485;
	return 0;
}

int __wrap_tcgetattr(int fd, struct termios *mode)
{
	int r = __real_tcgetattr(fd, mode);

	mode->c_cflag &= ~(tcflag_t)CSTOPB;
	return r;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static int set_up(void **state)
{
	settings = (struct serial_settings){ "/dev/ptmx", 9600, PARITY_NONE, 1 };
	why = (struct refusal){ "" };
	opened_fd = -1;
	hanging_fd = -1;
	last_fd = -1;
	set_ups = 0;
	only_high = false;
	return sd_event_new(&event_loop);
}

static int tear_down(void **state)
{
	sd_event_unref(event_loop);
	return 0;
}

static void assert_opens(void)
{
	int fd = serial_open(&settings, &why);

	assert_true(fd >= 0);
	close(fd);
}

static void assert_refused(const char *cause)
{
	assert_true(serial_open(&settings, &why) < 0);
	assert_non_null(strstr(why.text, cause));
}

static void a_format_that_is_dropped_is_named(void **state)
{
	assert_opens();
	settings.data_bits = 7;
	assert_refused("data_bits");
	settings.stop_bits = 2;
	assert_refused("drops the second stop bit");
	settings.parity = PARITY_EVEN;
	assert_refused("drops the parity bit");
}

static void the_direction_pin_keeps_its_level_unless_one_is_given(void **state)
{
	rs485 = (struct serial_rs485){ SER_RS485_RTS_AFTER_SEND, .delay_rts_after_send = 2 };
	settings.rs485 = true;
	assert_opens();
	assert_int_equal(rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_AFTER_SEND);

	settings.rts = RTS_HIGH;
	assert_opens();
	assert_int_equal(rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);

	settings.rts = RTS_LOW;
	assert_opens();
	assert_int_equal(rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_AFTER_SEND);
	assert_int_equal(rs485.delay_rts_after_send, 2);

	only_high = true;
	assert_refused("rs485_active_low");
}

static void on_opened(void *userdata, int fd, const char *cause)
{
	opened_fd = fd;
	refuse(&why, "%s", cause);
}

static struct serial_opener *start_opening(void)
{
	struct serial_opener *opener = serial_opener_new(event_loop, on_opened, NULL);

	serial_opener_start(opener, &settings);
	return opener;
}

static void a_close_that_hangs_delays_only_the_next_open(void **state)
{
	hanging_fd = serial_open(&settings, &why);
	serial_close(hanging_fd);

	struct serial_opener *opener = start_opening();
	RUN_UNTIL(strstr(why.text, "hangs"));
	assert_int_equal(set_ups, 1);

	hanging_fd = -1;
	RUN_UNTIL(opened_fd >= 0);
	close(opened_fd);
	serial_opener_free(opener);
}

static void an_open_that_hangs_can_be_left_behind(void **state)
{
	set_up_hangs = true;

	struct serial_opener *opener = start_opening();
	RUN_UNTIL(set_ups == 1);
	serial_opener_free(opener);
	assert_false(last_is_closed);

	set_up_hangs = false;
	RUN_UNTIL(last_is_closed);
	assert_int_equal(opened_fd, -1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_format_that_is_dropped_is_named),
		TEST(the_direction_pin_keeps_its_level_unless_one_is_given),
		TEST(a_close_that_hangs_delays_only_the_next_open),
		TEST(an_open_that_hangs_can_be_left_behind),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
