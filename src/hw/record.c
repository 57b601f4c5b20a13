#include "record.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "aquad/config/document.h"
#include "aquad/hw/hw.h"
#include "point_record.h"

#define MAX_DAC_BITS 32

static void add_number(struct text *text, const char *key, double number)
{
	text_add(text, " %s = ", key);
	document_add_number(text, number);
	text_add(text, ";");
}

static void add_output(struct text *text, const struct hw_output_settings *settings)
{
	text_add(text, "\n  {");
	if (settings->kind == HW_OUTPUT_POINT) {
		point_record_add(text, &settings->point);
	} else {
		text_add(text, " %s = ", settings->kind == HW_OUTPUT_PIN ? "gpio" : "iio");
		document_quote(text, settings->address);
		text_add(text, ";");
	}
	add_number(text, "level", settings->stop_level);
	if (settings->aerates[0]) {
		text_add(text, " aerates = ");
		document_quote(text, settings->aerates);
		text_add(text, ";");
	}
	if (settings->kind == HW_OUTPUT_DAC) {
		text_add(text, " volts = %s; dac_bits = %d;",
		         settings->circuit.gives_volts ? "true" : "false", settings->circuit.bits);
		add_number(text, "stage_gain", settings->circuit.stage_ma_per_v);
		add_number(text, "stage_offset", settings->circuit.stage_offset_ma);
		add_number(text, "lowest", settings->lowest);
		add_number(text, "highest", settings->highest);
	}
	text_add(text, " }");
}

static struct hw_output_settings settings_now(const struct conf *conf,
                                              const struct analyzer *analyzer, int index)
{
	int channel = hw_output_loop_channel(conf, index);

	if (!analyzer || channel == NONE)
		return hw_output_settings_at(conf, index);
	return hw_output_settings_on(conf, index, analyzer_channel(analyzer, channel)->measure);
}

void hw_record(const struct conf *conf, const struct analyzer *analyzer, struct text *text)
{
	const char *separator = "";

	text_add(text, "# Written by aquad: the level of each relay and output while it is down.\n"
	               "terminals = (");
	for (int i = 0; i < hw_output_count(conf); i++) {
		struct hw_output_settings settings = settings_now(conf, analyzer, i);
		if (!settings.address[0])
			continue;
		text_add(text, "%s", separator);
		add_output(text, &settings);
		separator = ",";
	}
	text_add(text, "\n);\n");
}

static bool read_number(const config_setting_t *group, const char *key, double *number)
{
	return document_number(config_setting_get_member(group, key), number) && isfinite(*number);
}

static bool read_dac(const config_setting_t *group, struct hw_output_settings *settings)
{
	struct dac_circuit *circuit = &settings->circuit;
	int volts;

	if (!config_setting_lookup_bool(group, "volts", &volts))
		return false;
	circuit->gives_volts = volts;
	return config_setting_lookup_int(group, "dac_bits", &circuit->bits) && circuit->bits > 0 &&
	       circuit->bits <= MAX_DAC_BITS &&
	       read_number(group, "stage_gain", &circuit->stage_ma_per_v) &&
	       read_number(group, "stage_offset", &circuit->stage_offset_ma) &&
	       read_number(group, "lowest", &settings->lowest) &&
	       read_number(group, "highest", &settings->highest);
}

static bool read_output(const config_setting_t *group, struct hw_output_settings *settings)
{
	struct point_settings point;
	const char *address, *aerates;

	if (!read_number(group, "level", &settings->stop_level))
		return false;
	if (config_setting_lookup_string(group, "aerates", &aerates))
		copy_text(settings->aerates, sizeof(settings->aerates), aerates);
	if (point_record_read(group, &point)) {
		hw_output_put_on_module(settings, &point);
		return true;
	}
	if (config_setting_lookup_string(group, "gpio", &address))
		settings->kind = HW_OUTPUT_PIN;
	else if (config_setting_lookup_string(group, "iio", &address) && read_dac(group, settings))
		settings->kind = HW_OUTPUT_DAC;
	else
		return false;
	copy_text(settings->address, sizeof(settings->address), address);
	return true;
}

static int read_list(const config_setting_t *list, const char *path, struct hw_output *outputs,
                     struct report *report)
{
	if (!list || !config_setting_is_list(list) ||
	    config_setting_length(list) > MAX_HW_OUTPUTS) {
		report_error(report, (struct place){ path }, "it has no list of terminals");
		return 0;
	}

	int count = 0;
	for (int i = 0; i < config_setting_length(list); i++) {
		const config_setting_t *group = config_setting_get_elem(list, (unsigned int)i);
		struct hw_output output = { 0 };
		if (read_output(group, &output.settings))
			outputs[count++] = output;
		else
			report_error(report,
			             (struct place){ path, config_setting_source_line(group) },
			             "this terminal is damaged");
	}
	return count;
}

int record_read(const char *path, struct hw_output outputs[MAX_HW_OUTPUTS], struct report *report)
{
	if (access(path, F_OK) < 0 && errno == ENOENT)
		return 0;

	config_t document;
	int count = 0;
	if (document_read(&document, path, report))
		count = read_list(config_lookup(&document, "terminals"), path, outputs, report);
	config_destroy(&document);
	return count;
}
