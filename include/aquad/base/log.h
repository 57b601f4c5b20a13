/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * The journal under systemd; standard error anywhere else.
 */
#pragma once

#include <syslog.h>

#include "aquad/core/common.h"

/*
 * From now on no line waits for the log's reader: what it does not take is kept, up to a limit, and
 * the rest is counted and told of. Call it once, before any thread starts. 0 or a negative errno.
 */
int log_start_spool(void);

/* Before an exit: waits for the lines that were kept, unless their reader has stalled. */
void log_flush(void);

/* One line, at a syslog priority, from any thread. Control characters become '?'. */
void log_message(int priority, const char *format, ...) PRINTF_LIKE(2, 3);

/* An entry with a stable MESSAGE_ID. `fields` are "NAME=value" strings, ended by NULL. */
void log_entry(int priority, const char *message_id, const char *const *fields, const char *text);

#define log_error(...) log_message(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_message(LOG_WARNING, __VA_ARGS__)
#define log_notice(...) log_message(LOG_NOTICE, __VA_ARGS__)
#define log_info(...) log_message(LOG_INFO, __VA_ARGS__)

/* For lines that outsiders can provoke: ten at once, then one a minute. Start it zeroed. */
struct log_limit {
	int64_t free_at_us;
};

/* Whether a line may be logged now. If so, it is counted. */
bool log_limit_allows(struct log_limit *limit);
