#include "commands.h"

#include <stdlib.h>
#include <string.h>

#include "table.h"

static bool was_changed(const json_t *result, const char *path)
{
	const json_t *changed = json_object_get(result, "changed");

	for (size_t i = 0; json_is_string(json_array_get(changed, i)); i++)
		if (strcmp(json_string_value(json_array_get(changed, i)), path) == 0)
			return true;
	return false;
}

static void print_alone(const json_t *value)
{
	char *text = value_text(value);

	print_styled(stdout, PLAIN, text);
	putchar('\n');
	free(text);
}

void show_settings(const struct session *session, json_t *result)
{
	json_t *settings = json_object_get(result, "settings");
	const char *path = line_arg(&session->line, 0);
	json_t *value = path ? json_object_get(settings, path) : NULL;
	struct table table = { .columns = 2 };

	/* One setting is its value alone, for scripts. */
	if (value) {
		print_alone(value);
		return;
	}
	json_object_foreach(settings, path, value) {
		bool changed = was_changed(result, path);
		char *text = value_text(value);

		table_add_text(&table, PLAIN, path);
		table_add(&table, changed ? CAUTION : (*text ? PLAIN : DIM), "%s%s",
		          *text ? text : "(not set)", changed ? "  (set at run time)" : "");
		free(text);
	}
	table_flush(&table, stdout);
}
