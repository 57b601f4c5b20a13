/* A tank's blowers or pump: on a simulated module's relays or outputs, or on a server's coils. */
#pragma once

#include "key.h"
#include "module.h"

/* A module, or without one a Modbus TCP server, whose name is its "IP:PORT". */
struct terminals {
	const char *name;
	struct module *module;
	int points;
	bool are_outputs;
};

struct hookup {
	int point;   /* the first on a module, from 1 */
	int unit;    /* of a server */
	int coil;    /* the first on a server */
	int count;   /* of equal machines, side by side */
	int zero_ma; /* the current at which a machine stands */
};

extern const struct hookup usual_hookup;
extern const struct key hookup_keys[];

struct equipment *equipment_new(const struct terminals *terminals, const struct hookup *hookup,
                                struct refusal *why);
void equipment_free(struct equipment *equipment);

/* From 0 to 1, since the last call. On a module, every pulse counts for its true length. */
double equipment_mean_drive(struct equipment *equipment, int64_t now_us);
