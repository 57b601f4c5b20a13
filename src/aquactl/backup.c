/* The stored state as a whole: to a file, from a file, or wiped. */
#include "commands.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "aquad/config/encoding.h"

#define MAX_BACKUP_BYTES ((size_t)2 << 20)

static void write_backup(struct session *session, const char *path, const char *text)
{
	struct stat existing;
	json_t *result;
	int error;

	/* Replacing a device or a link would do harm, where the user meant to write through it. */
	if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
		session_fail(session, EXIT_REFUSED, "%s is not a plain file. Use: backup > FILE",
		             path);
		return;
	}
	error = file_replace(path, text, strlen(text));
	if (error < 0) {
		session_fail(session, EXIT_REFUSED, "Cannot write %s: %s.", path, strerror(-error));
		return;
	}
	result = allocated(json_pack("{s:s++}", "message", "The backup is in ", path, "."));
	if (session->json)
		print_json(result);
	else
		show_message(session, result);
	json_decref(result);
}

void run_backup(struct session *session)
{
	const char *path = line_arg(&session->line, 0);
	json_t *request = request_new("backup");
	json_t *backup = session_ask(session, request);
	char *text;

	json_decref(request);
	if (!backup)
		return;
	/* With every digit, so that a restored calibration is the same one. */
	text = allocated(json_dumps(backup, JSON_INDENT(2) | JSON_ENCODE_ANY));
	if (path && strcmp(path, "-") != 0)
		write_backup(session, path, text);
	else
		puts(text);
	free(text);
	json_decref(backup);
}

/* A shell on Windows saves what is redirected as UTF-16. */
static json_t *decode(const char *path, const char *data, size_t size)
{
	struct report report = { 0 };
	char *decoded = encoding_decode(path, data, size, &report);
	json_t *text = json_string(decoded);

	report_clear(&report);
	free(decoded);
	return text;
}

/* The file's text as a JSON string; or NULL. It may be a pipe. */
static json_t *read_backup(const char *path, struct refusal *why)
{
	FILE *file = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "re");
	char *data = allocated(malloc(MAX_BACKUP_BYTES));
	size_t size = file ? fread(data, 1, MAX_BACKUP_BYTES, file) : 0;
	json_t *text = NULL;

	if (!file || ferror(file)) {
		refuse(why, "Cannot read %s: %s.", path, strerror(errno));
	} else if (size == MAX_BACKUP_BYTES) {
		refuse(why, "%s is no backup: it is larger than 2 MiB.", path);
	} else {
		text = decode(path, data, size);
		if (!text)
			refuse(why, "%s is no backup: it is not text.", path);
	}
	if (file)
		fclose(file);
	free(data);
	return text;
}

void run_restore(struct session *session)
{
	struct refusal why;
	json_t *text = read_backup(line_arg(&session->line, 0), &why);
	json_t *request;

	if (!text) {
		session_fail(session, EXIT_REFUSED, "%s", why.text);
		return;
	}
	request = request_new("restore");
	request_add_arg(request, json_string_value(text));
	json_decref(text);
	session_run(session, request, show_message);
}

static bool confirmed(void)
{
	char answer[NAME_SIZE];

	return terminal_ask("This erases every calibration and every setting changed at run time.\n"
	                    "Type yes to go on: ",
	                    false, answer, sizeof(answer)) &&
	       strcasecmp(answer, "yes") == 0;
}

void run_factory_reset(struct session *session)
{
	if (line_option(&session->line, "yes") || !terminal_can_ask() || confirmed())
		session_run(session, session_request(session), show_message);
	else
		session_fail(session, EXIT_REFUSED, "Nothing was changed.");
}
