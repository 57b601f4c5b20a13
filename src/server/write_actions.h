/* The actions that one write gives rise to, or the reason why it is refused. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/modbus/frame.h"
#include "aquad/server/write_action.h"

struct write_actions {
	size_t count;
	struct refusal why; /* of an exception, or of a write that is acknowledged and ignored */
	struct write_action items[MAX_WRITE_ACTIONS];
};

void write_actions_clear(struct write_actions *actions);

/* Each of these returns the write's exception, if any. */
enum exception write_actions_add(struct write_actions *actions, struct write_action action);
enum exception write_actions_set(struct write_actions *actions, const struct conf_entry *entry,
                                 const char *key, const char *format, ...) PRINTF_LIKE(4, 5);
enum exception write_actions_set_float(struct write_actions *actions,
                                       const struct conf_entry *entry, const char *key,
                                       double value);
enum exception write_actions_refuse(struct write_actions *actions, enum exception exception,
                                    const char *format, ...) PRINTF_LIKE(3, 4);
