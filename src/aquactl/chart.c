/* A trend as a plot. Only good samples are drawn. */
#include "commands.h"

#include <math.h>
#include <string.h>

#include "plot.h"

struct chart {
	const json_t *trend;
	int count; /* of dots across */
	int columns;
	double min;
	double max;
	struct plot plot;
};

/* The point under dot `x`. Where points are few, each spreads over several dots. */
static const json_t *point(const struct chart *chart, const char *key, int x)
{
	const json_t *points = json_object_get(chart->trend, key);

	return json_array_get(points, (size_t)x * json_array_size(points) / (size_t)chart->count);
}

static double level(const struct chart *chart, const char *key, int x)
{
	return shown_number(chart->trend, number_of(point(chart, key, x)),
	                    field_text(chart->trend, "unit"));
}

static int decimals_of(const struct chart *chart, double number)
{
	return reading_decimals(chart->trend, number, field_text(chart->trend, "unit"),
	                        field_number(chart->trend, "decimals"));
}

static void choose_scale(struct chart *chart)
{
	chart->min = chart->max = NAN;
	for (int i = 0; i < chart->count; i++) {
		chart->min = fmin(chart->min, level(chart, "min", i));
		chart->max = fmax(chart->max, level(chart, "max", i));
	}
	plot_scale(&chart->plot, chart->min, chart->max, decimals_of(chart, chart->max));
}

/* Each point is a stroke from its minimum to its maximum, stretched to meet its neighbour. */
static void draw(struct chart *chart)
{
	for (int x = 0; x < chart->count; x++) {
		double low = level(chart, "min", x);
		double high = level(chart, "max", x);

		if (isnan(low) || isnan(high))
			continue;
		if (x > 0) {
			low = fmin(low, level(chart, "max", x - 1));
			high = fmax(high, level(chart, "min", x - 1));
		}
		plot_stroke(&chart->plot, x, low, high);
	}
}

/* Any fault is marked. A hold only where it weighs, or every column of a long span would be. */
static void print_mark(const struct chart *chart, int column)
{
	bool fault = false;
	bool held = false;
	bool gap = true;

	for (int x = column * PLOT_DOTS_ACROSS; x < (column + 1) * PLOT_DOTS_ACROSS; x++) {
		fault |= number_of(point(chart, "fault", x)) > 0;
		held |= number_of(point(chart, "held", x)) >= 0.25;
		gap &= json_is_true(point(chart, "gap", x));
	}
	if (fault)
		print_styled(stdout, BAD, "F");
	else if (held)
		print_styled(stdout, CAUTION, "h");
	else
		print_styled(stdout, gap ? DIM : PLAIN, gap ? "." : glyph("─", "-"));
}

static void print_time_axis(const struct chart *chart)
{
	double from_s = field_number(chart->trend, "from");
	double to_s = field_number(chart->trend, "to");
	const char *format = to_s - from_s < 600 ? "%T" : "%F %R";
	struct words from = date_words(from_s, format);
	struct words to = date_words(to_s, format);

	plot_print_corner();
	for (int column = 0; column < chart->columns; column++)
		print_mark(chart, column);
	printf("\n%*s%s %*s\n%*s", PLOT_MARGIN, "", from.text,
	       (int)fmax(chart->columns - 1 - text_columns(from.text), 0), to.text, PLOT_MARGIN,
	       "");
	print_styled(stdout, DIM, "F fault   h held   . not measured\n");
}

static void print_title(const struct chart *chart)
{
	const char *unit = shown_unit(chart->trend, field_text(chart->trend, "unit"));

	print_styled(stdout, BOLD, field_text(chart->trend, "channel"));
	if (isnan(chart->min))
		puts(": no good reading in that time");
	else
		printf(": %.*f to %.*f %s\n", decimals_of(chart, chart->min), chart->min,
		       decimals_of(chart, chart->max), chart->max, unit);
	if (field_flag(chart->trend, "other_unit"))
		print_styled(stdout, CAUTION, "Readings in an earlier unit are left out.\n");
}

static void show_chart(const struct session *session, json_t *result)
{
	struct chart chart = { .trend = result, .columns = plot_columns() };

	chart.count = chart.columns * PLOT_DOTS_ACROSS;
	choose_scale(&chart);
	draw(&chart);
	print_title(&chart);
	if (!isnan(chart.min))
		plot_print(&chart.plot);
	print_time_axis(&chart);
}

void run_trend(struct session *session)
{
	json_t *request = session_request(session);
	char points[16];

	snprintf(points, sizeof(points), "%d", PLOT_DOTS_ACROSS * plot_columns());
	if (!session->json)
		request_set_option(request, "points", points);
	session_run(session, request, show_chart);
}
