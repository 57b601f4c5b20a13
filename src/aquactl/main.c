/* aquactl: the analyzer's front panel. It only presents; the daemon checks and decides. */
#include <errno.h>
#include <locale.h>
#include <string.h>

#include "commands.h"

/* A save waits for the SD card, which can stall. */
#define REPLY_TIMEOUT_S 30

static const struct command *find_or_fail(struct session *session, const char *name)
{
	const struct command *command = command_find(name);
	struct suggestion near = { .typed = name };

	if (command)
		return command;
	for (command = commands; command->name; command++)
		suggestion_consider(&near, command->name);
	if (near.best)
		session_fail(session, EXIT_USAGE, "There is no command \"%s\". Did you mean %s?",
		             name, near.best);
	else
		session_fail(session, EXIT_USAGE,
		             "There is no command \"%s\". See `aquactl --help`.", name);
	return NULL;
}

static bool check_line(const struct line *line, const struct command *command, struct refusal *why)
{
	size_t count = json_array_size(line->args);
	const char *name;
	json_t *value;

	json_object_foreach(line->options, name, value)
		if (!list_has(COMMON_OPTIONS, name) && !list_has(command->options, name))
			return refuse(why, "%s has no option --%s.", command->name, name);
	if (line_option(line, "csv") && line_option(line, "json"))
		return refuse(why, "Choose --csv or --json.");
	if (count > 0 && !command->usage)
		return refuse(why, "%s takes no arguments.", command->name);
	if (count < command->min_args || count > command->max_args)
		return refuse(why, "Usage: aquactl %s %s.", command->name, command->usage);
	return true;
}

static void run_command(struct session *session, const struct command *command)
{
	struct refusal why;

	if (line_option(&session->line, "help"))
		help_print(command);
	else if (!check_line(&session->line, command, &why))
		session_fail(session, EXIT_USAGE, "%s See `aquactl %s --help`.", why.text,
		             command->name);
	else if (command->run)
		command->run(session);
	else
		session_run(session, session_request(session),
		            command->show ? command->show : show_message);
}

/* "help [COMMAND]" and "--version" are other spellings. */
static void respell(struct line *line)
{
	if (json_object_del(line->options, "version") == 0) {
		line->command = "version";
	} else if (line->command && strcmp(line->command, "help") == 0) {
		line->command = line_arg(line, 0);
		json_object_set_new(line->options, "help", json_string(""));
	}
}

static void run(struct session *session)
{
	const struct command *command;

	respell(&session->line);
	if (session->line.command) {
		command = find_or_fail(session, session->line.command);
		if (command)
			run_command(session, command);
	} else if (line_option(&session->line, "help")) {
		help_print_all(stdout);
	} else {
		help_print_all(stderr);
		session->exit_status = EXIT_USAGE;
	}
}

int main(int argc, char **argv)
{
	struct session session = { .timeout_s = REPLY_TIMEOUT_S };
	struct refusal why;
	bool parsed;

	setlocale(LC_CTYPE, "");
	if (argc > 2 && strcmp(argv[1], "--complete") == 0) {
		complete(argc - 2, argv + 2);
		return 0;
	}
	parsed = line_parse(&session.line, argc - 1, argv + 1, &why);
	session_start(&session);
	if (parsed)
		run(&session);
	else
		session_fail(&session, EXIT_USAGE, "%s", why.text);

	/* An export to a full disk must not pass for a whole one. */
	if ((fflush(stdout) != 0 || ferror(stdout)) && session.exit_status == 0)
		session_fail(&session, EXIT_REFUSED, "The output is not complete: %s.",
		             strerror(errno));
	link_close(&session.link);
	line_clear(&session.line);
	return session.exit_status;
}
