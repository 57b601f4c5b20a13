/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Serial ports: raw, with reads and writes that never block.
 */
#pragma once

#include "aquad/core/common.h"

#define DEVICE_SIZE 200

enum parity { PARITY_NONE, PARITY_EVEN, PARITY_ODD };

/* The level of the direction pin while sending. */
enum rts_level { RTS_AS_FOUND, RTS_HIGH, RTS_LOW };

struct serial_settings {
	char device[DEVICE_SIZE];
	int baud;
	enum parity parity;
	int stop_bits;
	bool rs485;    /* the kernel drives the transceiver's direction pin */
	bool echo;     /* the adapter hears what it sends */
	int data_bits; /* 7; anything else means 8 */
	enum rts_level rts;
	bool rs485_active_low; /* the key, from which the config's rules work out `rts` */
};

/* Ended by 0. */
extern const int serial_bauds[];

/*
 * Returns a locked descriptor, or a negative errno with the cause in `why`. While the line is idle
 * a read fails with EAGAIN; 0 or any other error means that the port is gone. It can take
 * seconds, so the daemon calls it through serial_opener.h.
 */
int serial_open(const struct serial_settings *settings, struct refusal *why);

/* Whether a port that was opened with one can serve the other. */
bool serial_settings_equal(const struct serial_settings *a, const struct serial_settings *b);

/* The time that `characters` take on the wire. */
int64_t serial_time_us(const struct serial_settings *settings, size_t characters);

/* Modbus's silence between frames: 3.5 characters, and 1.75 ms above 19200 baud. */
int64_t serial_gap_us(const struct serial_settings *settings);
