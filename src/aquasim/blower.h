/* Learns the blower relay's state as any Modbus client would: by reading its coil over TCP. */
#pragma once

#include "aquad/core/common.h"

struct blower;

/* `address` is "IP:PORT". The server need not be up yet. */
struct blower *blower_new(const char *address, int unit, int coil, struct refusal *why);
void blower_free(struct blower *blower);

/* Off while the server cannot be reached. */
bool blower_is_on(const struct blower *blower);
