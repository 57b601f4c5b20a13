/* Alarms whose subject is renamed while aquad is down. */
#include "loop_rig.h"

static void restart_as(struct rig *rig, const char *rest)
{
	struct retained stored = rig->stored;

	/* The process that knew the old name stores nothing under the new one. */
	rig->stored = (struct retained){ 0 };
	rig_configure(rig, OXYGEN, rest);
	retained_clear(&rig->stored);
	rig->stored = stored;
	rig_restart(rig, false, 1);
}

#define SWITCHED_OFF(name) RIG_RELAY(name, "on = 5; off = 6; gpio = \"GPIO4\"; override = \"off\";")

static void an_alarm_follows_a_relay_that_has_nothing_else_to_store(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, SWITCHED_OFF("old"), 3);
	rig_run(rig, 901);
	assert_alarms(rig, "blocked old critical active");
	restart_as(rig, SWITCHED_OFF("new"));
	assert_alarms(rig, "blocked new critical active");
}

#define WITHOUT_INTEGRAL(name)                                                                     \
	"loops = { " name                                                                          \
	" = { channel = \"a\"; set_point = 5; action = \"raise\"; gain = 100; }; };"               \
	"outputs = { drive = { source = \"loop\"; loop = \"" name "\"; }; };"

static void an_alarm_follows_a_loop_that_has_no_integral(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, WITHOUT_INTEGRAL("old"), 3);
	rig_run(rig, 1802);
	assert_non_null(rig_alarm(rig, "no_response", "old"));
	restart_as(rig, WITHOUT_INTEGRAL("new"));
	assert_non_null(rig_alarm(rig, "no_response", "new"));
	assert_null(rig_alarm(rig, "no_response", "old"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(an_alarm_follows_a_relay_that_has_nothing_else_to_store),
		RIG_TEST(an_alarm_follows_a_loop_that_has_no_integral),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
