/* The kinds of target. Sending blocks, so each target does it on a thread of its own. */
#pragma once

#include <jansson.h>
#include <stdatomic.h>

#include "aquad/config/bridge.h"

enum outcome {
	OUTCOME_SENT,
	OUTCOME_FAILED,  /* another try may work */
	OUTCOME_REFUSED, /* the server would refuse this message again */
};

struct delivery {
	const struct bridge_target *target;
	json_t *messages; /* an array that no other thread touches */
	const atomic_bool *cancelled;

	struct refusal why; /* never a secret. After a success it is empty, or tells of a flaw. */
};

struct sender {
	enum outcome (*send)(struct delivery *delivery);
	bool for_people; /* it takes many messages, and sends them as one; else it takes one */
};

extern const struct sender ntfy_sender, webhook_sender, email_sender, command_sender;

const struct sender *sender_of(enum target_kind kind);
