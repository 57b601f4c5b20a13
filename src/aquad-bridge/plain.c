#include "plain.h"

#include <string.h>

#include "aquad/base/process.h"
#include "aquad/base/text.h"

struct plain plain(const char *text)
{
	struct plain plain;

	copy_text(plain.text, sizeof(plain.text), text);
	for (char *at = plain.text; *at; at += printable_length(at))
		if (!printable_length(at))
			*at = *at & 0x80 ? '?' : ' ';
	return plain;
}

char *json_line(const json_t *value)
{
	return allocated(
		json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)));
}
