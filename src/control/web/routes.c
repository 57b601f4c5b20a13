#include "routes.h"

#include <string.h>

#include "origin.h"

static const struct route {
	const char *method;
	const char *path;
	step_fn *serve;
} routes[] = {
	{ "POST", "/api/call", route_call },
	{ "POST", "/api/session", route_sign_in },
	{ "DELETE", "/api/session", route_sign_out },
	{ "GET", "/api/history.csv", route_history_csv },
	{ "GET", "/api/events.csv", route_events_csv },
	{ "GET", "/metrics", route_metrics },
};

static const struct asset *requested_asset(const struct exchange *exchange)
{
	return assets_find(&exchange->site->assets,
	                   strcmp(exchange->path, "/") == 0 ? "/index.html" : exchange->path);
}

static void route_asset(struct exchange *exchange)
{
	const struct asset *asset = requested_asset(exchange);
	const char *cached = exchange_header(exchange, "If-None-Match");

	/* libmicrohttpd leaves out the body of a 304. */
	exchange_send_file(exchange,
	                   cached && strstr(cached, asset->etag) ? MHD_HTTP_NOT_MODIFIED
	                                                         : MHD_HTTP_OK,
	                   asset->type, asset->data, asset->size);
	exchange_add_header(exchange, "ETag", asset->etag);
}

/* Serves the request if the method is the route's; else notes the method that would have done. */
static bool try_route(struct exchange *exchange, const struct route *route, struct text *methods)
{
	const char *method = strcmp(exchange->method, "HEAD") == 0 ? "GET" : exchange->method;

	if (strcmp(method, route->method) != 0) {
		text_add(methods, "%s%s", methods->length ? ", " : "", route->method);
		return false;
	}
	route->serve(exchange);
	return true;
}

static void dispatch(struct exchange *exchange)
{
	static const struct route asset_route = { "GET", NULL, route_asset };
	struct text methods = { 0 };
	bool served = requested_asset(exchange) && try_route(exchange, &asset_route, &methods);

	for (size_t i = 0; !served && i < ARRAY_SIZE(routes); i++)
		served = strcmp(exchange->path, routes[i].path) == 0 &&
		         try_route(exchange, &routes[i], &methods);

	if (!served && methods.length) {
		exchange_refuse(exchange, MHD_HTTP_METHOD_NOT_ALLOWED, "refused", "Use %s here.",
		                text_string(&methods));
		exchange_add_header(exchange, "Allow", text_string(&methods));
	} else if (!served) {
		exchange_refuse(exchange, MHD_HTTP_NOT_FOUND, "refused", "There is no such page.");
	}
	text_clear(&methods);
}

void route_request(struct exchange *exchange)
{
	const char *host = exchange_header(exchange, "Host");
	const char *origin = exchange_header(exchange, "Origin");

	if (!host || !host_is_ours(host, control_conf(exchange->site->control)->web.hosts))
		exchange_refuse(exchange, MHD_HTTP_FORBIDDEN, "refused",
		                "aquad is not known by this name. "
		                "Use its IP address, or add the name to web.hosts.");
	else if (origin && !origin_matches_host(origin, host))
		exchange_refuse(exchange, MHD_HTTP_FORBIDDEN, "refused",
		                "Requests from other sites are refused. "
		                "A reverse proxy must pass the Host header on unchanged.");
	else
		dispatch(exchange);
}
