/*
 * Usage: control [quick | trace]
 *
 * The benchmark of control. Each figure is a line of TAP: "ok 1 - name | measured | goal".
 * "quick" tunes at 3 hours of the day in place of 12. "trace" prints a day's oxygen for the plot.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aeration.h"
#include "neutraliser.h"

#define STARTS 12
#define QUICK_STARTS 3
#define NOON_S (12 * HOUR_S)
#define PUBLISHED_IAE 0.588

static const struct conditions quiet = { 0.02, 60, 0, 1 }, noisy = { 0.25, 60, 0, 1 },
			       quiet_and_late = { 0.02, 120, 120, 1 },
			       noisy_and_late = { 0.25, 120, 120, 1 };

static int figures;

static PRINTF_LIKE(3, 4) void figure(bool met, const char *goal, const char *format, ...)
{
	char text[SENTENCE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vprint_text(text, sizeof(text), format, arguments);
	va_end(arguments);
	printf("%s %d - %s | %s\n", met ? "ok" : "not ok", ++figures, text, goal);
}

static struct score score_week(struct conditions conditions, const struct tuner_gains *gains)
{
	struct aeration aeration;

	aeration_init(&aeration, conditions, gains);
	aeration_run(&aeration, WEEK_S);
	aeration_clear(&aeration);
	return aeration.score;
}

/* On the first day, with the benchmark's PI in control until then. */
static struct tuner_gains tune_at(struct conditions conditions, int time_s, double *strayed)
{
	struct aeration aeration;
	struct tuner_result result;
	struct refusal why;

	aeration_init(&aeration, conditions, &benchmark_pi);
	aeration_run(&aeration, time_s);
	aeration.score.largest_error = 0;
	if (!aeration_tune(&aeration, &result, &why))
		give_up(why.text);
	if (strayed)
		*strayed = aeration.score.largest_error;
	aeration_clear(&aeration);
	return result.gains;
}

struct spread {
	double median, worst;
};

static int compare(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

static struct spread spread_of(double *values, int count)
{
	qsort(values, (size_t)count, sizeof(*values), compare);
	return (struct spread){ (values[(count - 1) / 2] + values[count / 2]) / 2,
		                values[count - 1] };
}

/* With no limits on the IAE, its median must be under the benchmark PI's. */
struct trial {
	const char *name;
	const struct conditions *conditions;
	struct spread most_iae;
	double most_strokes; /* a day, in the median */
};

static void report_fixed_gains(const struct trial *trial, struct score pi)
{
	bool published = trial->conditions == &noisy;

	if (trial->conditions->dead_time_s == 0) {
		struct score relay = score_week(*trial->conditions, NULL);

		figure(true, "", "%s, on/off: IAE; largest error; starts a day | %.2f; %.2f; %.0f",
		       trial->name, relay.iae, relay.largest_error, relay.starts / 7.0);
	}
	figure(!published || fabs(pi.iae / PUBLISHED_IAE - 1) <= 0.1,
	       published ? "within 10 % of 0.588" : "",
	       "%s, benchmark PI: IAE; largest error; strokes a day | %.3f; %.2f; %.1f",
	       trial->name, pi.iae, pi.largest_error, pi.strokes / 7);
}

static void run_trial(const struct trial *trial, int starts)
{
	struct score pi = score_week(*trial->conditions, &benchmark_pi);
	double iaes[STARTS], errors[STARTS], strokes[STARTS], strays[STARTS];
	char goal[64] = "a median under the benchmark PI's";

	report_fixed_gains(trial, pi);
	for (int i = 0; i < starts; i++) {
		struct tuner_gains gains =
			tune_at(*trial->conditions, 60 + i * DAY_S / starts, &strays[i]);
		struct score score = score_week(*trial->conditions, &gains);

		iaes[i] = score.iae;
		errors[i] = score.largest_error;
		strokes[i] = score.strokes / 7;
	}

	struct spread iae = spread_of(iaes, starts), error = spread_of(errors, starts);
	struct spread travel = spread_of(strokes, starts), stray = spread_of(strays, starts);
	const struct spread *most = &trial->most_iae;

	if (most->median > 0)
		print_text(goal, sizeof(goal), "at most %g (%g)", most->median, most->worst);
	figure(most->median > 0 ? iae.median <= most->median && iae.worst <= most->worst
	                        : iae.median < pi.iae,
	       goal, "%s, self-tuned: median IAE (worst) | %.3f (%.3f)", trial->name, iae.median,
	       iae.worst);
	print_text(goal, sizeof(goal), "a median of at most %g", trial->most_strokes);
	figure(travel.median <= trial->most_strokes, goal,
	       "%s, self-tuned: strokes a day | %.0f (%.0f)", trial->name, travel.median,
	       travel.worst);
	figure(true, "", "%s, self-tuned: largest error; in the test | %.2f (%.2f); %.2f (%.2f)",
	       trial->name, error.median, error.worst, stray.median, stray.worst);
}

static void report_ph(const char *name, const struct tuner_gains *gains, bool has_goal)
{
	struct ph_score score = neutraliser_score(gains);

	figure(!has_goal || (score.mean_error <= 0.055 && score.percent_close >= 97),
	       has_goal ? "at most 0.055; at least 97 %" : "",
	       "pH, %s: mean error; within 0.2; starts an hour | %.3f; %.1f %%; %.0f", name,
	       score.mean_error, score.percent_close, score.starts_an_hour);
}

static void run_ph(void)
{
	const struct tuner_gains pi = { 30, 180 };
	double errors[UPSET_HOURS];
	int tuned = 0;

	report_ph("on/off", NULL, false);
	report_ph("PI with 20 s pulses", &pi, true);
	for (int hour = 0; hour < UPSET_HOURS; hour++) {
		struct tuner_result result;
		struct refusal why;

		if (neutraliser_tune(&pi, hour, &result, &why))
			errors[tuned++] = neutraliser_score(&result.gains).mean_error;
	}
	if (tuned == 0)
		give_up("no test of the pH tank gave gains");

	struct spread error = spread_of(errors, tuned);
	figure(true, "",
	       "pH, self-tuned: tests that gave gains; mean error | %d of %d; %.3f (%.3f)", tuned,
	       UPSET_HOURS, error.median, error.worst);
}

/* Over the next hour, on whichever day of the week it is lowest. */
static double lowest_after_restart(const struct tuner_gains *gains, bool forgets)
{
	struct aeration aeration;
	double lowest = HUGE_VAL;

	aeration_init(&aeration, quiet, gains);
	for (int day = 0; day < 7; day++) {
		aeration_run(&aeration, day * DAY_S + NOON_S - aeration.time_s);
		if (forgets)
			retained_clear(&aeration.unit->stored);
		aeration.score.lowest_mg_l = lowest;
		aeration_restart(&aeration);
		aeration_run(&aeration, HOUR_S);
		lowest = aeration.score.lowest_mg_l;
	}
	aeration_clear(&aeration);
	return lowest;
}

static void run_restarts(void)
{
	struct tuner_gains gains = tune_at(quiet, NOON_S, NULL);
	double pi = lowest_after_restart(&benchmark_pi, false);
	double tuned = lowest_after_restart(&gains, false);

	figure(pi > 1.8 && tuned > 1.8, "above 1.8",
	       "Restart at noon: lowest DO, benchmark PI; self-tuned | %.2f; %.2f", pi, tuned);
	figure(true, "", "The same with the integral lost, benchmark PI | %.2f",
	       lowest_after_restart(&benchmark_pi, true));
}

static bool names_first_probe(const struct analyzer *analyzer)
{
	const struct alarm *alarm;

	for (int cursor = 0; (alarm = analyzer_next_alarm(analyzer, &cursor));)
		if (alarm->state.active && strcmp(alarm->key.subject, "do1") == 0)
			return true;
	return false;
}

static void run_vote(const char *name, struct conditions conditions)
{
	struct aeration aeration;
	double named_h = NAN;

	conditions.probes = MOST_PROBES;
	aeration_init(&aeration, conditions, &benchmark_pi);
	aeration_run(&aeration, NOON_S);
	aeration.first_probe_frozen = true;
	while (aeration.time_s < WEEK_S) {
		aeration_run(&aeration, 60);
		if (isnan(named_h) && names_first_probe(aeration.unit->analyzer))
			named_h = (double)(aeration.time_s - NOON_S) / HOUR_S;
	}
	aeration_clear(&aeration);

	double frozen = aeration.score.iae, sound = score_week(conditions, &benchmark_pi).iae;
	figure(frozen < 1.1 * sound && !isnan(named_h), "under 10 % more; named",
	       "%s, median of three: IAE; with one frozen; named after | %.3f; %.3f; %.1f h", name,
	       sound, frozen, named_h);
}

/* Each minute of the second day: on/off, the benchmark's PI, and gains tuned at noon before. */
static void print_trace(void)
{
	struct tuner_gains tuned = tune_at(quiet, NOON_S, NULL);
	const struct tuner_gains *gains[] = { NULL, &benchmark_pi, &tuned };

	for (size_t i = 0; i < ARRAY_SIZE(gains); i++) {
		struct aeration aeration;

		aeration_init(&aeration, quiet, gains[i]);
		aeration_run(&aeration, DAY_S);
		while (aeration.time_s <= 2 * DAY_S) {
			printf("%.3f ", aeration.basin.oxygen_mg_l);
			aeration_run(&aeration, 60);
		}
		putchar('\n');
		aeration_clear(&aeration);
	}
}

/* What Python prints for random.Random(1).gauss(0, 1): the first, and the thousandth. */
static void check_noise(void)
{
	struct noise noise;
	double first, last = 0;

	noise_init(&noise, 1);
	first = noise_next(&noise);
	for (int i = 1; i < 1000; i++)
		last = noise_next(&noise);
	if (fabs(first - 1.288184753155) > 1e-9 || fabs(last - 1.546682131007) > 1e-9)
		give_up("the noise is not that of the reference scores");
}

int main(int argc, char **argv)
{
	static const struct trial trials[] = {
		{ "Benchmark noise", &noisy, { 0.55, 0.62 }, 60 },
		{ "Quiet probe", &quiet, { 0.17, 0.25 }, 25 },
		{ "Benchmark noise, late", &noisy_and_late, .most_strokes = 60 },
		{ "Quiet probe, late", &quiet_and_late, .most_strokes = 25 },
	};
	const char *mode = argc > 1 ? argv[1] : "";

	if (strcmp(mode, "trace") == 0) {
		print_trace();
		return EXIT_SUCCESS;
	}
	if (*mode && strcmp(mode, "quick") != 0)
		give_up("usage: control [quick | trace]");
	check_noise();
	for (size_t i = 0; i < ARRAY_SIZE(trials); i++)
		run_trial(&trials[i], *mode ? QUICK_STARTS : STARTS);
	run_ph();
	run_restarts();
	run_vote("Benchmark noise", noisy);
	run_vote("Quiet probe", quiet);
	printf("1..%d\n", figures);
	return EXIT_SUCCESS;
}
