/* Lists: "a, b". A list of lists parts its groups with semicolons: "a; a, b". */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "aquad/config/encoding.h"
#include "value.h"

/* Holds a group that names every entry of a section. */
#define ITEM_SIZE (MAX_ENTRIES * (NAME_SIZE + 2))
#define MAX_CURVE_MG_L 100000

typedef bool item_fn(struct key_context context, const char *item, void *list, struct refusal *why);

/* Calls `add` with each item between the separators, trimmed. */
static bool split(struct key_context context, const char *text, char separator, item_fn *add,
                  void *list, struct refusal *why)
{
	for (;;) {
		const char *start = text + strspn(text, " \t");
		const char *next = strchrnul(start, separator);
		const char *end = next;
		char item[ITEM_SIZE];

		while (end > start && isblank((unsigned char)end[-1]))
			end--;
		if (end == start)
			return refuse(why, "an item of the list is empty; remove it");
		if (end - start >= ITEM_SIZE)
			return refuse(why, "an item of the list is too long; shorten it");
		snprintf(item, sizeof(item), "%.*s", (int)(end - start), start);
		if (!add(context, item, list, why))
			return false;
		if (!*next)
			return true;
		text = next + 1;
	}
}

static bool add_name(struct key_context context, const char *name, void *list, struct refusal *why)
{
	struct index_list *names = list;
	int index = section_lookup(context.refers_to, context.conf, name, why);

	if (index == NONE)
		return false;
	if (index_list_has(names, index))
		return refuse(why, "\"%s\" is listed twice; remove one", name);
	names->items[names->count++] = (uint8_t)index;
	return true;
}

static void add_names(struct key_context context, const struct index_list *names, struct text *text)
{
	for (int i = 0; i < names->count; i++)
		text_add(text, "%s%s", i ? ", " : "",
		         section_entry(context.refers_to, context.conf, names->items[i])->name);
}

static bool parse_names(struct key_context context, const char *text, union value *value,
                        struct refusal *why)
{
	if (context.info->codec->may_be_empty && strcmp(text, EMPTY_LIST) == 0)
		return true;
	return split(context, text, ',', add_name, &value->names, why);
}

static void format_names(struct key_context context, const union value *value, struct text *text)
{
	add_names(context, &value->names, text);
}

const struct codec names_codec = { parse_names, format_names, .example = "[\"a\", \"b\"]" };
const struct codec subset_codec = { parse_names, format_names, .example = "[\"a\", \"b\"]",
	                            .may_be_empty = true };

static bool add_step(struct key_context context, const char *relays, void *list,
                     struct refusal *why)
{
	struct steps *steps = list;

	if (steps->count == MAX_STEPS)
		return refuse(why, "too many steps; use at most %d", MAX_STEPS);
	return split(context, relays, ',', add_name, &steps->relays[steps->count++], why);
}

static bool parse_steps(struct key_context context, const char *text, union value *value,
                        struct refusal *why)
{
	return split(context, text, ';', add_step, &value->steps, why);
}

static void format_steps(struct key_context context, const union value *value, struct text *text)
{
	for (int i = 0; i < value->steps.count; i++) {
		text_add(text, "%s", i ? "; " : "");
		add_names(context, &value->steps.relays[i], text);
	}
}

const struct codec steps_codec = { parse_steps, format_steps, .grouped = true,
	                           .example = "( [\"compressor\"], [\"compressor\", \"valve\"] )" };

struct pair {
	int count;
	double numbers[2];
};

static bool add_coordinate(struct key_context context, const char *number, void *list,
                           struct refusal *why)
{
	struct pair *pair = list;
	return pair->count < 2 && number_parse(number, &pair->numbers[pair->count++]);
}

static bool add_point(struct key_context context, const char *text, void *list, struct refusal *why)
{
	struct curve *curve = list;
	struct pair pair = { 0 };

	if (!split(context, text, ',', add_coordinate, &pair, why) || pair.count != 2)
		return refuse(why,
		              "\"%s\" is not a point; give two numbers, measured and true, with no "
		              "decimal comma or thousands separator",
		              excerpt(text).text);

	struct curve_point point = { pair.numbers[0], pair.numbers[1] };
	struct curve_point last = { 0 };
	if (curve->count > 0)
		last = curve->points[curve->count - 1];
	else if (point.measured_mg_l == 0 && point.true_mg_l == 0)
		return true; /* the origin is always implied */

	if (point.measured_mg_l <= last.measured_mg_l || point.true_mg_l <= last.true_mg_l)
		return refuse(why,
		              "the curve must rise; make both numbers of \"%s\" more than %g, %g",
		              excerpt(text).text, last.measured_mg_l, last.true_mg_l);
	if (point.measured_mg_l > MAX_CURVE_MG_L || point.true_mg_l > MAX_CURVE_MG_L)
		return refuse(why, "\"%s\" is out of range; use at most %d mg/L",
		              excerpt(text).text, MAX_CURVE_MG_L);
	if (curve->count == MAX_CURVE_POINTS)
		return refuse(why, "too many points; use at most %d", MAX_CURVE_POINTS);
	curve->points[curve->count++] = point;
	return true;
}

static bool parse_curve(struct key_context context, const char *text, union value *value,
                        struct refusal *why)
{
	if (!split(context, text, ';', add_point, &value->curve, why))
		return false;
	return value->curve.count > 0 || refuse(why, "the curve has no point but 0, 0; add one");
}

static void format_curve(struct key_context context, const union value *value, struct text *text)
{
	for (int i = 0; i < value->curve.count; i++) {
		text_add(text, "%s", i ? "; " : "");
		number_add(text, value->curve.points[i].measured_mg_l);
		text_add(text, ", ");
		number_add(text, value->curve.points[i].true_mg_l);
	}
}

const struct codec curve_codec = { parse_curve, format_curve, .grouped = true,
	                           .example = "( [1000, 1150], [4000, 5200] )" };

static bool add_prefix(struct key_context context, const char *text, void *list,
                       struct refusal *why)
{
	struct allow_list *allow = list;

	if (allow->count == MAX_ALLOWED)
		return refuse(why, "too many addresses; use at most %d, or a wider network",
		              MAX_ALLOWED);
	if (!net_prefix_parse(text, &allow->prefixes[allow->count++]))
		return refuse(why,
		              "\"%s\" is not an address or network; write numbers, as in "
		              "\"10.0.0.7\", \"192.168.1.0/24\" or \"fd00::/8\"",
		              excerpt(text).text);
	return true;
}

static bool parse_allow(struct key_context context, const char *text, union value *value,
                        struct refusal *why)
{
	return split(context, text, ',', add_prefix, &value->allow, why);
}

static void format_allow(struct key_context context, const union value *value, struct text *text)
{
	for (int i = 0; i < value->allow.count; i++) {
		char prefix[NET_TEXT_SIZE];
		net_prefix_format(&value->allow.prefixes[i], prefix);
		text_add(text, "%s%s", i ? ", " : "", prefix);
	}
}

const struct codec allow_codec = { parse_allow, format_allow,
	                           .example = "[\"192.168.1.0/24\", \"10.0.0.7\"]" };

static bool add_host(struct key_context context, const char *host, void *list, struct refusal *why)
{
	char *hosts = list;
	size_t used = strlen(hosts);
	size_t room = context.info->size - used;

	for (const char *at = host; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr("-_.", *at))
			return refuse(why,
			              "\"%s\" is not a host name; write it with no http:// and no "
			              "port, as in \"basin.example.org\"",
			              excerpt(host).text);
	if ((size_t)snprintf(hosts + used, room, "%s%s", used ? ", " : "", host) >= room)
		return refuse(why, "too long; use at most %zu characters in all",
		              context.info->size - 1);
	return true;
}

static bool parse_hosts(struct key_context context, const char *text, union value *value,
                        struct refusal *why)
{
	return split(context, text, ',', add_host, value->text, why);
}

static void format_hosts(struct key_context context, const union value *value, struct text *text)
{
	text_codec.format(context, value, text);
}

const struct codec hosts_codec = { parse_hosts, format_hosts,
	                           .example = "[\"basin.example.org\"]" };
