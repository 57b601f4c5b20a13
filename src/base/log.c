#include "aquad/base/log.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "aquad/base/clock.h"
#include "aquad/base/spool.h"
#include "aquad/base/text.h"

#define LINE_SIZE 2048
#define MAX_FIELDS 12
#define LIMIT_BURST 10

#define MESSAGE_KEY "MESSAGE="

/* As it waits in the spool: a byte for the priority, then the journal's fields, the text first. */
struct entry {
	char data[2 * LINE_SIZE];
	size_t size;
};

/* NULL while each line is written by its caller. */
static struct spool *spool;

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

static int send_to_journal(const char *entry, size_t size)
{
	struct iovec vector[MAX_FIELDS];
	char level[16];
	int count = 0;

	snprintf(level, sizeof(level), "PRIORITY=%d", entry[0]);
	vector[count++] = field_of(level);
	for (size_t at = 1; at < size && count < MAX_FIELDS; at += strlen(entry + at) + 1)
		vector[count++] = field_of(entry + at);
	return sd_journal_sendv(vector, count);
}

static const char *label_of(int priority)
{
	if (priority <= LOG_ERR)
		return "error: ";
	return priority == LOG_WARNING ? "warning: " : "";
}

/* Without stdio, whose lock a stalled thread would keep from exit(). */
static void write_to_stderr(int priority, const char *text)
{
	char line[LINE_SIZE + 16];
	size_t size = (size_t)snprintf(line, sizeof(line), "%s%s\n", label_of(priority), text);

	for (size_t done = 0; done < size;) {
		ssize_t count = write(STDERR_FILENO, line + done, size - done);
		if (count > 0)
			done += (size_t)count;
		else if (count < 0 &&
		         errno == EAGAIN) /* the parent's choice, and not ours to undo */
			poll(&(struct pollfd){ STDERR_FILENO, POLLOUT }, 1, -1);
		else if (count == 0 || errno != EINTR)
			return;
	}
}

static void deliver(const char *entry, size_t size)
{
	if (!stderr_is_journal() || send_to_journal(entry, size) < 0)
		write_to_stderr(entry[0], entry + 1 + strlen(MESSAGE_KEY));
}

/* A field that does not fit is left out. */
static void entry_add(struct entry *entry, const char *key, const char *value)
{
	size_t room = sizeof(entry->data) - entry->size;
	size_t length = (size_t)snprintf(entry->data + entry->size, room, "%s%s", key, value);

	if (length < room)
		entry->size += length + 1;
}

static void entry_start(struct entry *entry, int priority, const char *text)
{
	char line[LINE_SIZE];

	copy_text(line, sizeof(line), text);
	mask_controls(line);
	entry->data[0] = (char)priority;
	entry->size = 1;
	entry_add(entry, MESSAGE_KEY, line);
}

static void tell_loss(uint64_t count)
{
	char text[SENTENCE_SIZE];
	struct entry entry;

	snprintf(text, sizeof(text), "The log's reader stalled. Lines dropped: %" PRIu64, count);
	entry_start(&entry, LOG_WARNING, text);
	deliver(entry.data, entry.size);
}

int log_start_spool(void)
{
	struct stat status;

	/* A file has no reader to wait for, and so gets even the last line before a crash. */
	if (fstat(STDERR_FILENO, &status) == 0 && S_ISREG(status.st_mode))
		return 0;
	spool = spool_new(&(struct spool_reader){ deliver, tell_loss });
	return spool ? 0 : -ENOMEM;
}

void log_flush(void)
{
	if (spool)
		spool_flush(spool);
}

void log_entry(int priority, const char *message_id, const char *const *fields, const char *text)
{
	struct entry entry;

	entry_start(&entry, priority, text);
	if (message_id)
		entry_add(&entry, "MESSAGE_ID=", message_id);
	for (; fields && *fields; fields++)
		entry_add(&entry, "", *fields);
	if (spool)
		spool_put(spool, entry.data, entry.size);
	else
		deliver(entry.data, entry.size);
}

void log_message(int priority, const char *format, ...)
{
	char text[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vprint_text(text, sizeof(text), format, arguments);
	va_end(arguments);
	log_entry(priority, NULL, NULL, text);
}

bool log_limit_allows(struct log_limit *limit)
{
	return ration_take(&limit->free_at_us, LIMIT_BURST, clock_now_us());
}
