/* The one path of every stored change: check, save, apply, log. Changes take it one at a time. */
#pragma once

#include "../../../src/command/internal.h"

#define MAX_WAITING_CHANGES 32

enum change_outcome { CHANGE_APPLIED, CHANGE_REFUSED, CHANGE_FAILED };

struct change_kind {
	/* Edits the draft, once the changes before it are over. False refuses, with `why`. */
	bool (*prepare)(struct change *change);

	/* Called exactly once; the change is freed afterwards. */
	void (*finish)(struct change *change, enum change_outcome outcome);

	/* It is not a door's to refuse: it stands even unsaved, and has no limit on waiting. */
	bool unstoppable;
};

struct change {
	struct job job;
	const struct change_kind *kind;
	struct control *control;
	struct door door;
	struct call *call; /* or NULL */
	struct change *next;

	/* The draft. Its overrides start as a copy; another part counts once it is in `parts`. */
	struct state draft;
	unsigned parts;
	struct conf *file; /* a newly read one; or NULL */
	bool acknowledges; /* the damage to the stored state */

	struct conf *running;
	struct text warnings;
	struct refusal why;
	json_t *differences; /* [{path, old, new}], once applied */
	struct text advice;  /* lines for the reply: the warnings that it brought, and the like */
	int save_error;
};

/* `size` leaves room for a struct that begins with the change. NULL when out of memory. */
void *change_new(struct control *control, const struct change_kind *kind, const char *door,
                 size_t size);
void change_submit(struct change *change);

/* A change for which the call is all there is to know. */
void change_for_call(struct call *call, const struct change_kind *kind);

/* Ends the change's call: with its differences after `lead`, or with its refusal. */
void change_answer(struct change *change, enum change_outcome outcome, const char *lead);

/* The running config that `file` and `overrides` make; NULL, with errors, when they make none. */
struct conf *change_resolve(const struct control *control, const struct conf *file,
                            const struct overrides *overrides, struct report *report);

/* Logs each setting that the change moved, and fills in `differences`. */
void change_log_settings(struct change *change, const struct conf *old);
