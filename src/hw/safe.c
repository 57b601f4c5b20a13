#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "record.h"

static bool named_earlier(const struct hw_output *outputs, int index)
{
	const struct hw_output_settings *settings = &outputs[index].settings;

	for (int i = 0; i < index; i++)
		if (outputs[i].settings.kind == settings->kind &&
		    strcmp(outputs[i].settings.address, settings->address) == 0)
			return true;
	return false;
}

/* Where two outputs have the same hardware, the first decides. Returns how many failed. */
static int stop_all(struct hw_output *outputs, int count, enum hw_output_kind kind)
{
	struct dac_list dacs = { 0 };
	int failures = 0;

	for (int i = 0; i < count; i++) {
		struct hw_output *output = &outputs[i];
		if (output->settings.kind != kind || !output->settings.address[0] ||
		    named_earlier(outputs, i))
			continue;
		if (hw_output_find(output, &dacs) && hw_output_twin(output, outputs, i) != NONE)
			continue;
		failures += !hw_output_stop(output, &dacs);
	}
	for (int i = 0; i < count; i++)
		hw_output_release(&outputs[i]);
	dac_list_forget(&dacs);
	return failures;
}

int hw_make_safe(const struct conf *conf, const char *state_dir)
{
	int count = conf ? hw_output_count(conf) : 0;
	struct hw_output *outputs =
		calloc((size_t)count + (size_t)MAX_HW_OUTPUTS, sizeof(*outputs));
	if (!outputs)
		return -ENOMEM;
	for (int i = 0; i < count; i++)
		outputs[i].settings = hw_output_settings_at(conf, i);

	struct report report = { 0 };
	char path[PATH_SIZE];
	if (path_join(path, state_dir, HW_RECORD_NAME) < 0)
		report_error(&report, (struct place){ state_dir }, "the path is too long");
	else
		count += record_read(path, outputs + count, &report);

	/* Pins first: an open valve cannot wait for a slow DAC. */
	int failures = stop_all(outputs, count, HW_OUTPUT_PIN);
	failures += stop_all(outputs, count, HW_OUTPUT_DAC);
	failures += report.error_count;

	report_log(&report);
	report_clear(&report);
	free(outputs);
	return failures ? -EIO : 0;
}
