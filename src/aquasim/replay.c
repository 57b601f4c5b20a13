#include "replay.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "aquad/base/file.h"
#include "aquad/base/log.h"
#include "key.h"

#define FILE_LIMIT_MIB 64
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static const struct column {
	const char *name;
	size_t offset;
} columns[] = {
	{ "do_mg_l", offsetof(struct water, do_mg_l) },
	{ "temperature_c", offsetof(struct water, temperature_c) },
	{ "salinity", offsetof(struct water, salinity) },
	{ "tss_mg_l", offsetof(struct water, tss_mg_l) },
	{ "ph", offsetof(struct water, ph) },
	{ "orp_mv", offsetof(struct water, orp_mv) },
};

#define COLUMNS ARRAY_SIZE(columns)

struct row {
	double values[COLUMNS];
};

struct replay {
	int places[COLUMNS]; /* of each column in the file, or NONE */
	int cells;           /* in a row of the file */
	struct row *rows;
	size_t count;
	size_t capacity;
	size_t played;
};

/* Cuts the next cell off the line, without its blanks and quotes. NULL after the last. */
static char *next_cell(char **line)
{
	char *cell = *line;
	char *from = cell;
	char *to = cell;
	bool quoted = false;

	if (!cell)
		return NULL;
	for (; *from && (quoted || *from != ','); from++) {
		if (*from == '"')
			quoted = !quoted;
		else if (!strchr(" \t\r", *from))
			*to++ = *from;
	}
	*line = *from ? from + 1 : NULL;
	*to = '\0';
	return cell;
}

static bool read_header(struct replay *replay, char *line, struct refusal *why)
{
	bool any = false;

	for (size_t i = 0; i < COLUMNS; i++)
		replay->places[i] = NONE;
	for (const char *cell; (cell = next_cell(&line)); replay->cells++)
		for (size_t i = 0; i < COLUMNS; i++)
			if (strcasecmp(cell, columns[i].name) == 0) {
				replay->places[i] = replay->cells;
				any = true;
			}
	if (any)
		return true;
	refuse(why,
	       "the first line must name the columns, parted by commas, and among them one of:");
	for (size_t i = 0; i < COLUMNS; i++)
		refusal_list(why, i, columns[i].name);
	return false;
}

static struct row *add_row(struct replay *replay)
{
	if (replay->count == replay->capacity) {
		size_t capacity = 2 * replay->capacity + 1024;
		struct row *rows = reallocarray(replay->rows, capacity, sizeof(*rows));

		if (!rows)
			return NULL;
		replay->rows = rows;
		replay->capacity = capacity;
	}
	return &replay->rows[replay->count++];
}

static bool read_row(struct replay *replay, char *line, struct refusal *why)
{
	struct row *row = add_row(replay);
	int place = 0;

	if (!row)
		return refuse(why, "out of memory");
	for (const char *cell; (cell = next_cell(&line)); place++)
		for (size_t i = 0; i < COLUMNS; i++)
			if (replay->places[i] == place && !reading_parse(cell, &row->values[i]))
				return refuse(why, "%s is a number, not \"%s\"", columns[i].name,
				              cell);
	return place == replay->cells ||
	       refuse(why, "%d cells, but the first line has %d", place, replay->cells);
}

static bool read_lines(struct replay *replay, const char *path, char *text, struct refusal *why)
{
	struct refusal cause;
	char *line;

	if (strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
		text += strlen(BYTE_ORDER_MARK);
	for (int number = 1; (line = strsep(&text, "\n")); number++) {
		if (line[strspn(line, " \t\r")] == '\0')
			continue;
		if (!(replay->cells ? read_row : read_header)(replay, line, &cause))
			return refuse(why, "%s:%d: %s", path, number, cause.text);
	}
	return replay->count > 0 || refuse(why, "%s has no rows", path);
}

static bool read_file(struct replay *replay, const char *path, struct refusal *why)
{
	char *text;
	size_t size;
	int r = file_read(path, (size_t)FILE_LIMIT_MIB << 20, &text, &size);

	if (r == -EFBIG)
		return refuse(why, "%s is larger than %d MiB", path, FILE_LIMIT_MIB);
	if (r < 0)
		return refuse(why, "%s: %s", path,
		              r == -EINVAL ? "not a regular file" : strerror(-r));

	bool done =
		strlen(text) == size
			? read_lines(replay, path, text, why)
			: refuse(why, "%s is not UTF-8 text; if it is compressed, unpack it first",
	                         path);

	free(text);
	return done;
}

struct replay *replay_load(const char *path, struct refusal *why)
{
	struct replay *replay = calloc(1, sizeof(*replay));

	if (replay ? read_file(replay, path, why) : refuse(why, "out of memory"))
		return replay;
	replay_free(replay);
	return NULL;
}

void replay_free(struct replay *replay)
{
	if (replay)
		free(replay->rows);
	free(replay);
}

static void apply_row(const struct replay *replay, struct water *water)
{
	const struct row *row = &replay->rows[replay->played];

	for (size_t i = 0; i < COLUMNS; i++)
		if (replay->places[i] != NONE)
			memcpy((char *)water + columns[i].offset, &row->values[i], sizeof(double));
}

void replay_start(struct replay *replay, struct water *water)
{
	replay->played = 0;
	apply_row(replay, water);
}

void replay_advance(struct replay *replay, struct water *water)
{
	if (replay->played == replay->count)
		return;
	if (++replay->played < replay->count)
		apply_row(replay, water);
	else
		log_info("The replay has ended after %zu rows.", replay->count);
}

size_t replay_rows_left(const struct replay *replay)
{
	return replay->count - replay->played;
}
