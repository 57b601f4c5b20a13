#include "line.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "aquad/base/clock.h"
#include "echo.h"
#include "transaction.h"

/* By then the master has moved on, and a reply would collide with someone else's. */
#define REPLY_LIMIT_US US_PER_S

/* The longest pause within a frame that Modbus ASCII allows. */
#define PARTIAL_FRAME_US US_PER_S

#define ONLY_NOISE_US (20 * US_PER_S)

struct line {
	struct port *port;
	int fd;
	sd_event_source *io;
	sd_event_source *timer;
	struct deframer deframer;
	int64_t heard_us; /* the last byte */
	int64_t free_us;  /* from when we may speak */
	struct echo echo;

	struct deframer_tally tally; /* when it was last looked at */
	int64_t noisy_us;            /* since when only noise has been heard; or NEVER */
	int64_t refresh_us;          /* when the port is opened afresh for that; or NEVER */

	struct server_transaction transaction;
	int64_t give_up_us; /* NEVER while no reply is owed */
	size_t reply_size;  /* 0 until it is built */
	uint8_t reply[WIRE_MAX];
};

static bool line_owes_reply(const struct line *line)
{
	return line->give_up_us != NEVER;
}

static void line_take_request(struct line *line, int64_t now_us)
{
	struct server_transaction *transaction = &line->transaction;

	/* That is a reply, perhaps our own coming back. To answer it could start a loop. */
	if (transaction->request.pdu[0] & EXCEPTION_FLAG) {
		line->port->counters->bad_frames++;
	} else if (transaction->request.address == BROADCAST_ADDRESS) {
		server_transaction_broadcast(transaction);
	} else {
		line->give_up_us = now_us + line->port->settings.reply_delay_us + REPLY_LIMIT_US;
		line->reply_size = 0;
		server_transaction_begin(transaction);
	}
}

static void line_drop_reply(struct line *line, const char *reason)
{
	server_transaction_abandon(&line->transaction);
	line->give_up_us = NEVER;
	line->port->counters->timeouts++;
	port_notice(line->port, "a reply is dropped: %s", reason);
}

static uint8_t reply_function(const struct server_transaction *transaction)
{
	return transaction->request.pdu[0] |
	       (transaction->answer.exception != EXCEPTION_NONE ? EXCEPTION_FLAG : 0);
}

static void line_send_reply(struct line *line, int64_t now_us)
{
	struct port *port = line->port;
	const struct serial_settings *serial = &port->settings.serial;

	/* A port that has gone says so by a hang-up, so a failure needs no more than this. */
	if (write(line->fd, line->reply, line->reply_size) != (ssize_t)line->reply_size) {
		tcflush(line->fd, TCOFLUSH);
		line_drop_reply(line, "the port takes no more bytes");
		return;
	}
	echo_expect(&line->echo, &line->deframer, serial, reply_function(&line->transaction),
	            line->reply, line->reply_size, now_us);
	monitor_trace(port->server->host.monitor, port->settings.entry.name, true, line->reply,
	              line->reply_size);
	server_transaction_count_reply(&line->transaction);
	line->give_up_us = NEVER;
	line->free_us = now_us + serial_time_us(serial, line->reply_size) + serial_gap_us(serial);
}

/* Returns when to try again, or NEVER once the reply is sent or dropped. */
static int64_t line_try_reply(struct line *line, int64_t now_us)
{
	bool waits = server_transaction_waits(&line->transaction);

	if (now_us >= line->give_up_us) {
		line_drop_reply(line, line->reply_size > 0 ? "the line was busy for 1 s"
		                                           : "the write took over 1 s to save");
		return NEVER;
	}
	if (waits)
		return line->give_up_us;
	/* It is built during the gap, so that it starts the moment the gap ends. */
	if (line->reply_size == 0)
		line->reply_size = server_transaction_encode(&line->transaction, line->reply);
	if (now_us < line->free_us)
		return earliest(line->free_us, line->give_up_us);
	line_send_reply(line, now_us);
	return NEVER;
}

static bool line_next_request(struct line *line)
{
	bool found = port_next_request(line->port, &line->deframer, &line->transaction.request);

	echo_learn(&line->echo, &line->deframer);
	return found;
}

/* Gives up on what a silent line has left unfinished. Returns when there will be more of it. */
static int64_t line_rest(struct line *line, int64_t now_us)
{
	int64_t forget_us = line->heard_us + PARTIAL_FRAME_US;

	if (deframer_holds_bytes(&line->deframer)) {
		if (now_us < forget_us)
			return earliest(forget_us,
			                echo_expire(&line->echo, &line->deframer, now_us));
		deframer_forget_bytes(&line->deframer);
		port_count_bad_frames(line->port, &line->deframer);
	}
	return echo_expire(&line->echo, &line->deframer, now_us);
}

/* Does all that can be done now, and returns when there will be more. */
static int64_t line_work(struct line *line, int64_t now_us)
{
	int64_t silent_us =
		line->heard_us + serial_gap_us(&line->port->settings.serial) + DEFRAMER_SILENCE_US;

	for (;;) {
		int64_t again_us = line_owes_reply(line) ? line_try_reply(line, now_us) : NEVER;

		if (again_us != NEVER)
			return again_us;
		if (line_next_request(line))
			line_take_request(line, now_us);
		else if (!deframer_unsettled(&line->deframer))
			return line_rest(line, now_us);
		else if (now_us < silent_us)
			return silent_us;
		else
			deframer_settle(&line->deframer);
	}
}

/*
 * Noise at both ends of the time counts, so that one glitch on an idle line does not. The last
 * second is for a frame that may be coming behind the noise.
 */
static void line_watch_noise(struct line *line, int64_t now_us)
{
	const struct deframer_tally *tally = &line->deframer.tally;

	if (tally->frames != line->tally.frames) {
		line->noisy_us = line->refresh_us = NEVER;
		line->port->noise_logged = false;
	} else if (tally->noise != line->tally.noise) {
		line->noisy_us = earliest(line->noisy_us, now_us);
		if (now_us + PARTIAL_FRAME_US - line->noisy_us >= ONLY_NOISE_US)
			line->refresh_us = earliest(line->refresh_us, now_us + PARTIAL_FRAME_US);
	}
	line->tally = *tally;
}

/* It reads even when woken by the timer: bytes that wait unread are no silence. */
static void line_run(struct line *line, bool hung_up)
{
	struct port *port = line->port;
	ssize_t size = port_receive(port, line->fd, &line->deframer);
	int error = size < 0 && errno != EAGAIN && errno != EINTR ? errno : 0;
	int64_t now_us = clock_now_us();

	if (hung_up || error != 0) {
		port_fail(port, "%s: %s", port->settings.serial.device,
		          error != 0 ? strerror(error) : "the device has gone");
		return;
	}
	if (size > 0) {
		line->heard_us = now_us;
		line->free_us = now_us + latest(serial_gap_us(&port->settings.serial),
		                                port->settings.reply_delay_us);
	}

	int64_t again_us = line_work(line, now_us);
	line_watch_noise(line, now_us);
	if (now_us >= line->refresh_us) {
		port_refresh(port);
		return;
	}
	timer_arm(line->timer, earliest(again_us, line->refresh_us));
	sd_event_source_set_io_events(line->io, deframer_room(&line->deframer) > 0 ? EPOLLIN : 0);
}

static int on_io(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	line_run(userdata, events & (EPOLLHUP | EPOLLERR));
	return 0;
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	line_run(userdata, false);
	return 0;
}

static void line_wake(void *owner)
{
	struct line *line = owner;

	timer_arm(line->timer, clock_now_us());
}

static bool line_hears(const struct line *line, int address)
{
	return address == BROADCAST_ADDRESS || line->port->units[address];
}

void line_follow_units(struct line *line)
{
	bool changed = false;

	for (int address = 0; address <= UINT8_MAX; address++)
		changed |= line_hears(line, address) != deframer_accepts(&line->deframer, address);
	if (!changed)
		return;
	deframer_await_requests(&line->deframer, line->port->settings.framing);
	line->tally = line->deframer.tally;
	line->echo.awaited = false;
	for (int address = 0; address <= UINT8_MAX; address++) {
		if (line_hears(line, address))
			deframer_accept(&line->deframer, address);
	}
}

static int line_watch(struct line *line, sd_event *event_loop)
{
	int r = sd_event_add_io(event_loop, &line->io, line->fd, EPOLLIN, on_io, line);

	return r < 0 ? r : timer_new(event_loop, on_timer, line, &line->timer);
}

struct line *line_open(struct port *port, int fd, struct refusal *why)
{
	struct line *line = malloc(sizeof(*line));

	if (!line) {
		serial_close(fd);
		refuse(why, "out of memory");
		return NULL;
	}
	*line = (struct line){
		.port = port,
		.fd = fd,
		.transaction = { .port = port,
		                 .peer = port->settings.serial.device,
		                 .wake = line_wake,
		                 .owner = line },
		.give_up_us = NEVER,
		.noisy_us = NEVER,
		.refresh_us = NEVER,
	};
	line_follow_units(line);

	int r = line_watch(line, port->server->event_loop);
	if (r < 0) {
		line_close(line);
		refuse(why, "cannot watch %s: %s", port->settings.serial.device, strerror(-r));
		return NULL;
	}
	return line;
}

void line_close(struct line *line)
{
	if (!line)
		return;
	server_transaction_abandon(&line->transaction);
	sd_event_source_disable_unref(line->timer);
	sd_event_source_disable_unref(line->io);
	serial_close(line->fd);
	free(line);
}
