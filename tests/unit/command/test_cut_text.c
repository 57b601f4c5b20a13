/* A refusal quotes what was typed, in a buffer that may be too short for it. */
#include "../assertions.h"
#include "aquad/base/text.h"

static void a_cut_falls_between_characters(void **state)
{
	/* Characters of 1, 2, 3, 4 and 1 bytes. */
	static const char text[] = "a°氧🐟z";
	static const size_t kept[] = { 0, 1, 1, 3, 3, 3, 6, 6, 6, 6, 10, 11, 11 };
	char cut[ARRAY_SIZE(kept)];

	for (size_t most = 0; most < ARRAY_SIZE(kept); most++) {
		assert_int_equal(whole_length(text, most), kept[most]);
		print_text(cut, most + 1, "%s", text);
		assert_memory_equal(cut, text, kept[most]);
		assert_int_equal(cut[kept[most]], '\0');
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_falls_between_characters),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
