#include "process.h"

#include "../assertions.h"

#define STEPS_PER_SAMPLE 4
#define LONGEST_POLL_S 60

static void configure(struct process *process, struct tuner_gains gains, const char *mode)
{
	unit_configure(process->unit,
	               "channels = { a = { bus = \"line\"; probe = \"any\"; address = 1;"
	               "  measure = \"orp\"; poll = \"%.3fs\"; max_age = \"1h\";"
	               "  dampening = 0; }; };"
	               "loops = { pid = { channel = \"a\"; set_point = 0; action = \"%s\";"
	               "  gain = %f; integral = \"%.3fs\"; derivative = \"%.3fs\";"
	               "  filter = \"%.3fs\"; mode = \"%s\"; manual = 50; }; };"
	               "outputs = { drive = { source = \"loop\"; loop = \"pid\"; }; };",
	               fmin(process->shape.sample_s, LONGEST_POLL_S),
	               loop_action_names[process->shape.action], gains.gain, gains.integral_s,
	               gains.derivative_s, gains.filter_s, mode);
}

void process_init(struct process *process, struct process_shape shape, struct tuner_gains gains)
{
	*process = (struct process){ shape, unit_new() };
	noise_init(&process->noise, shape.seed);
	configure(process, gains, "manual");
	unit_sample(process->unit, 0, SIGNAL_ORP_MV, 0);
	unit_step(process->unit);
	configure(process, gains, "auto");
}

void process_clear(struct process *process)
{
	unit_free(process->unit);
}

static void pass_step(struct process *process, int step)
{
	const struct process_shape *shape = &process->shape;
	double dt = shape->sample_s / STEPS_PER_SAMPLE;
	int from = step - (int)lround(shape->dead_time_s / dt);

	process->past[step % PROCESS_PAST] = analyzer_loop(process->unit->analyzer, 0)->output - 50;

	double input =
		shape->gain * ((from < 0 ? 0 : process->past[from % PROCESS_PAST]) + process->load);
	for (int i = 0; i < PROCESS_LAGS; i++) {
		double decay = shape->lags_s[i] > 0 ? exp(-dt / shape->lags_s[i]) : 0;

		input = process->stages[i] = input + (process->stages[i] - input) * decay;
	}
}

double process_sample(struct process *process)
{
	const struct process_shape *shape = &process->shape;
	struct unit *unit = process->unit;
	double value = process->stages[PROCESS_LAGS - 1];
	double reading = value + shape->noise * noise_next(&process->noise);

	if (shape->resolution > 0)
		reading = round(reading / shape->resolution) * shape->resolution;
	unit_sample(unit, 0, SIGNAL_ORP_MV, reading);
	for (int i = 0; i < STEPS_PER_SAMPLE; i++) {
		if (i == 0 || unit->wake_us <= unit->now_us)
			unit_step(unit);
		pass_step(process, process->samples * STEPS_PER_SAMPLE + i);
		unit->now_us += llround(shape->sample_s * US_PER_S / STEPS_PER_SAMPLE);
	}
	process->load += shape->wander * noise_next(&process->noise) / sqrt(1000);
	process->samples++;
	return value;
}

bool process_tune(struct process_shape shape, double duration_s, double band,
                  struct tuner_result *result, struct refusal *why)
{
	struct tuning_request request = { llround(duration_s * US_PER_S), 12, band };
	struct process process;

	process_init(&process, shape, (struct tuner_gains){ 0.01, duration_s });
	process_sample(&process);
	process_sample(&process);

	struct analyzer *analyzer = process.unit->analyzer;
	if (!analyzer_tuning_start(analyzer, 0, request, process.unit->now_us, why))
		fail_msg("%s", why->text);

	const struct tuning_run *run = analyzer_tuning_run(analyzer, 0);
	while (run->phase == TUNING_RUNNING)
		process_sample(&process);
	assert_string_equal(run->refusal.text, "");

	bool tuned = tune_by_run(run, shape.action, result, why);
	process_clear(&process);
	return tuned;
}
