#include "aquad/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "aquad/base/clock.h"

#define LINE_SIZE 2048
#define MAX_FIELDS 12
#define LIMIT_BURST 10

/* systemd names the stream that it gave us; a shell that it started inherits only the name. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

/* Outsiders' text must not forge a line, nor steer a terminal. */
static void mask_controls(char *text)
{
	for (; *text; text++)
		if ((unsigned char)*text < ' ' || *text == '\x7f')
			*text = '?';
}

static struct iovec field_of(const char *text)
{
	/* iovec has no const, though nothing writes through it. */
	union {
		const char *text;
		void *base;
	} field = { text };

	return (struct iovec){ field.base, strlen(text) };
}

static int send_to_journal(int priority, const char *message_id, const char *const *fields,
                           const char *line)
{
	char level[16], id[48], message[LINE_SIZE + 8];
	struct iovec vector[MAX_FIELDS];
	int count = 0;

	snprintf(level, sizeof(level), "PRIORITY=%d", priority);
	snprintf(message, sizeof(message), "MESSAGE=%s", line);
	vector[count++] = field_of(level);
	vector[count++] = field_of(message);
	if (message_id) {
		snprintf(id, sizeof(id), "MESSAGE_ID=%s", message_id);
		vector[count++] = field_of(id);
	}
	while (fields && *fields && count < MAX_FIELDS)
		vector[count++] = field_of(*fields++);
	return sd_journal_sendv(vector, count);
}

static const char *label_of(int priority)
{
	if (priority <= LOG_ERR)
		return "error: ";
	return priority == LOG_WARNING ? "warning: " : "";
}

void log_entry(int priority, const char *message_id, const char *const *fields, const char *text)
{
	char line[LINE_SIZE];

	copy_text(line, sizeof(line), text);
	mask_controls(line);
	if (!stderr_is_journal() || send_to_journal(priority, message_id, fields, line) < 0)
		fprintf(stderr, "%s%s\n", label_of(priority), line);
}

void log_message(int priority, const char *format, ...)
{
	char text[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	log_entry(priority, NULL, NULL, text);
}

bool log_limit_allows(struct log_limit *limit)
{
	return ration_take(&limit->free_at_us, LIMIT_BURST, clock_now_us());
}
