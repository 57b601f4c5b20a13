/*
 * command/ has each command once, and the ways in by the socket and by Modbus.
 * The Unix socket that aquactl uses: a line of JSON in, a line out.
 */
#pragma once

#include "aquad/command/dispatcher.h"

struct control_socket;

/* Replaces a socket that a dead aquad left. Logs a failure; returns 0 or a negative errno. */
int control_socket_open(sd_event *event_loop, struct dispatcher *dispatcher, const char *path,
                        struct control_socket **opened);

/* Sends what replies it can without waiting, and removes the socket's file. Takes NULL. */
void control_socket_close(struct control_socket *server);
