/* A POST of each message as it is. */
#include <stdlib.h>

#include "../plain.h"
#include "transfer.h"

static enum outcome send_webhook(struct delivery *delivery)
{
	struct transfer transfer = transfer_for(delivery);
	char *json = json_line(json_array_get(delivery->messages, 0));
	enum outcome outcome =
		transfer_http(&transfer, delivery->target->token, json, &delivery->why);

	free(json);
	return outcome;
}

const struct sender webhook_sender = { send_webhook };
