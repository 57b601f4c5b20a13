/* A serial port, which may be a pair of wires shared with other devices. */
#pragma once

#include "port.h"

/* Takes the open descriptor over, even if it fails. */
struct line *line_open(struct port *port, int fd, struct refusal *why);
void line_close(struct line *line);

/* Listens for the addresses that the port has now. */
void line_follow_units(struct line *line);
