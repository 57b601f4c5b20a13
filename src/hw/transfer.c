#include "transfer.h"

#include <math.h>

#define V_PER_MV 1e-3

/* The kernel prints a scale to nine decimals, and people round a stage's gain. */
#define ROUNDING_SHARE 0.0005

bool transfer_init(struct transfer *transfer, const struct dac_scale *scale,
                   const struct dac_circuit *circuit, struct refusal *why)
{
	bool has_stage = circuit->stage_ma_per_v != 0;

	if (!isnormal(scale->scale) || !isfinite(scale->offset))
		return refuse(why, "the DAC's driver gives no usable scale");
	if (scale->is_current && circuit->gives_volts)
		return refuse(why, "a current DAC cannot give volts; choose a range in mA");
	if (scale->is_current && has_stage)
		return refuse(why, "a current DAC needs no current stage; remove stage_gain");
	if (!scale->is_current && !circuit->gives_volts && !has_stage)
		return refuse(why, "a voltage DAC gives mA only through a current stage; "
		                   "set stage_gain to its mA per volt");

	bool staged = !scale->is_current && !circuit->gives_volts;
	double step = scale->is_current ? scale->scale : scale->scale * V_PER_MV;
	if (staged)
		step *= circuit->stage_ma_per_v;

	*transfer = (struct transfer){
		.at_zero = scale->offset * step + (staged ? circuit->stage_offset_ma : 0),
		.step = step,
		.top_code = (INT64_C(1) << circuit->bits) - 1,
		.unit = circuit->gives_volts ? "V" : "mA",
	};
	return true;
}

bool transfer_reaches(const struct transfer *transfer, double level, struct refusal *why)
{
	/* A DAC's nominal full scale lies one step past its top code. */
	double at_full = transfer->at_zero + (double)(transfer->top_code + 1) * transfer->step;
	double lowest = fmin(transfer->at_zero, at_full);
	double highest = fmax(transfer->at_zero, at_full);
	double slack = (highest - lowest) * ROUNDING_SHARE;

	if (level >= lowest - slack && level <= highest + slack)
		return true;
	return refuse(why, "the DAC gives %.4g to %.4g %s, so it cannot reach %g %s", lowest,
	              highest, transfer->unit, level, transfer->unit);
}

int64_t transfer_code(const struct transfer *transfer, double level)
{
	double code = (level - transfer->at_zero) / transfer->step;
	return llround(fmin(fmax(code, 0), (double)transfer->top_code));
}
