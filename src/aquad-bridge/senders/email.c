/* One email for all the messages, by SMTP. */
#include <stdio.h>
#include <string.h>

#include "../plain.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "mail.h"
#include "transfer.h"

/* libcurl gives only a reply's number, and its words often say what to mend. */
static size_t note_complaint(char *line, size_t size, size_t count, void *userdata)
{
	struct refusal *complaint = userdata;

	if (count > 0 && (*line == '4' || *line == '5'))
		refuse(complaint, "%.*s", (int)(count < SENTENCE_SIZE ? count : SENTENCE_SIZE),
		       line);
	complaint->text[strcspn(complaint->text, "\r\n")] = '\0';
	return count;
}

static long tls_level(const struct bridge_target *target)
{
	if (target->login.tls)
		return CURLUSESSL_ALL;
	return conf_given(&target->entry, "tls") ? CURLUSESSL_NONE : CURLUSESSL_TRY;
}

static enum outcome judge(CURLcode code, const char *complaint, struct refusal *why)
{
	struct refusal cause = *why;

	if (code == CURLE_OK) {
		if (*complaint)
			refuse(why, "the server took it, but also said: %s", plain(complaint).text);
		return OUTCOME_SENT;
	}
	if (*complaint)
		refuse(why, "%s; the server said: %s", cause.text, plain(complaint).text);
	else if (code == CURLE_USE_SSL_FAILED)
		refuse(why, "the server offers no STARTTLS; use smtps://, or set tls = false");
	return *complaint == '5' ? OUTCOME_REFUSED : OUTCOME_FAILED;
}

static enum outcome submit(struct delivery *delivery, struct curl_slist *recipients, FILE *mail)
{
	struct transfer transfer = transfer_for(delivery);
	struct refusal complaint = { "" };

	transfer_open(&transfer, "smtp,smtps");
	curl_easy_setopt(transfer.curl, CURLOPT_USE_SSL, tls_level(delivery->target));
	curl_easy_setopt(transfer.curl, CURLOPT_MAIL_FROM, delivery->target->from);
	curl_easy_setopt(transfer.curl, CURLOPT_MAIL_RCPT, recipients);
	/* One wrong address must not keep it from the others. The third L is libcurl's. */
	curl_easy_setopt(transfer.curl, CURLOPT_MAIL_RCPT_ALLLOWFAILS, 1L);
	curl_easy_setopt(transfer.curl, CURLOPT_UPLOAD, 1L);
	curl_easy_setopt(transfer.curl, CURLOPT_READDATA, mail);
	curl_easy_setopt(transfer.curl, CURLOPT_HEADERFUNCTION, note_complaint);
	curl_easy_setopt(transfer.curl, CURLOPT_HEADERDATA, &complaint);

	CURLcode code = transfer_run(&transfer, &delivery->why);
	return judge(code, complaint.text, &delivery->why);
}

static enum outcome send_email(struct delivery *delivery)
{
	char list[STRINGS_SIZE], *to[MAX_STRINGS + 1];
	struct curl_slist *recipients = NULL;
	struct text mail = { 0 };

	copy_text(list, sizeof(list), delivery->target->to);
	for (int i = 0, count = strings_split(list, to); i < count; i++)
		recipients = allocated(curl_slist_append(recipients, to[i]));
	mail_write(&mail, delivery->target->from, to, delivery->messages,
	           clock_wall_us() / US_PER_S);

	FILE *stream = allocated(fmemopen(mail.data, mail.length, "r"));
	enum outcome outcome = submit(delivery, recipients, stream);
	fclose(stream);
	text_clear(&mail);
	curl_slist_free_all(recipients);
	return outcome;
}

const struct sender email_sender = { send_email, .for_people = true };
