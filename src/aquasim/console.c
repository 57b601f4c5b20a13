#include "console.h"

#include <signal.h>
#include <unistd.h>

#include "command.h"

static void answer_line(struct console *console)
{
	struct text result = { 0 };
	struct refusal why;
	bool done;

	if (console->length < sizeof(console->line)) {
		console->line[console->length] = '\0';
		done = command_run_line(console->plant, console->line, &result, &why);
	} else {
		done = refuse(&why, "a line has at most %zu characters", sizeof(console->line) - 1);
	}
	printf("%s%s\n", done ? "ok" : "error: ", done ? text_string(&result) : why.text);
	fflush(stdout);
	text_clear(&result);
	console->length = 0;
}

/* Returns false at the end of the input. */
static bool read_some(struct console *console)
{
	char bytes[512];
	ssize_t size = read(STDIN_FILENO, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < size; i++) {
		if (bytes[i] == '\n')
			answer_line(console);
		else if (console->length < sizeof(console->line))
			console->line[console->length++] = bytes[i];
	}
	if (size <= 0 && console->length > 0)
		answer_line(console);
	return size > 0;
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *console)
{
	if (!read_some(console))
		console_close(console);
	return 0;
}

void console_open(struct console *console)
{
	/* In the background of a shell, reading the terminal must not stop the sensors. */
	signal(SIGTTIN, SIG_IGN);

	if (sd_event_add_io(console->plant->event_loop, &console->source, STDIN_FILENO, EPOLLIN,
	                    on_readable, console) >= 0)
		return;

	/* A file cannot be watched, and need not be. */
	while (read_some(console))
		continue;
}

void console_close(struct console *console)
{
	console->source = sd_event_source_disable_unref(console->source);
}
