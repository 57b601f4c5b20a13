#include "commands.h"

#include <ctype.h>

#include "table.h"

static void print_options(FILE *out, const char *own)
{
	struct table table = { .columns = 2 };

	fputs("\nOptions:\n", out);
	for (const struct option_info *option = option_infos; option->name; option++) {
		if (!list_has(own, option->name) && !list_has(COMMON_OPTIONS, option->name))
			continue;
		table_add(&table, PLAIN, "  --%s %s", option->name,
		          option->value ? option->value : "");
		table_add_text(&table, PLAIN, option->help);
	}
	table_flush(&table, out);
}

void help_print_all(FILE *out)
{
	fputs("Usage: aquactl COMMAND [ARGUMENT]... [OPTION]...\n\n"
	      "The front panel of aquad, the water-quality analyzer.\n\nCommands:\n",
	      out);
	for (const struct command *command = commands; command->name; command++)
		fprintf(out, "  %-14s %s\n", command->name, command->summary);
	print_options(out, NULL);
	fputs("\nMore: aquactl COMMAND --help, and man aquactl.\n", out);
}

void help_print(const struct command *command)
{
	printf("Usage: aquactl %s%s%s\n\n%c%s.\n", command->name, command->usage ? " " : "",
	       command->usage ? command->usage : "", toupper((unsigned char)command->summary[0]),
	       command->summary + 1);
	if (command->details)
		printf("\n%s\n", command->details);
	print_options(stdout, command->options);
}
