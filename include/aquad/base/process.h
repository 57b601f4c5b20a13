/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * What a program asks of the kernel for itself.
 */
#pragma once

#include <systemd/sd-event.h>

/* SIGHUP, SIGINT and SIGTERM. Call it before any thread starts, which inherits the mask. */
int process_catch_signals(sd_event *event_loop, sd_event_signal_handler_t handler, void *userdata);

/* Four full TCP ports would use up the usual 1,024, and leave none for a sensor. */
void process_raise_descriptor_limit(void);

/* Returns `memory`, or exits. Never for aquad itself, which must go on without it. */
void *allocated(void *memory) __attribute__((returns_nonnull));
