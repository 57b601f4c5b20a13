#include "sender.h"

const struct sender *sender_of(enum target_kind kind)
{
	static const struct sender *const senders[] = {
		[TARGET_NTFY] = &ntfy_sender,
		[TARGET_WEBHOOK] = &webhook_sender,
		[TARGET_EMAIL] = &email_sender,
		[TARGET_COMMAND] = &command_sender,
	};

	return senders[kind];
}
