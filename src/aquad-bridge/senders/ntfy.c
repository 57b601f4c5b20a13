/* One ntfy message for all the messages, as JSON to the server's root URL. */
#include <stdlib.h>
#include <string.h>

#include "../digest.h"
#include "../plain.h"
#include "../url.h"
#include "transfer.h"

/* It takes 4,096 bytes of message, and twice that of JSON with its escapes. */
#define MAX_MESSAGE_BYTES 3200

static const struct {
	int priority;
	const char *tag; /* shown as an emoji */
} looks[] = {
	[URGENCY_NONE] = { 2, "white_check_mark" },
	[URGENCY_WARNING] = { 3, "warning" },
	[URGENCY_PAST] = { 4, "warning" },
	[URGENCY_CRITICAL] = { 5, "rotating_light" },
};

/* ntfy decodes RFC 2047 in a title, so what looks like that must itself be encoded. */
static json_t *title_json(const char *title)
{
	struct text word = { 0 };

	if (!strstr(title, "=?"))
		return json_string(title);
	for (; *title; title++)
		text_add(&word, "=%02X", (unsigned char)*title);

	json_t *encoded = json_sprintf("=?UTF-8?Q?%s?=", text_string(&word));
	text_clear(&word);
	return encoded;
}

static char *write_request(const char *topic, const json_t *messages)
{
	struct digest digest;

	digest_write(&digest, messages, MAX_MESSAGE_BYTES);

	json_t *request =
		json_pack("{ss so ss si s[s]}", "topic", topic, "title", title_json(digest.title),
	                  "message", text_string(&digest.body), "priority",
	                  looks[digest.urgency].priority, "tags", looks[digest.urgency].tag);
	char *json = json_line(request);
	json_decref(request);
	text_clear(&digest.body);
	return json;
}

static enum outcome send_ntfy(struct delivery *delivery)
{
	struct transfer transfer = transfer_for(delivery);
	struct url url;

	if (!url_parse(transfer.url, &url, &delivery->why))
		return OUTCOME_REFUSED;
	transfer.url = url.root;

	char *json = write_request(url.topic, delivery->messages);
	enum outcome outcome =
		transfer_http(&transfer, delivery->target->token, json, &delivery->why);
	free(json);
	return outcome;
}

const struct sender ntfy_sender = { send_ntfy, .for_people = true };
