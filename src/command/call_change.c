#include "call_change.h"

#include "aquad/change/retention.h"

#define NOT_SAVED "It is in force, but not yet on disk, so a restart now would undo it."

void call_change_submit(struct call *call, const struct change_kind *kind)
{
	struct change *change =
		change_new(call_pipeline(call), kind, call->door.name, sizeof(*change));

	if (!change) {
		call_reply(call, NULL);
		return;
	}
	change->token = call;
	change_submit(change);
}

void call_change_answer(struct change *change, enum change_outcome outcome, const char *lead)
{
	struct call *call = change->token;
	struct text message = { 0 };

	if (outcome != CHANGE_APPLIED) {
		call_refuse(call, "%s", change->why.text);
		return;
	}

	json_t *changes = json_array();
	text_add(&message, "%s", lead);
	for (const struct difference *d = change->differences; d; d = d->next) {
		const char *old = text_string(&d->old), *new = text_string(&d->new);

		text_add(&message, "%s%s: %s -> %s", message.length ? "\n" : "", d->path, old, new);
		json_array_append_new(changes, json_pack("{ss so so}", "path", d->path, "old",
		                                         json_text(old), "new", json_text(new)));
	}
	if (message.length == 0)
		text_add(&message, "No value changed.");
	if (change->advice.length > 0)
		text_add(&message, "\n%s", change->advice.data);
	call_done(call,
	          json_pack("{so so}", "changes", changes, "warnings",
	                    json_lines(text_string(&change->advice))),
	          "%s", text_string(&message));
	text_clear(&message);
}

static void answer_retained(bool saved, void *token)
{
	struct call *call = token;
	json_t *fields = call->result;
	const char *message = json_string_value(json_object_get(fields, "message"));

	if (!saved)
		json_object_set_new(fields, "message", json_sprintf("%s " NOT_SAVED, message));
	json_object_set_new(fields, "warnings", json_lines(saved ? "" : NOT_SAVED));
	call_reply(call, fields);
}

void call_done_retained(struct call *call, json_t *fields, const char *message)
{
	call->result = fields;
	if (json_object_set_new(fields, "message", json_text(message)) == 0) {
		retention_await(call_pipeline(call), answer_retained, call);
		return;
	}
	json_decref(fields);
	call_reply(call, NULL);
}
