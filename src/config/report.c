#include "aquad/config/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "aquad/base/log.h"

/* A message may quote anything, yet must stay one line of valid UTF-8. */
static void add_printable(struct text *lines, const char *string)
{
	while (*string) {
		size_t run = 0;
		for (size_t length; (length = printable_length(string + run));)
			run += length;
		text_add(lines, "%.*s%s", (int)run, string, string[run] ? "?" : "");
		string += string[run] ? run + 1 : run;
	}
}

PRINTF_LIKE(4, 0)
static void add_line(struct text *lines, int count, struct place place, const char *format,
                     va_list arguments)
{
	char message[2 * SENTENCE_SIZE];

	if (count == MAX_REPORT_LINES + 1)
		text_add(lines, "and more: only the first %d are listed\n", MAX_REPORT_LINES);
	if (count > MAX_REPORT_LINES)
		return;

	if (place.file) {
		add_printable(lines, place.file);
		if (place.line > 0)
			text_add(lines, ":%d", place.line);
		text_add(lines, ": ");
	}
	if (place.path && place.path[0]) {
		add_printable(lines, place.path);
		text_add(lines, ": ");
	}
	vprint_text(message, sizeof(message), format, arguments);
	add_printable(lines, message);
	text_add(lines, "\n");
}

void report_error(struct report *report, struct place place, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	add_line(&report->errors, ++report->error_count, place, format, arguments);
	va_end(arguments);
}

void report_warning(struct report *report, struct place place, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	add_line(&report->warnings, ++report->warning_count, place, format, arguments);
	va_end(arguments);
}

static void log_lines(int priority, const struct text *lines)
{
	for (const char *line = text_string(lines); *line;) {
		size_t length = strcspn(line, "\n");
		log_message(priority, "%.*s", (int)length, line);
		line += line[length] ? length + 1 : length;
	}
}

void report_log(const struct report *report)
{
	log_lines(LOG_WARNING, &report->warnings);
	log_lines(LOG_ERR, &report->errors);
}

void report_clear(struct report *report)
{
	text_clear(&report->errors);
	text_clear(&report->warnings);
	*report = (struct report){ 0 };
}
