/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Opens and closes serial ports off the loop. Whatever O_NONBLOCK says, a sick USB adapter keeps
 * each control transfer for seconds, and a close waits up to 30 s for the transmitter.
 */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/base/serial.h"

struct serial_opener;

/*
 * Called from the loop with what serial_open() gave. A port that takes over 2 s fails meanwhile,
 * and its true outcome follows when there is one.
 */
typedef void serial_opened_fn(void *userdata, int fd, const char *why);

/* NULL when out of memory or descriptors. */
struct serial_opener *serial_opener_new(sd_event *event_loop, serial_opened_fn *opened,
                                        void *userdata);

/* A port that is still being opened is closed afterwards. Takes NULL. */
void serial_opener_free(struct serial_opener *opener);

/*
 * Does nothing while an open is under way. It follows every earlier open and close of the same
 * device. Before the loop has started it waits a little, so that a sound port is ready with it.
 */
void serial_opener_start(struct serial_opener *opener, const struct serial_settings *settings);

/* Discards what is unsent, and closes the port in the background. */
void serial_close(int fd);
