/* A call that is answered by way of a stored change. The change's token is the call. */
#pragma once

#include "aquad/change/change.h"
#include "call.h"

/* Submits a change for which the call is all there is to know. */
void call_change_submit(struct call *call, const struct change_kind *kind);

/* Ends the change's call: with its differences after `lead`, or with its refusal. */
void call_change_answer(struct change *change, enum change_outcome outcome, const char *lead);

/* Like call_done(), once what the call did to holds, latches or counts is on disk, or is not. */
void call_done_retained(struct call *call, json_t *fields, const char *message);
