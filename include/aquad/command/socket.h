/*
 * command/ has each command once, and the ways in by the socket and by Modbus.
 * The Unix sockets: a line of JSON in, a line out, and a line for each event that is followed.
 */
#pragma once

#include "aquad/command/dispatcher.h"

enum socket_kind {
	SOCKET_CONTROL, /* for the daemon's user and group */
	SOCKET_MONITOR, /* for anyone, who can only look */
};

struct command_socket;

/* Replaces a socket that a dead aquad left. Returns 0 or a negative errno. */
int command_socket_open(sd_event *event_loop, struct dispatcher *dispatcher, enum socket_kind kind,
                        const char *path, struct command_socket **opened);

/* Sends what it can without waiting, and removes the socket's file. Takes NULL. */
void command_socket_close(struct command_socket *server);
