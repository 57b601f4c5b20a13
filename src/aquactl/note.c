#include "note.h"

#include "result.h"

struct text *remark(struct note *note, enum style style)
{
	if (note->text.length > 0)
		text_add(&note->text, ", ");
	if (style > note->style)
		note->style = style;
	return &note->text;
}

void add_note(struct table *table, struct note *note)
{
	table_add_text(table, note->style, text_string(&note->text));
	text_clear(&note->text);
}

bool has_faults(const json_t *entry)
{
	return *field_text(entry, "fault") || *field_text(entry, "fault_reason");
}

void remark_faults(struct note *note, const json_t *entry)
{
	static const struct phrase reasons[] = {
		{ "remote_timeout", "the Modbus master has stopped writing" },
		{ "no_temperature", "its channel gives no temperature" },
		{ NULL },
	};
	const char *reason = field_text(entry, "fault_reason");

	if (*reason)
		text_add(remark(note, BAD), "FAULT: %s", phrase_for(reasons, reason));
	if (*field_text(entry, "fault"))
		text_add(remark(note, BAD), "FAULT: %s", field_text(entry, "fault"));
}
