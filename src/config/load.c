/*
 * From a parsed document to a config: first every entry's name, then the keys that refer to them.
 */
#include <string.h>

#include "aquad/config/document.h"
#include "keys/keys.h"
#include "render.h"

struct loader {
	struct conf *conf;
	struct report *report;
};

static int line_of(const config_setting_t *setting)
{
	return (int)config_setting_source_line(setting);
}

static void add_path(struct text *path, const config_setting_t *setting)
{
	const config_setting_t *parent = config_setting_parent(setting);

	if (!config_setting_is_root(parent)) {
		add_path(path, parent);
		text_add(path, ".");
	}
	text_add(path, "%.*s", 2 * NAME_SIZE, config_setting_name(setting));
}

static void complain(struct loader *loader, const config_setting_t *setting,
                     const struct refusal *why)
{
	struct text path = { 0 };

	add_path(&path, setting);
	report_error(loader->report,
	             (struct place){ loader->conf->file, line_of(setting), text_string(&path) },
	             "%s", why->text);
	text_clear(&path);
}

static bool declare_entry(struct conf *conf, enum section section, const config_setting_t *group,
                          struct refusal *why)
{
	const char *name = config_setting_name(group);
	const char *noun = section_table(section)->noun;

	if (!config_setting_is_group(group))
		return refuse(why, "each %s is a named group; write name = { key = value; };",
		              noun);
	if (strlen(name) >= NAME_SIZE)
		return refuse(why, "the name is too long; use at most %d characters",
		              NAME_SIZE - 1);
	if (conf_count(conf, section) == MAX_ENTRIES)
		return refuse(why, "one %s too many; the limit is %d", noun, MAX_ENTRIES);

	conf_entry_edit(conf, section, conf_add(conf, section, name))->line = line_of(group);
	return true;
}

static void declare_section(struct loader *loader, enum section section,
                            const config_setting_t *group)
{
	struct section_info info = section_describe(section);
	struct refusal why;

	if (!config_setting_is_group(group)) {
		refuse(&why, "a section is a group in braces; write %s = { %s };", info.name,
		       info.named ? "name = { key = value; };" : "key = value;");
		complain(loader, group, &why);
		return;
	}
	if (!info.named)
		conf_entry_edit(loader->conf, section, 0)->line = line_of(group);
	for (int i = 0; info.named && i < config_setting_length(group); i++) {
		const config_setting_t *member = config_setting_get_elem(group, i);
		if (!declare_entry(loader->conf, section, member, &why))
			complain(loader, member, &why);
	}
}

static bool load_value(struct conf *conf, struct setting setting, const config_setting_t *value,
                       struct refusal *why)
{
	struct text text = { 0 };
	bool loaded =
		render_setting(setting_describe(setting.section, setting.row), value, &text, why) &&
		setting_assign(conf, setting, text_string(&text), line_of(value), why);
	text_clear(&text);
	return loaded;
}

static void load_key(struct loader *loader, enum section section, int index,
                     const config_setting_t *value)
{
	const char *key = config_setting_name(value);
	struct setting setting = { section, index, key_find(section, key) };
	struct refusal why;

	if (setting.row == NONE)
		setting.row = key_refuse(section, key, &why);
	else if (load_value(loader->conf, setting, value, &why))
		return;

	complain(loader, value, &why);
	if (setting.row != NONE)
		conf_entry_edit(loader->conf, section, index)->refused |= UINT32_C(1)
		                                                          << setting.row;
}

static void load_keys(struct loader *loader, enum section section, int index,
                      const config_setting_t *group)
{
	for (int i = 0; i < config_setting_length(group); i++)
		load_key(loader, section, index, config_setting_get_elem(group, i));
}

static void load_section(struct loader *loader, enum section section, const config_setting_t *group)
{
	if (!section_describe(section).named) {
		load_keys(loader, section, 0, group);
		return;
	}
	for (int i = 0; i < conf_count(loader->conf, section); i++) {
		const char *name = conf_entry_at(loader->conf, section, i)->name;
		load_keys(loader, section, i, config_setting_get_member(group, name));
	}
}

static void load(struct conf *conf, const config_t *document, struct report *report)
{
	struct loader loader = { conf, report };
	const config_setting_t *root = config_root_setting(document);

	for (int i = 0; i < config_setting_length(root); i++) {
		const config_setting_t *member = config_setting_get_elem(root, i);
		enum section section = section_find(config_setting_name(member));
		if (section != SECTION_TOP)
			declare_section(&loader, section, member);
	}
	for (int i = 0; i < config_setting_length(root); i++) {
		const config_setting_t *member = config_setting_get_elem(root, i);
		enum section section = section_find(config_setting_name(member));
		if (section == SECTION_TOP)
			load_key(&loader, SECTION_TOP, 0, member);
		else if (config_setting_is_group(member))
			load_section(&loader, section, member);
	}
}

static void start(struct conf *conf, const char *name)
{
	memset(conf, 0, sizeof(*conf));
	copy_text(conf->file, sizeof(conf->file), name);
	for (enum section section = SECTION_TOP; section < SECTION_COUNT; section++)
		if (!section_describe(section).named)
			conf_add(conf, section, "");
}

void conf_read(struct conf *conf, const char *path, struct report *report)
{
	config_t document;

	start(conf, path);
	if (document_read(&document, path, report))
		load(conf, &document, report);
	config_destroy(&document);
}

void conf_parse(struct conf *conf, const char *name, const char *data, size_t size,
                struct report *report)
{
	config_t document;

	start(conf, name);
	if (document_parse(&document, name, data, size, report))
		load(conf, &document, report);
	config_destroy(&document);
}
