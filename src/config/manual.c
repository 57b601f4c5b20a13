/* The settings table as the key reference of aquad.conf(5), in scdoc's markup. */
#include <string.h>

#include "keys/keys.h"

static const char *const type_phrases[] = {
	[SETTING_BOOLEAN] = "true or false", [SETTING_INTEGER] = "whole number",
	[SETTING_NUMBER] = "number",         [SETTING_DURATION] = "duration",
	[SETTING_WORD] = "one of",           [SETTING_TEXT] = "string",
	[SETTING_SECRET] = "string",         [SETTING_NAME] = "name from",
	[SETTING_NAMES] = "names from",      [SETTING_LIST] = "list, such as",
};

static void add_escaped(struct text *text, const char *plain)
{
	for (; *plain; plain++)
		text_add(text, "%s%c", strchr("\\*_", *plain) ? "\\" : "", *plain);
}

static void add_summary(struct text *text, const struct setting_info *info)
{
	bool has_range = info->choices || info->allowed || !isnan(info->min);

	text_add(text, "%s", type_phrases[info->type]);
	if (has_range) {
		text_add(text, "%s ", info->type == SETTING_WORD ? "" : ",");
		value_add_range(info, text);
	}
	if (info->type == SETTING_NAME || info->type == SETTING_NAMES)
		text_add(text, " %s", section_describe(info->refers_to).name);
	if (info->type == SETTING_LIST)
		text_add(text, " %s", info->codec->example);

	if (info->fallback) {
		const char *quote = info->choices || info->type == SETTING_TEXT ? "\"" : "";
		text_add(text, "; default %s%s%s", quote, info->fallback, quote);
	}
	if (info->required)
		text_add(text, "; required");
	if (info->file_only)
		text_add(text, "; file only");
}

static void add_key(struct text *text, const struct setting_info *info)
{
	struct text summary = { 0 };

	add_summary(&summary, info);
	text_add(text, "*");
	add_escaped(text, info->key);
	text_add(text, "* (");
	add_escaped(text, text_string(&summary));
	text_add(text, ")\n\t");
	add_escaped(text, info->help);
	text_add(text, "\n\n");
	text->failed |= summary.failed;
	text_clear(&summary);
}

void settings_document(struct text *text)
{
	for (enum section section = SECTION_TOP; section < SECTION_COUNT; section++) {
		const struct section_table *table = section_table(section);

		text_add(text, "## %s%s\n\n",
		         section == SECTION_TOP ? "Top level" : table->info.name,
		         table->info.named ? ".NAME" : "");
		add_escaped(text, table->info.help);
		text_add(text, "\n\n");
		for (int row = 0; row < table->key_count; row++)
			add_key(text, &table->keys[row]);
	}
}
