#include "rules.h"

/* The table's limit on a trim suits mA. */
#define MAX_TRIM_V 0.25

static void check_scale(struct review review, const struct output_settings *output)
{
	if (output->source == SOURCE_REMOTE) {
		review_unused(review, KEYS("fallback_channel"), "on a remote output");
		return;
	}
	if (output->source == SOURCE_LOOP) {
		review_require(review, KEYS("loop"), "name the loop that this output follows");
		return;
	}
	if (!any_refused(review.entry, KEYS("source")))
		review_require(
			review, KEYS("channel", "min", "max"),
			"an output needs channel, min and max, unless its source is \"remote\"");
	if (output->max <= output->min)
		review_error(
			review, "max",
			"make max (%g) more than min (%g); for a falling signal, use the range "
			"\"20-4mA\"",
			output->max, output->min);
	if (output->channel != NONE && output->fallback_channel == output->channel)
		review_error(review, "fallback_channel",
		             "this is the output's own channel; name another, or remove it");
}

static void check_fault_level(struct review review, const struct output_settings *output)
{
	bool is_ne43 = output->on_fault == OUTPUT_NE43_LOW || output->on_fault == OUTPUT_NE43_HIGH;

	if (output->range == RANGE_20_4_MA && !conf_given(review.entry, "on_fault"))
		review_warning(
			review, "on_fault",
			"on \"20-4mA\" the default fault level, 4 mA, is what a reading at max "
			"gives; set on_fault to \"ne43-low\" or \"ne43-high\", or choose "
			"\"high\" (20 mA, as at min) or \"low\"");
	if (is_ne43 && output->range == RANGE_0_1_V)
		review_error(
			review, "on_fault",
			"the NE43 levels are currents, and the range is \"0-1V\"; use \"low\", "
			"\"high\" or \"hold\"");
	if (output->on_fault == OUTPUT_NE43_LOW && output->range == RANGE_0_20_MA)
		review_error(
			review, "on_fault",
			"3.5 mA is a valid reading on \"0-20mA\", so a fault would not show; use "
			"\"ne43-high\", or the range \"4-20mA\"");
}

static void check_trim_in_volts(struct review review, const char *key, double trim_v)
{
	if (fabs(trim_v) > MAX_TRIM_V)
		review_error(review, key, "%g V is too much for the range \"0-1V\"; use %g to %g",
		             trim_v, -MAX_TRIM_V, MAX_TRIM_V);
}

void resolve_output(struct conf *conf, int index, struct report *report)
{
	struct conf_output *output = &conf->outputs[index];
	struct review review = { conf, &output->entry, report };

	copy_text(output->core.name, NAME_SIZE, output->entry.name);
	output->core.own_on_fault = conf_given(review.entry, "on_fault");
	review_unique(review, index, "iio");
	check_scale(review, &output->core);
	check_fault_level(review, &output->core);

	if (output->core.range == RANGE_0_1_V) {
		check_trim_in_volts(review, "trim_low", output->core.trim_low);
		check_trim_in_volts(review, "trim_high", output->core.trim_high);
		review_unused(review, KEYS("stage_gain", "stage_offset"), "on the range \"0-1V\"");
	} else if (output->stage_ma_per_v == 0) {
		review_unused(review, KEYS("stage_offset"), "without stage_gain");
	}
}
