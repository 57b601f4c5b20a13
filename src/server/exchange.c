#include "exchange.h"

#include <stdio.h>
#include <stdlib.h>

#include "replier.h"

/* Stands for an exchange while the host has its orders, which may be for longer than it lives. */
struct ticket {
	struct exchange *exchange; /* NULL once abandoned */
};

static void on_done(enum order_outcome outcome, void *token)
{
	static const enum exception exceptions[] = {
		[ORDER_DONE] = EXCEPTION_NONE,
		[ORDER_BAD_VALUE] = EXCEPTION_VALUE,
		[ORDER_FAILED] = EXCEPTION_FAILURE,
	};
	struct ticket *ticket = token;
	struct exchange *exchange = ticket->exchange;

	free(ticket);
	if (!exchange)
		return;
	exchange->ticket = NULL;
	exchange->answer.exception = exceptions[outcome];
	exchange->wake(exchange->owner);
}

static void hand_over(struct exchange *exchange, const struct orders *orders)
{
	const struct server_host *host = &exchange->port->server->host;
	char door[NAME_SIZE + NET_TEXT_SIZE + 16];

	exchange->ticket = malloc(sizeof(*exchange->ticket));
	if (!exchange->ticket) {
		exchange->answer.exception = EXCEPTION_FAILURE;
		return;
	}
	exchange->ticket->exchange = exchange;
	snprintf(door, sizeof(door), "Modbus port %s (%s)", exchange->port->settings.entry.name,
	         exchange->peer);
	host->order(host->userdata, door, orders->items, orders->count, on_done, exchange->ticket);
}

/* Not inlined, so that reads do without its large frame. */
__attribute__((noinline)) static void answer_write(struct exchange *exchange,
                                                   const struct view *view)
{
	struct orders orders;

	orders_clear(&orders);
	request_answer(view, &exchange->request, &exchange->answer, &orders);

	bool refused = exchange->answer.exception != EXCEPTION_NONE;
	/* An exception code tells little, so the reason goes to the log. */
	if (orders.why.text[0] != '\0')
		port_notice(exchange->port, "a write from %s to unit %s is %s: %s", exchange->peer,
		            view->unit->entry.name, refused ? "refused" : "ignored",
		            orders.why.text);
	if (!refused && orders.count > 0)
		hand_over(exchange, &orders);
}

static void answer_as(struct exchange *exchange, const struct conf_unit *unit)
{
	const struct server *server = exchange->port->server;
	struct view view = {
		.conf = server->conf,
		.analyzer = server->host.analyzer,
		.monitor = server->host.monitor,
		.unit = unit,
		.port = exchange->port->index,
	};

	if (request_is_write(&exchange->request))
		answer_write(exchange, &view);
	else
		request_answer(&view, &exchange->request, &exchange->answer, NULL);
}

void exchange_begin(struct exchange *exchange)
{
	const struct conf_unit *unit = exchange->port->units[exchange->request.address];

	exchange->port->counters->requests++;
	if (unit)
		answer_as(exchange, unit);
	else
		exchange->answer.exception = EXCEPTION_NO_SUCH_UNIT;
}

void exchange_broadcast(struct exchange *exchange)
{
	struct port *port = exchange->port;

	port->counters->requests++;
	if (!request_is_write(&exchange->request))
		return;
	for (size_t address = 0; address < ARRAY_SIZE(port->units); address++) {
		if (port->units[address]) {
			answer_as(exchange, port->units[address]);
			exchange_abandon(exchange);
		}
	}
}

bool exchange_waits(const struct exchange *exchange)
{
	return exchange->ticket != NULL;
}

void exchange_abandon(struct exchange *exchange)
{
	if (exchange->ticket)
		exchange->ticket->exchange = NULL;
	exchange->ticket = NULL;
}

size_t exchange_encode(struct exchange *exchange, uint8_t wire[WIRE_MAX])
{
	const struct port *port = exchange->port;

	return replier_encode(port->server->replier, &exchange->request, &exchange->answer,
	                      port->settings.framing, wire);
}

void exchange_count_reply(const struct exchange *exchange)
{
	exchange->port->counters->replies++;
	exchange->port->counters->exceptions += exchange->answer.exception != EXCEPTION_NONE;
}
