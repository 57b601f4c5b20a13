/* CSV files of any length: the next page is fetched only once the client has taken the last. */
#include <stdio.h>
#include <string.h>

#include "routes.h"

#define CSV_TYPE "text/csv; charset=utf-8"
#define FILE_NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"

static void fetch_page(struct exchange *exchange);

/* After the channel, unless its name has no place in a header. */
static void name_file(struct exchange *exchange)
{
	const char *name = exchange_parameter(exchange, "channel");
	char disposition[NAME_SIZE + 32];

	if (!name || strlen(name) >= NAME_SIZE || name[strspn(name, FILE_NAME_CHARACTERS)])
		name = json_string_value(json_object_get(exchange->memo, "command"));
	snprintf(disposition, sizeof(disposition), "attachment; filename=\"%s.csv\"", name);
	exchange_add_header(exchange, "Content-Disposition", disposition);
}

static void on_page(struct exchange *exchange, json_t *reply)
{
	const json_t *result = json_object_get(reply, "result");
	const char *csv = json_string_value(json_object_get(result, "csv"));
	json_t *next = json_object_get(result, "next");
	json_t *options = json_object_get(exchange->memo, "options");
	bool first = !exchange_answered(exchange);

	if (!csv || json_object_set(options, "cursor", next) < 0) {
		if (first)
			api_answer(exchange, reply);
		else
			exchange_break(exchange);
		return;
	}
	exchange_stream(exchange, CSV_TYPE, csv, json_is_string(next) ? fetch_page : NULL);
	if (first)
		name_file(exchange);
}

static void fetch_page(struct exchange *exchange)
{
	api_call(exchange, json_deep_copy(exchange->memo), on_page);
}

/* Takes over `request`, and gives it those of the query's parameters that are named. */
static void start(struct exchange *exchange, json_t *request, const char *const *parameters)
{
	json_t *options = json_pack("{s:s}", "csv", "");
	bool good = true;

	for (; *parameters; parameters++) {
		const char *value = exchange_parameter(exchange, *parameters);

		if (value && json_object_set_new(options, *parameters, json_string(value)) < 0)
			good = false;
	}
	exchange->memo = request;
	if (json_object_set_new(request, "options", options) == 0 && good)
		fetch_page(exchange);
	else
		exchange_refuse(exchange, MHD_HTTP_BAD_REQUEST, "refused",
		                "The query must be UTF-8.");
}

void route_history_csv(struct exchange *exchange)
{
	static const char *const parameters[] = { "from", "to", "hourly", NULL };
	const char *channel = exchange_parameter(exchange, "channel");

	if (channel)
		start(exchange, json_pack("{s:s, s:[s]}", "command", "history", "args", channel),
		      parameters);
	else
		exchange_refuse(exchange, MHD_HTTP_BAD_REQUEST, "refused", "Add ?channel=NAME.");
}

void route_events_csv(struct exchange *exchange)
{
	static const char *const parameters[] = { "from", "to", "kind", "subject", NULL };

	start(exchange, json_pack("{s:s}", "command", "events"), parameters);
}
