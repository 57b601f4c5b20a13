/* They may hold secrets, so no refusal quotes them. */
#include <string.h>

#include "value.h"

static bool parse_strings(struct key_context context, const char *text, union value *value,
                          struct refusal *why)
{
	int count = 1;

	for (const char *at = text; *at; at++)
		count += *at == *STRINGS_SEPARATOR;
	if (count > MAX_STRINGS || strlen(text) >= context.info->size)
		return refuse(why, "too long; use at most %d strings, and %zu bytes in all",
		              MAX_STRINGS, context.info->size - 1);
	copy_text(value->text, sizeof(value->text), text);
	return true;
}

static void format_strings(struct key_context context, const union value *value, struct text *text)
{
	text_add(text, "%s", value->text);
}

const struct codec strings_codec = { parse_strings, format_strings, .verbatim = true,
	                             .example = "[\"a\", \"b\"]" };

int strings_split(char *list, char *items[MAX_STRINGS + 1])
{
	int count = 0;

	for (char *rest = *list ? list : NULL; rest && count < MAX_STRINGS;)
		items[count++] = strsep(&rest, STRINGS_SEPARATOR);
	items[count] = NULL;
	return count;
}
