#include "mail.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#include "../digest.h"
#include "aquad/client/fields.h"

#define MAX_BODY_BYTES ((size_t)64 << 10)

/* RFC 2045 and 2047 allow lines of 76. These leave room for one more character, encoded. */
#define BODY_COLUMNS 72
#define WORD_COLUMNS 42

static bool is_plain_subject(const char *text)
{
	for (const char *at = text; *at; at++)
		if (*at & 0x80)
			return false;
	return !strstr(text, "=?");
}

/* RFC 2047's Q encoding, in words that each hold whole characters. */
static void add_encoded_words(struct text *mail, const char *text)
{
	while (*text) {
		text_add(mail, " =?UTF-8?Q?");
		for (size_t start = mail->length;
		     *text && (mail->length - start < WORD_COLUMNS || (*text & 0xC0) == 0x80);
		     text++)
			text_add(mail, isalnum((unsigned char)*text) ? "%c" : "=%02X",
			         (unsigned char)*text);
		text_add(mail, "?=\r\n");
	}
}

static void add_quoted_printable(struct text *mail, const char *text)
{
	for (size_t start = mail->length; *text; text++) {
		unsigned char c = (unsigned char)*text;

		if (c != '\n')
			text_add(mail, c >= ' ' && c <= '~' && c != '=' ? "%c" : "=%02X", c);
		if (c == '\n' || (mail->length - start >= BODY_COLUMNS && text[1] != '\n')) {
			text_add(mail, "%s\r\n", c == '\n' ? "" : "=");
			start = mail->length;
		}
	}
}

static void add_date(struct text *mail, int64_t wall_s)
{
	time_t seconds = (time_t)wall_s;
	struct tm parts = { 0 };
	char date[64];

	localtime_r(&seconds, &parts);
	strftime(date, sizeof(date), "%a, %d %b %Y %T %z", &parts);
	text_add(mail, "Date: %s\r\n", date);
}

/* A second try of the same messages has the same id, so that a mailbox can drop it. */
static void add_id(struct text *mail, const char *from, const json_t *messages)
{
	const char *id = field_text(json_array_get(messages, json_array_size(messages) - 1), "id");

	text_add(mail, "Message-ID: <%.*s%s>\r\n", (int)strspn(id, "0123456789abcdef"), id,
	         strchrnul(from, '@'));
}

void mail_write(struct text *mail, const char *from, char *const *to, const json_t *messages,
                int64_t wall_s)
{
	struct digest digest;

	digest_write(&digest, messages, MAX_BODY_BYTES);
	add_date(mail, wall_s);
	text_add(mail, "From: %s\r\nTo:", from);
	for (; *to; to++)
		text_add(mail, " %s%s\r\n", *to, to[1] ? "," : "");
	add_id(mail, from, messages);
	text_add(mail, "Subject:");
	if (is_plain_subject(digest.title))
		text_add(mail, " %s\r\n", digest.title);
	else
		add_encoded_words(mail, digest.title);
	text_add(mail, "Auto-Submitted: auto-generated\r\n"
	               "MIME-Version: 1.0\r\n"
	               "Content-Type: text/plain; charset=UTF-8\r\n"
	               "Content-Transfer-Encoding: quoted-printable\r\n\r\n");
	add_quoted_printable(mail, text_string(&digest.body));
	text_clear(&digest.body);
}
