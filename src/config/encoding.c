#include "aquad/config/encoding.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

static const char *wide_encoding(const char *data, size_t size)
{
	static const struct {
		const char *bytes;
		size_t size;
		const char *encoding;
	} marks[] = {
		{ "\xff\xfe\0\0", 4, "UTF-32LE" },
		{ "\0\0\xfe\xff", 4, "UTF-32BE" },
		{ "\xff\xfe", 2, "UTF-16LE" },
		{ "\xfe\xff", 2, "UTF-16BE" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (size >= marks[i].size && memcmp(data, marks[i].bytes, marks[i].size) == 0)
			return marks[i].encoding;

	/* With no mark, UTF-16 shows in the first character, which is ASCII. */
	if (size >= 2 && !data[0] != !data[1])
		return data[0] ? "UTF-16LE" : "UTF-16BE";
	return NULL;
}

/* In place: the wide text lies at the end of `buffer`, with room for its UTF-8 before it. */
static bool narrow(const char *encoding, char *buffer, size_t room, size_t *size)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	if ((intptr_t)converter == -1)
		return false;

	char *from = buffer + room;
	char *to = buffer;
	bool whole = iconv(converter, &from, size, &to, &room) != (size_t)-1;
	iconv_close(converter);
	*size = (size_t)(to - buffer);
	return whole;
}

/* Returns 0, or the line of a NUL byte. `text` has room for two bytes past `size`. */
static int normalise(char *text, size_t size)
{
	size_t mark = strlen(UTF8_MARK);
	size_t from = size >= mark && memcmp(text, UTF8_MARK, mark) == 0 ? mark : 0;
	size_t to = 0;
	int line = 1;

	if (size > 0 && text[size - 1] == DOS_END_OF_FILE)
		size--;
	for (; from < size; from++) {
		char c = text[from];
		if (c == '\0')
			return line;
		if (c == '\r' && from + 1 < size && text[from + 1] == '\n')
			continue;
		text[to] = c == '\r' ? '\n' : c;
		line += text[to++] == '\n';
	}
	text[to++] = '\n';
	text[to] = '\0';
	return 0;
}

char *encoding_decode(const char *name, const char *data, size_t size, struct report *report)
{
	struct place place = { name };
	const char *encoding = wide_encoding(data, size);
	size_t room = encoding ? 2 * size : 0;
	char *text = malloc(room + size + 2);

	if (!text) {
		report_error(report, place, "out of memory");
		return NULL;
	}
	memcpy(text + room, data, size);

	if (encoding && !narrow(encoding, text, room, &size))
		report_error(report, place,
		             "the file starts as %s but is cut short or damaged; save it as UTF-8",
		             encoding);
	else if ((place.line = normalise(text, size)))
		report_error(report, place,
		             "a NUL byte: the file is damaged, or is not text; restore it, or save "
		             "it as plain UTF-8 text");
	else
		return text;
	free(text);
	return NULL;
}

struct excerpt excerpt(const char *typed)
{
	struct excerpt result = { 0 };
	size_t used = 0;

	while (*typed && used < sizeof(result.text) - sizeof("four...")) {
		size_t length = printable_length(typed);
		size_t step = length ? length : 1;
		memcpy(result.text + used, length ? typed : "?", step);
		used += step;
		typed += step;
	}
	if (*typed)
		memcpy(result.text + used, "...", sizeof("..."));
	return result;
}
