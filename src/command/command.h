/* What a command's handler works with. Each handler ends its call exactly once, now or later. */
#pragma once

#include "aquad/command/dispatcher.h"
#include "aquad/store/history.h"

struct call;

size_t call_arg_count(const struct call *call);

/* NULL when absent. Arguments and options are always strings; a flag's value is "". */
const char *call_arg(const struct call *call, size_t index);
const char *call_option(const struct call *call, const char *name);

const struct conf *call_conf(const struct call *call);
const struct analyzer *call_analyzer(const struct call *call);
struct history *call_history(const struct call *call);

/* Both end the call and free it. call_reply() takes over `result`; NULL means out of memory. */
void call_reply(struct call *call, json_t *result);
void call_refuse(struct call *call, const char *format, ...) PRINTF_LIKE(2, 3);

/* The index of the named entry; or NONE, after refusing the call. */
int call_find(struct call *call, enum section section, const char *name);

/* null for NaN. */
json_t *json_measured(double number);

/* Bytes that are not UTF-8 become '?'. null for NULL. */
json_t *json_text(const char *text);

void command_history(struct call *call);
void command_trend(struct call *call);
void command_events(struct call *call);
