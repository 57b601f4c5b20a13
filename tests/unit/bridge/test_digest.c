/* Text that aquad's own config would refuse, and so no system test can bring here. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "../../../src/aquad-bridge/digest.h"
#include "../../../src/aquad-bridge/mqtt/topics.h"
#include "../../../src/aquad-bridge/senders/mail.h"
#include "../assertions.h"

static json_t *messages_with(const char *site, const char *text)
{
	return json_pack("[{ss ss ss ss ss ss}]", "event", "raised", "name", "low", "severity",
	                 "critical", "site", site, "text", text, "id", "0a1b>\r\nBcc: x@y");
}

static void a_line_end_makes_no_header_and_no_second_line(void **state)
{
	json_t *messages = messages_with("N\r\nBcc: x@y", "a\r\n.\r\nQUIT <b>");
	char address[] = "a@farm.example", *to[] = { address, NULL };
	struct text mail = { 0 };

	mail_write(&mail, address, to, messages, 0);
	assert_string_equal(text_string(&mail),
	                    "Date: Thu, 01 Jan 1970 00:00:00 +0000\r\n"
	                    "From: a@farm.example\r\n"
	                    "To: a@farm.example\r\n"
	                    "Message-ID: <0a1b@farm.example>\r\n"
	                    "Subject: N  Bcc: x@y: ALARM: a  .  QUIT <b>\r\n"
	                    "Auto-Submitted: auto-generated\r\n"
	                    "MIME-Version: 1.0\r\n"
	                    "Content-Type: text/plain; charset=UTF-8\r\n"
	                    "Content-Transfer-Encoding: quoted-printable\r\n"
	                    "\r\n"
	                    "ALARM: a  .  QUIT <b> (low, raised 1970-01-01 00:00:00 UTC)\r\n");
	text_clear(&mail);
	json_decref(messages);
}

static void a_long_title_is_cut_between_characters(void **state)
{
	struct text text = { 0 };
	struct digest digest;

	for (int i = 0; i < 100; i++)
		text_add(&text, "鱼");

	json_t *messages = messages_with("", text_string(&text));
	digest_write(&digest, messages, 4096);
	assert_int_equal((strlen(digest.title) - strlen("ALARM: ")) % strlen("鱼"), 0);
	assert_in_range(strlen(digest.title), TITLE_SIZE - 3, TITLE_SIZE - 1);
	text_clear(&digest.body);
	text_clear(&text);
	json_decref(messages);
}

static void a_name_stays_one_level_of_a_topic(void **state)
{
	assert_string_equal(topic_of("aquad/north", "channels", "a/+#\n\"<B-1").text,
	                    "aquad/north/channels/a______B-1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_line_end_makes_no_header_and_no_second_line),
		cmocka_unit_test(a_long_title_is_cut_between_characters),
		cmocka_unit_test(a_name_stays_one_level_of_a_topic),
	};

	setenv("TZ", "UTC", true);
	tzset();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
