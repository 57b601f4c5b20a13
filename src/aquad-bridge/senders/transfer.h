/* One blocking exchange through libcurl, with what HTTP and SMTP have in common. */
#pragma once

#include <curl/curl.h>

#include "sender.h"

struct transfer {
	const char *url;
	const struct login *login;
	int64_t timeout_us;
	const atomic_bool *cancelled;

	/* Set by the calls below. */
	CURL *curl;
	long status;
	char reply[512]; /* the start of an HTTP body */
	char error[CURL_ERROR_SIZE];
};

/* For a delivery to a server. */
struct transfer transfer_for(const struct delivery *delivery);

/* Afterwards the caller may set more options on `curl`. */
void transfer_open(struct transfer *transfer, const char *protocols);

/* Runs and closes it. A failure has its cause in `why`. */
CURLcode transfer_run(struct transfer *transfer, struct refusal *why);

/* All of an HTTP request: a POST of `json`, or with NULL a GET. `token` may be empty. */
enum outcome transfer_http(struct transfer *transfer, const char *token, const char *json,
                           struct refusal *why);
