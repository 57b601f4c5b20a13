#include "headline.h"

#include <limits.h>
#include <string.h>

#include "alarm.h"
#include "channel_row.h"
#include "loop_row.h"
#include "note.h"
#include "relay_row.h"

/* For each list of names, so that a long one leaves the terminal's rows to the alarms. */
#define NAMES_COLUMNS 40

typedef bool fits_fn(const json_t *entry);

struct names {
	struct note note;
	size_t room;
	int count;
	int left_out;
};

static struct names names_new(bool brief)
{
	return (struct names){ .room = brief && terminal_is_output() ? NAMES_COLUMNS : INT_MAX };
}

static bool has_alarms(const json_t *status)
{
	return json_array_size(json_object_get(status, "alarms")) > 0;
}

static void names_add(struct names *names, const char *name)
{
	names->count++;
	if (names->left_out > 0 || names->note.text.length + strlen(name) > names->room)
		names->left_out++;
	else
		text_add(remark(&names->note, PLAIN), "%s", name);
}

static void names_add_each(struct names *names, json_t *entries, fits_fn *fits)
{
	const char *name;
	json_t *entry;

	json_object_foreach(entries, name, entry)
		if (fits(entry))
			names_add(names, name);
}

/* Clears them too. False if there are none. */
static bool names_print(FILE *out, enum style style, const char *title, struct names *names)
{
	if (names->count == 0)
		return false;
	if (names->left_out > 0)
		text_add(&names->note.text, " and %d more", names->left_out);
	print_styled(out, style, title);
	print_styled(out, style, text_string(&names->note.text));
	text_clear(&names->note.text);
	return true;
}

/* Either test may be NULL. */
static bool print_fitting(FILE *out, json_t *status, const char *title, fits_fn *loop_fits,
                          fits_fn *relay_fits)
{
	struct names names = names_new(has_alarms(status));

	if (loop_fits)
		names_add_each(&names, json_object_get(status, "loops"), loop_fits);
	if (relay_fits)
		names_add_each(&names, json_object_get(status, "relays"), relay_fits);
	return names_print(out, CAUTION, title, &names);
}

static bool print_troubled(FILE *out, json_t *status)
{
	static const struct {
		const char *key;
		fits_fn *is_troubled; /* NULL: only with an alarm */
	} sections[] = {
		{ "channels", channel_is_troubled }, { "inputs", has_faults },  { "loops", NULL },
		{ "relays", relay_is_troubled },     { "outputs", has_faults },
	};
	const json_t *alarms = json_object_get(status, "alarms");
	struct names names = names_new(has_alarms(status));
	const char *name;
	json_t *entry;

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		json_object_foreach(json_object_get(status, sections[i].key), name, entry)
			if ((sections[i].is_troubled && sections[i].is_troubled(entry)) ||
			    alarms_have_subject(alarms, name))
				names_add(&names, name);
	if (field_flag(status, "fallback"))
		names_add(&names, "the config file");
	if (field_flag(status, "calibration_lost"))
		names_add(&names, "lost calibration");
	return names_print(out, BAD, "  NEEDS ATTENTION: ", &names);
}

static void print_without_limit(FILE *out, json_t *status)
{
	struct names names = names_new(true);

	names_add_each(&names, json_object_get(status, "channels"), channel_lacks_limit);
	names_print(out, CAUTION, "  no limit set: ", &names);
}

void headline_print(FILE *out, json_t *status)
{
	bool has_notices = json_array_size(json_object_get(status, "notices")) > 0;
	bool remarked;

	print_styled(out, BOLD, "aquad");
	if (*field_text(status, "site")) {
		fputs("  ", out);
		print_styled(out, BOLD, field_text(status, "site"));
	}
	fprintf(out, "  up %s", span_words(field_number(status, "uptime_s")).text);
	remarked = print_fitting(out, status, "  NOT IN AUTO: ", loop_is_in_manual,
	                         relay_is_overridden);
	remarked |= print_troubled(out, status);
	remarked |= print_fitting(out, status, "  not in control: ", loop_is_hindered, NULL);
	remarked |= print_fitting(out, status, "  at its limit: ", loop_is_saturated, NULL);
	remarked |= print_fitting(out, status, "  under test: ", loop_is_tested, relay_is_tested);
	remarked |= print_fitting(out, status, "  interlocked: ", NULL, relay_is_interlocked);
	if (!remarked && !has_alarms(status) && !has_notices)
		print_styled(out, GOOD, "  no faults");
	if (!has_alarms(status))
		print_without_limit(out, status);
	fputc('\n', out);
}
