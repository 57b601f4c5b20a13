/* One cause gives one alarm: modules, the buses that they share, and sensors with no bus. */
#include "alarm_rig.h"

#define POINTS                                                                                     \
	"inputs = { mains = { gpio = \"GPIO5\"; }; };"                                             \
	"relays = { one = { mode = \"remote\"; }; two = { mode = \"remote\"; }; };"                \
	"outputs = { drive = { source = \"remote\"; }; };"

static void apply(struct rig *rig)
{
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
}

/* The relays and the input are on "io", and the output on "dac". The probes are on "line". */
static void wire(struct rig *rig, const char *io_bus, const char *dac_bus)
{
	struct module_place io = { "io" }, dac = { "dac" };

	copy_text(io.bus, sizeof(io.bus), io_bus);
	copy_text(dac.bus, sizeof(dac.bus), dac_bus);
	rig_configure(rig, "", POINTS);
	rig->settings.relays[0].place = rig->settings.relays[1].place = io;
	rig->settings.inputs[0].place = io;
	rig->settings.outputs[0].place = dac;
	apply(rig);
	rig_run(rig, 20);
}

static void fail_io(struct rig *rig, const char *cause)
{
	analyzer_relay_hardware(rig->analyzer, 0, cause);
	analyzer_relay_hardware(rig->analyzer, 1, cause);
	rig->inputs[0].failing = cause;
	rig_step(rig);
}

static void a_dead_module_is_one_alarm_however_often_it_dies(void **state)
{
	struct rig *rig = *state;

	wire(rig, "line", "line");
	for (int i = 0; i < 2; i++) {
		fail_io(rig, "no reply");
		rig_run(rig, 5);
		fail_io(rig, NULL);
		rig_run(rig, 5);
	}
	assert_alarms(rig, "");
	fail_io(rig, "no reply");
	rig_run(rig, 1);
	assert_alarms(rig, "fault io critical active");
	rig_run(rig, 60);
	assert_string_equal(rig_alarm_text(rig, "fault", "io"),
	                    "one and 2 more: hardware fault: no reply");
	fail_io(rig, NULL);
	rig_run(rig, 60);
	assert_alarms(rig, "fault io critical ended");
	assert_int_equal(rig_logged(rig, "raised"), 1);
}

static void a_point_that_fails_alone_speaks_for_itself(void **state)
{
	struct rig *rig = *state;

	wire(rig, "line", "line");
	analyzer_relay_hardware(rig->analyzer, 1, "it reads back off");
	analyzer_output_hardware(rig->analyzer, 0, "no reply");
	rig_run(rig, 11);
	assert_alarms(rig, "fault drive critical active; fault two critical active");
	rig_acknowledge(rig);
	fail_io(rig, "no reply");
	rig_run(rig, 11);
	assert_non_null(rig_alarm(rig, "fault", "io"));
	assert_null(rig_alarm(rig, "fault", "one"));
}

static void a_dead_bus_speaks_for_probes_and_modules(void **state)
{
	struct rig *rig = *state;

	wire(rig, "line", "line");
	fail_io(rig, "no reply");
	rig_run(rig, 2);
	analyzer_output_hardware(rig->analyzer, 0, "no reply");
	rig->unplugged[0] = true;
	rig_run(rig, 4);
	rig->unplugged[1] = true;
	rig_run(rig, 60);
	assert_alarms(rig, "fault line critical active");
	assert_string_equal(rig_alarm_text(rig, "fault", "line"),
	                    "Nothing on bus line responds (2 channels and 2 modules): no reply");
	assert_int_equal(rig_a(rig)->alarm, ALARM_CRITICAL);
	/* A horn that minds only some other channel must still hear of the input. */
	assert_true(alarm_concerns(rig_alarm(rig, "fault", "line"), index_bit(9)));
}

static void a_bus_of_modules_alone_does_too(void **state)
{
	struct rig *rig = *state;

	wire(rig, "cabinet", "cabinet");
	fail_io(rig, "no reply");
	analyzer_output_hardware(rig->analyzer, 0, "no reply");
	rig_run(rig, 60);
	assert_alarms(rig, "fault cabinet critical active");
}

static void a_module_that_answers_shows_that_the_bus_lives(void **state)
{
	struct rig *rig = *state;

	wire(rig, "line", "cabinet");
	rig->unplugged[0] = rig->unplugged[1] = true;
	rig_run(rig, 60);
	assert_alarms(rig, "fault a critical active; fault b critical active");
}

static void a_restart_does_not_raise_it_anew(void **state)
{
	struct rig *rig = *state;

	wire(rig, "line", "line");
	fail_io(rig, "no reply");
	rig_run(rig, 60);
	rig_acknowledge(rig);
	rig_restart(rig, true, 1);
	rig_run(rig, 5);
	fail_io(rig, "no reply");
	rig_run(rig, 60);
	assert_alarms(rig, "fault io critical active acknowledged");

	rig->inputs[0].failing = false;
	rig_restart(rig, true, 1);
	rig_run(rig, 10);
	assert_alarms(rig, "");
}

static void silence_without_a_bus(struct rig *rig, const char *a, const char *b)
{
	rig_configure(rig, "", "");
	for (int i = 0; i < rig->settings.channel_count; i++) {
		struct channel_settings *channel = &rig->settings.channels[i];

		copy_text(channel->wiring, sizeof(channel->wiring), i ? b : a);
		channel->bus[0] = '\0';
		channel->address = 0;
		rig->unplugged[i] = true;
	}
	apply(rig);
	rig_run(rig, 60);
	assert_int_equal(rig_a(rig)->probe_channels, 1);
}

static void the_inputs_of_a_dead_adc_are_one_alarm(void **state)
{
	silence_without_a_bus(*state, "iio:ads1015:voltage0", "iio:ads1015:voltage1");
	assert_alarms(*state, "fault a critical active");
}

static void two_adcs_are_two(void **state)
{
	silence_without_a_bus(*state, "iio:iio:device1:voltage0", "iio:iio:device10:voltage0");
	assert_alarms(*state, "fault a critical active; fault b critical active");
}

static void so_are_two_thermometers(void **state)
{
	silence_without_a_bus(*state, "w1:28-01", "w1:28-02");
	assert_alarms(*state, "fault a critical active; fault b critical active");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_dead_module_is_one_alarm_however_often_it_dies),
		RIG_TEST(a_point_that_fails_alone_speaks_for_itself),
		RIG_TEST(a_dead_bus_speaks_for_probes_and_modules),
		RIG_TEST(a_bus_of_modules_alone_does_too),
		RIG_TEST(a_module_that_answers_shows_that_the_bus_lives),
		RIG_TEST(a_restart_does_not_raise_it_anew),
		RIG_TEST(the_inputs_of_a_dead_adc_are_one_alarm),
		RIG_TEST(two_adcs_are_two),
		RIG_TEST(so_are_two_thermometers),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
