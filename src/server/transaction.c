#include "transaction.h"

#include <stdio.h>
#include <stdlib.h>

#include "replier.h"

/*
 * Stands for a transaction while the host has its actions, which may be for longer than it lives.
 */
struct ticket {
	struct server_transaction *transaction; /* NULL once abandoned */
};

static void on_done(enum write_outcome outcome, void *token)
{
	static const enum exception exceptions[] = {
		[WRITE_DONE] = EXCEPTION_NONE,
		[WRITE_BAD_VALUE] = EXCEPTION_VALUE,
		[WRITE_FAILED] = EXCEPTION_FAILURE,
	};
	struct ticket *ticket = token;
	struct server_transaction *transaction = ticket->transaction;

	free(ticket);
	if (!transaction)
		return;
	transaction->ticket = NULL;
	transaction->answer.exception = exceptions[outcome];
	transaction->wake(transaction->owner);
}

static void hand_over(struct server_transaction *transaction, const struct write_actions *actions)
{
	const struct server_host *host = &transaction->port->server->host;
	char door[NAME_SIZE + NET_TEXT_SIZE + 16];

	transaction->ticket = malloc(sizeof(*transaction->ticket));
	if (!transaction->ticket) {
		transaction->answer.exception = EXCEPTION_FAILURE;
		return;
	}
	transaction->ticket->transaction = transaction;
	snprintf(door, sizeof(door), "Modbus port %s (%s)", transaction->port->settings.entry.name,
	         transaction->peer);
	host->write(host->userdata, door, actions->items, actions->count, on_done,
	            transaction->ticket);
}

/* Not inlined, so that reads do without its large frame. */
__attribute__((noinline)) static void answer_write(struct server_transaction *transaction,
                                                   const struct view *view)
{
	struct write_actions actions;

	write_actions_clear(&actions);
	request_answer(view, &transaction->request, &transaction->answer, &actions);

	bool refused = transaction->answer.exception != EXCEPTION_NONE;
	/* An exception code tells little, so the reason goes to the log. */
	if (actions.why.text[0] != '\0')
		port_notice(transaction->port, "a write from %s to unit %s is %s: %s",
		            transaction->peer, view->unit->entry.name,
		            refused ? "refused" : "ignored", actions.why.text);
	if (!refused && actions.count > 0)
		hand_over(transaction, &actions);
}

static void answer_as(struct server_transaction *transaction, const struct conf_unit *unit)
{
	const struct server *server = transaction->port->server;
	struct view view = {
		.conf = server->conf,
		.analyzer = server->host.analyzer,
		.monitor = server->host.monitor,
		.unit = unit,
		.port = transaction->port->index,
	};

	if (request_is_write(&transaction->request))
		answer_write(transaction, &view);
	else
		request_answer(&view, &transaction->request, &transaction->answer, NULL);
}

void server_transaction_begin(struct server_transaction *transaction)
{
	const struct conf_unit *unit = transaction->port->units[transaction->request.address];

	transaction->port->counters->requests++;
	if (unit)
		answer_as(transaction, unit);
	else
		transaction->answer.exception = EXCEPTION_NO_SUCH_UNIT;
}

void server_transaction_broadcast(struct server_transaction *transaction)
{
	struct port *port = transaction->port;

	port->counters->requests++;
	if (!request_is_write(&transaction->request))
		return;
	for (size_t address = 0; address < ARRAY_SIZE(port->units); address++) {
		if (port->units[address]) {
			answer_as(transaction, port->units[address]);
			server_transaction_abandon(transaction);
		}
	}
}

bool server_transaction_waits(const struct server_transaction *transaction)
{
	return transaction->ticket != NULL;
}

void server_transaction_abandon(struct server_transaction *transaction)
{
	if (transaction->ticket)
		transaction->ticket->transaction = NULL;
	transaction->ticket = NULL;
}

size_t server_transaction_encode(struct server_transaction *transaction, uint8_t wire[WIRE_MAX])
{
	const struct port *port = transaction->port;

	return replier_encode(port->server->replier, &transaction->request, &transaction->answer,
	                      port->settings.framing, wire);
}

void server_transaction_count_reply(const struct server_transaction *transaction)
{
	transaction->port->counters->replies++;
	transaction->port->counters->exceptions += transaction->answer.exception != EXCEPTION_NONE;
}
