/* The run screen once, or each second. A screen that could not be renewed is never left up. */
#include "commands.h"

#include <string.h>
#include <time.h>

#include "alarm_block.h"

#define WATCH_MS 1000

/* Overwrites the last screen line by line, which does not flicker. */
static void redraw(char *screen)
{
	struct terminal_size size = terminal_size();
	int rows_left = status_rows();

	fputs("\033[H", stdout);
	while (screen && *screen) {
		const char *line = strsep(&screen, "\n");

		rows_left -= line_rows(line);
		if (rows_left < 0) {
			fputs("(More does not fit this terminal.)\033[K\n", stdout);
			break;
		}
		/* Erasing at the right margin would take the last character with it. */
		printf("%s%s\n", line,
		       *line && text_columns(line) % size.columns == 0 ? "" : "\033[K");
	}
	fputs("\033[J", stdout);
}

static void print_screen(json_t *status, const struct refusal *why)
{
	struct draft screen;
	FILE *out = draft_open(&screen);

	print_styled(out, DIM, date_words((double)time(NULL), "%F %T  ").text);
	if (status) {
		status_print(&screen, status);
	} else {
		print_styled(out, BAD, "NO READINGS: ");
		print_styled(out, BAD, why->text);
		fputc('\n', out);
	}
	if (terminal_is_output())
		redraw(draft_text(&screen));
	else
		puts(draft_text(&screen));
	draft_close(&screen, NULL);
}

static void print_line(json_t *status, const struct refusal *why)
{
	json_t *failure = status ? NULL : failure_new(EXIT_UNREACHABLE, why->text);

	print_json_compact(status ? status : failure);
	putchar('\n');
	json_decref(failure);
}

static void watch(struct session *session)
{
	json_t *request = request_new("status");
	json_t *status = session_ask(session, request);
	struct refusal why = { "" };

	json_decref(request);
	if (!status)
		return;
	link_close(&session->link);
	interrupt_catch();
	for (;;) {
		(session->json ? print_line : print_screen)(status, &why);
		json_decref(status);
		if (fflush(stdout) != 0 || !pause_ms(WATCH_MS))
			return;
		status = session_peek(session, request_new("status"), &why);
	}
}

static void show_status(const struct session *session, json_t *result)
{
	struct draft screen;
	bool scrolls;

	draft_open(&screen);
	status_print(&screen, result);
	scrolls = terminal_is_output() && draft_rows(&screen) >= terminal_size().rows;
	draft_close(&screen, stdout);

	/* The top has left the terminal, and the alarms with it. */
	if (scrolls && json_array_size(json_object_get(result, "alarms")) > 0) {
		putchar('\n');
		alarm_block_print(stdout, result, status_rows());
	}
}

void run_status(struct session *session)
{
	if (line_option(&session->line, "watch"))
		watch(session);
	else
		session_run(session, session_request(session), show_status);
}
