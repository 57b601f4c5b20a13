/* Finds state_dir in a file that may not parse, so that the outputs can still be made safe. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/config/conf.h"
#include "aquad/config/document.h"
#include "aquad/config/encoding.h"
#include "build_config.h"

#define KEY "state_dir"

/* An unclosed comment is taken for the mistake that it is, and hides nothing. */
static const char *skip_token(const char *at)
{
	if (*at == '#' || strncmp(at, "//", 2) == 0)
		return strchrnul(at, '\n');
	if (strncmp(at, "/*", 2) == 0) {
		const char *end = strstr(at + 2, "*/");
		return end ? end + 2 : at + 2;
	}
	if (*at == '"') {
		at += 1 + strcspn(at + 1, "\"\n");
		return *at ? at + 1 : at;
	}

	const char *end = at;
	while (isalnum((unsigned char)*end) || *end == '_')
		end++;
	return end > at ? end : at + 1;
}

/* The path that follows the key, in whatever quotes. */
static bool take_path(const char *after_key, char state_dir[DEVICE_SIZE])
{
	const char *value = after_key + strspn(after_key, " \t\n=:");
	const char *path = value + strcspn(value, "/;\n");
	size_t length = strcspn(path, *value == '"' ? "\"\n" : "\"';\n");
	const char *curly = memmem(path, length, "”", strlen("”"));

	if (*path != '/' || path - value > (ptrdiff_t)strlen("“"))
		return false;
	if (curly)
		length = (size_t)(curly - path);
	return snprintf(state_dir, DEVICE_SIZE, "%.*s", (int)length, path) < DEVICE_SIZE;
}

static bool scan_text(const char *text, char state_dir[DEVICE_SIZE])
{
	for (const char *at = text; *at;) {
		const char *next = skip_token(at);
		if ((size_t)(next - at) == strlen(KEY) && strncasecmp(at, KEY, strlen(KEY)) == 0 &&
		    take_path(next, state_dir))
			return true;
		at = next;
	}
	return false;
}

static bool scan_file(const char *path, char state_dir[DEVICE_SIZE])
{
	struct report ignored = { 0 };
	char *data;
	size_t size;

	if (file_read(path, DOCUMENT_LIMIT, &data, &size) < 0)
		return false;

	/* A file with NUL bytes does not decode, but what comes before them may serve. */
	char *text = encoding_decode(path, data, size, &ignored);
	bool found = scan_text(text ? text : data, state_dir);
	free(text);
	free(data);
	report_clear(&ignored);
	return found;
}

void conf_find_state_dir(const char *path, char state_dir[DEVICE_SIZE])
{
	const char *folders = getenv("STATE_DIRECTORY"); /* systemd parts several with colons */

	if (scan_file(path, state_dir))
		return;
	if (folders && folders[0] == '/')
		snprintf(state_dir, DEVICE_SIZE, "%.*s", (int)strcspn(folders, ":"), folders);
	else
		copy_text(state_dir, DEVICE_SIZE, AQUAD_STATE_DIR);
}
