#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "aquad/base/log.h"
#include "aquad/change/conf_file.h"
#include "aquad/config/setting.h"
#include "aquad/hw/hw.h"
#include "aquad/sensors/sensors.h"
#include "aquad/store/state.h"

static void print_summary(const char *conf_path, const struct conf *conf)
{
	printf("%s is valid. Channels: %d, ", conf_path, conf->channel_count);
	if (conf->loop_count > 0)
		printf("loops: %d, ", conf->loop_count);
	printf("relays: %d, outputs: %d, Modbus units: %d.\n", conf->relay_count,
	       conf->output_count, conf->unit_count);
}

int run_check(const char *conf_path)
{
	struct report report = { 0 };
	struct conf_file *file = conf_file_read(conf_path, &report);

	if (!file) {
		report_clear(&report);
		return EX_OSERR;
	}

	struct conf *conf = conf_file_resolve(file, &(struct overrides){ 0 }, &report);
	if (conf) {
		hw_check(conf, &report);
		sensors_check(conf, &report);
	}

	bool valid = conf && report.error_count == 0;
	report_log(&report);
	if (valid)
		print_summary(conf_path, conf);
	report_clear(&report);
	conf_file_free(file);
	free(conf);
	return valid ? EXIT_SUCCESS : EX_CONFIG;
}

/* on_stop, on_fault and the trims may have been changed at run time. */
static void apply_stored_settings(struct conf *conf, struct report *report)
{
	struct state state = { 0 };
	struct overrides *overrides = &state.overrides;

	state_peek(&state, STATE_SETTINGS, conf->top.state_dir);
	for (size_t i = overrides->count; i-- > 0;) {
		struct override override = overrides->items[i];
		if (override_lapsed(&override, conf))
			overrides_remove(overrides, override.path);
	}
	overrides_apply(overrides, conf, report);
	state_clear(&state);
}

/* They decide whether a loop is an aerator. A bad description must not keep anything unsafe. */
static void take_measures_from_probes(struct conf *conf)
{
	struct report ignored = { 0 };
	struct catalog *catalog = conf->loop_count > 0 ? catalog_load(conf->file, &ignored) : NULL;

	if (catalog)
		catalog_resolve(catalog, conf, &ignored);
	catalog_free(catalog);
	report_clear(&ignored);
}

int run_safe_outputs(const char *conf_path)
{
	struct conf *conf = malloc(sizeof(*conf));
	struct report report = { 0 };
	char state_dir[DEVICE_SIZE];

	log_start_spool();
	if (conf) {
		conf_read(conf, conf_path, &report);
		apply_stored_settings(conf, &report);
		conf_resolve(conf, &report);
	}

	bool valid = conf && report.error_count == 0;
	if (valid) {
		take_measures_from_probes(conf);
		copy_text(state_dir, sizeof(state_dir), conf->top.state_dir);
	} else {
		conf_find_state_dir(conf_path, state_dir);
		log_warning("%s is not valid; using the record in %s", conf_path, state_dir);
	}

	int r = hw_make_safe(valid ? conf : NULL, state_dir);
	report_clear(&report);
	free(conf);
	log_flush();
	return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

int run_describe_settings(void)
{
	struct text text = { 0 };

	settings_document(&text);
	bool written =
		!text.failed && fputs(text_string(&text), stdout) >= 0 && fflush(stdout) == 0;
	text_clear(&text);
	return written ? EXIT_SUCCESS : EX_IOERR;
}
