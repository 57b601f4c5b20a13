#include "orders.h"

#include <stdarg.h>
#include <stdio.h>

#include "aquad/config/setting.h"

void orders_clear(struct orders *orders)
{
	orders->count = 0;
	orders->why.text[0] = '\0';
}

enum exception orders_add(struct orders *orders, struct order order)
{
	if (orders->count == MAX_ORDERS)
		return orders_refuse(orders, EXCEPTION_VALUE, "it makes over %d changes",
		                     MAX_ORDERS);
	orders->items[orders->count++] = order;
	return EXCEPTION_NONE;
}

enum exception orders_set(struct orders *orders, const struct conf_entry *entry, const char *key,
                          const char *format, ...)
{
	struct section_info section = section_describe(entry->section);
	struct order order = { .kind = ORDER_SET };
	va_list arguments;

	if (section.named)
		snprintf(order.path, sizeof(order.path), "%s.%s.%s", section.name, entry->name,
		         key);
	else
		copy_text(order.path, sizeof(order.path), key);
	va_start(arguments, format);
	vsnprintf(order.text, sizeof(order.text), format, arguments);
	va_end(arguments);
	return orders_add(orders, order);
}

enum exception orders_refuse(struct orders *orders, enum exception exception, const char *format,
                             ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(orders->why.text, sizeof(orders->why.text), format, arguments);
	va_end(arguments);
	return exception;
}
