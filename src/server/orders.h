/* The orders that one write gives rise to, or the reason why it is refused. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/config/order.h"
#include "aquad/modbus/frame.h"

struct orders {
	size_t count;
	struct refusal why; /* of an exception, or of a write that is acknowledged and ignored */
	struct order items[MAX_ORDERS];
};

void orders_clear(struct orders *orders);

/* Each of these returns the write's exception, if any. */
enum exception orders_add(struct orders *orders, struct order order);
enum exception orders_set(struct orders *orders, const struct conf_entry *entry, const char *key,
                          const char *format, ...) PRINTF_LIKE(4, 5);
enum exception orders_refuse(struct orders *orders, enum exception exception, const char *format,
                             ...) PRINTF_LIKE(3, 4);
