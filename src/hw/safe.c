#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "finish.h"
#include "record.h"

static bool named_earlier(const struct hw_output *outputs, int index)
{
	for (int i = 0; i < index; i++)
		if (hw_output_same_address(&outputs[i].settings, &outputs[index].settings))
			return true;
	return false;
}

/* Where the config does not say what a loop's channel measures, the record may. */
static struct hw_output_settings settings_of(const struct conf *conf, int index,
                                             const struct hw_output *record, int record_count)
{
	struct hw_output_settings settings = hw_output_settings_at(conf, index);
	int channel = hw_output_loop_channel(conf, index);

	if (channel == NONE || conf->channels[channel].core.measure != MEASURE_UNKNOWN)
		return settings;
	for (int i = 0; i < record_count; i++)
		if (hw_output_same_address(&settings, &record[i].settings) &&
		    strcasecmp(record[i].settings.aerates, conf->channels[channel].entry.name) == 0)
			return hw_output_settings_on(conf, index, MEASURE_DO);
	return settings;
}

/* Where two outputs have the same hardware, the first decides. */
int hw_make_safe(const struct conf *conf, const char *state_dir)
{
	int count = conf ? hw_output_count(conf) : 0;
	struct hw_output *outputs =
		calloc((size_t)count + (size_t)MAX_HW_OUTPUTS, sizeof(*outputs));
	if (!outputs)
		return -ENOMEM;

	struct report report = { 0 };
	char path[PATH_SIZE];
	int recorded = 0;
	if (path_join(path, state_dir, HW_RECORD_NAME) < 0)
		report_error(&report, (struct place){ state_dir }, "the path is too long");
	else
		recorded = record_read(path, outputs + count, &report);
	for (int i = 0; i < count; i++)
		outputs[i].settings = settings_of(conf, i, outputs + count, recorded);
	count += recorded;

	for (int i = 0; i < count; i++) {
		outputs[i].wanted = outputs[i].settings.stop_level;
		outputs[i].due = !named_earlier(outputs, i);
	}
	struct hw_output_set set = { .outputs = outputs, .count = count };
	int failures = hw_finish(&set) + report.error_count;

	report_log(&report);
	report_clear(&report);
	return failures ? -EIO : 0;
}
