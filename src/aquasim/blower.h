/* Learns the blower relays' states as any Modbus client would: by reading their coils over TCP. */
#pragma once

#include "aquad/core/common.h"

#define MAX_BLOWERS 8

struct blower;

/* `address` is "IP:PORT". The server need not be up yet. */
struct blower *blower_new(const char *address, int unit, int coil, int count, struct refusal *why);
void blower_free(struct blower *blower);

/* None while the server cannot be reached. */
int blowers_running(const struct blower *blower);
