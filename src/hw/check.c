#include "aquad/hw/hw.h"

#include "output.h"

static void check_levels(const struct conf *conf, const struct conf_output *output,
                         const struct transfer *transfer, struct report *report)
{
	const struct output_settings *settings = &output->core;
	double low = output_floor(settings->range);
	double high = output_ceiling(settings->range);
	struct refusal why;

	if (!transfer_reaches(transfer, low, &why) || !transfer_reaches(transfer, high, &why))
		conf_error(conf, &output->entry, "range", report,
		           "%s; change the range here or in the device tree, or check dac_bits",
		           why.text);
	else if (!transfer_reaches(transfer, output_stop_level(settings), &why))
		conf_error(conf, &output->entry, "on_fault", report,
		           "%s; use \"low\" or \"high\", or a DAC range of 0-24 mA", why.text);
	else if (!transfer_reaches(transfer, output_trimmed(settings, low), &why) ||
	         !transfer_reaches(transfer, output_trimmed(settings, high), &why))
		conf_warning(conf, &output->entry, NULL, report, "%s; the trim stops short there",
		             why.text);
}

void hw_check(const struct conf *conf, struct report *report)
{
	struct dac_list dacs = { 0 };

	for (int i = 0; i < conf->output_count; i++) {
		const struct conf_output *output = &conf->outputs[i];
		struct hw_output hardware = {
			.settings = hw_output_settings_at(conf, conf->relay_count + i),
		};
		/* A DAC that is absent may yet come: that is a fault, not an error in the file. */
		if (!output->iio[0] || !hw_output_find(&hardware, &dacs))
			continue;

		struct transfer transfer;
		struct refusal why;
		if (transfer_init(&transfer, &hardware.dac.scale, &hardware.settings.circuit, &why))
			check_levels(conf, output, &transfer, report);
		else
			conf_error(conf, &output->entry, "iio", report, "%s", why.text);
	}
	dac_list_forget(&dacs);
}
