/* Writes that wait for a slow disk, on a real socket and a real pseudo-terminal. */
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <unistd.h>

#include "../modbus/hex.h"
#include "aquad/base/clock.h"
#include "aquad/server/server.h"
#include "plant.h"

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#define SET_DAMPENING "06 00 0C 00 20"
#define READ_STATUS "04 00 00 00 01"
#define STATUS_REPLY "04 02 00 01"
#define M4000_ADDRESS 3

enum { LAN, SCADA };

static struct {
	struct test_plant *plant;
	sd_event *event_loop;
	struct server *server;
	int terminal;
	int reservation;
	struct sockaddr_in address;
	write_done_fn *done; /* of the write that is being saved */
	void *token;
} rig;

#define RUN_UNTIL(condition)                                                                       \
	for (int64_t limit_us = clock_now_us() + 30 * US_PER_S; !(condition);) {                   \
		assert_true(clock_now_us() < limit_us);                                            \
		sd_event_run(rig.event_loop, US_PER_MS);                                           \
	}

static void take_actions(void *userdata, const char *door, const struct write_action *actions,
                         size_t count, write_done_fn *done, void *token)
{
	assert_null(rig.done);
	rig.done = done;
	rig.token = token;
}

static void finish_saving(enum write_outcome outcome)
{
	rig.done(outcome, rig.token);
	rig.done = NULL;
}

static int reserve_port(void)
{
	int fd = socket(AF_INET, SOCK_STREAM, 0);
	socklen_t size = sizeof(rig.address);
	int yes = 1;

	rig.address = (struct sockaddr_in){ AF_INET, 0, { htonl(INADDR_LOOPBACK) } };
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
	assert_int_equal(bind(fd, (struct sockaddr *)&rig.address, size), 0);
	getsockname(fd, (struct sockaddr *)&rig.address, &size);
	return fd;
}

static int set_up(void **state)
{
	rig.plant = plant_new();

	struct conf_port *ports = rig.plant->conf.ports;
	struct server_host host = { rig.plant->analyzer, &rig.plant->monitor, take_actions };

	rig.reservation = reserve_port();
	snprintf(ports[LAN].listen, NET_TEXT_SIZE, "127.0.0.1:%d", ntohs(rig.address.sin_port));
	rig.terminal = posix_openpt(O_RDWR | O_NOCTTY);
	unlockpt(rig.terminal);
	ptsname_r(rig.terminal, ports[SCADA].serial.device, DEVICE_SIZE);
	sd_event_new(&rig.event_loop);
	rig.server = server_new(rig.event_loop, &host);
	return server_configure(rig.server, &rig.plant->conf);
}

static int tear_down(void **state)
{
	server_free(rig.server);
	sd_event_unref(rig.event_loop);
	close(rig.terminal);
	close(rig.reservation);
	plant_delete(rig.plant);
	return 0;
}

static int connect_client(void)
{
	int fd = socket(AF_INET, SOCK_STREAM, 0);

	assert_int_equal(connect(fd, (struct sockaddr *)&rig.address, sizeof(rig.address)), 0);
	return fd;
}

static size_t encode(int fd, const char *pdu, uint8_t wire[WIRE_MAX])
{
	struct frame frame = hex_frame(M4000_ADDRESS, pdu);

	return frame_encode(&frame, fd == rig.terminal ? FRAMING_RTU : FRAMING_MBAP, wire);
}

static void tell(int fd, const char *pdu)
{
	uint8_t wire[WIRE_MAX];
	size_t size = encode(fd, pdu, wire);

	assert_int_equal(write(fd, wire, size), size);
}

static bool is_readable(int fd)
{
	return poll(&(struct pollfd){ fd, POLLIN }, 1, 0) == 1;
}

static void hear(int fd, const char *pdu)
{
	uint8_t expected[WIRE_MAX];
	uint8_t wire[WIRE_MAX];
	size_t size = encode(fd, pdu, expected);

	RUN_UNTIL(is_readable(fd));
	assert_int_equal(read(fd, wire, size), size);
	assert_memory_equal(wire, expected, size);
}

static void start_saving(int fd)
{
	tell(fd, SET_DAMPENING);
	RUN_UNTIL(rig.done);
}

static void test_a_write_holds_up_only_its_own_client(void **state)
{
	int writer = connect_client();
	int reader = connect_client();

	start_saving(writer);
	tell(writer, READ_STATUS);
	tell(reader, READ_STATUS);
	hear(reader, STATUS_REPLY);
	tell(rig.terminal, READ_STATUS);
	hear(rig.terminal, STATUS_REPLY);
	assert_false(is_readable(writer));

	finish_saving(WRITE_DONE);
	hear(writer, SET_DAMPENING);
	hear(writer, STATUS_REPLY);
	close(writer);
	close(reader);
}

static void test_a_failed_save_is_an_exception(void **state)
{
	int client = connect_client();

	start_saving(client);
	finish_saving(WRITE_FAILED);
	hear(client, "86 04");
	start_saving(client);
	finish_saving(WRITE_BAD_VALUE);
	hear(client, "86 03");
	close(client);
}

static void test_a_late_serial_reply_is_dropped(void **state)
{
	int64_t asked_us = clock_now_us();

	start_saving(rig.terminal);
	RUN_UNTIL(rig.plant->monitor.ports[SCADA].timeouts == 1);
	assert_true(clock_now_us() - asked_us >= US_PER_S);

	/* The line is served while the disk is still busy, and the late reply never comes. */
	tell(rig.terminal, READ_STATUS);
	hear(rig.terminal, STATUS_REPLY);
	finish_saving(WRITE_DONE);
	tell(rig.terminal, READ_STATUS);
	hear(rig.terminal, STATUS_REPLY);
}

static void test_a_writer_may_leave_before_its_reply(void **state)
{
	int client = connect_client();
	struct linger reset = { .l_onoff = 1 };

	start_saving(client);
	setsockopt(client, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
	close(client);
	RUN_UNTIL(rig.plant->monitor.ports[LAN].clients == 0);
	finish_saving(WRITE_DONE);
	assert_int_equal(rig.plant->monitor.ports[LAN].replies, 0);
}

static void test_a_port_may_go_before_its_reply(void **state)
{
	start_saving(rig.terminal);
	rig.plant->conf.port_count = 1;
	assert_int_equal(server_configure(rig.server, &rig.plant->conf), 0);
	finish_saving(WRITE_DONE);
	assert_int_equal(sd_event_run(rig.event_loop, 10 * US_PER_MS), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_write_holds_up_only_its_own_client),
		TEST(test_a_failed_save_is_an_exception),
		TEST(test_a_late_serial_reply_is_dropped),
		TEST(test_a_writer_may_leave_before_its_reply),
		TEST(test_a_port_may_go_before_its_reply),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
