/* A trend in Braille dots, two across and four down a character. Only good samples are drawn. */
#include "commands.h"

#include <math.h>
#include <string.h>

#define ROWS 12
#define DOTS_ACROSS 2
#define DOTS_DOWN 4
#define LABEL_WIDTH 8
#define MIN_COLUMNS 36
#define MAX_COLUMNS 240
#define ROWS_A_TICK 3

struct chart {
	const json_t *trend;
	int count; /* of dots across */
	int columns;
	double min;
	double max;
	double bottom; /* at the middle of the lowest row */
	double tick;   /* from one label to the next */
	uint8_t dots[ROWS + 1][MAX_COLUMNS];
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

/* The smallest round tick whose labels enclose the data, and are no finer than a reading. */
static void choose_scale(struct chart *chart)
{
	static const double rounds[] = { 1, 2, 5 };
	const int ticks = ROWS / ROWS_A_TICK;
	double digit;

	chart->min = chart->max = NAN;
	for (int i = 0; i < chart->count; i++) {
		chart->min = fmin(chart->min, level(chart, "min", i));
		chart->max = fmax(chart->max, level(chart, "max", i));
	}
	digit = pow(10, -decimals_of(chart, chart->max));
	for (size_t i = 0;; i++) {
		size_t decade = i / ARRAY_SIZE(rounds);

		chart->tick = digit * pow(10, (double)decade) * rounds[i % ARRAY_SIZE(rounds)];
		chart->bottom = floor(chart->min / chart->tick) * chart->tick;
		if (!(chart->bottom + ticks * chart->tick < chart->max))
			return;
	}
}

static int dot_height(const struct chart *chart, double value)
{
	double rows = (value - chart->bottom) / chart->tick * ROWS_A_TICK;

	return (int)fmin(floor((rows + 0.5) * DOTS_DOWN), (ROWS + 1) * DOTS_DOWN - 1);
}

/* Each point is a stroke from its minimum to its maximum, stretched to meet its neighbour. */
static void plot(struct chart *chart)
{
	static const uint8_t bits[DOTS_ACROSS][DOTS_DOWN] = {
		{ 0x40, 0x04, 0x02, 0x01 },
		{ 0x80, 0x20, 0x10, 0x08 },
	};

	for (int x = 0; x < chart->count; x++) {
		double low = level(chart, "min", x);
		double high = level(chart, "max", x);

		if (isnan(low) || isnan(high))
			continue;
		if (x > 0) {
			low = fmin(low, level(chart, "max", x - 1));
			high = fmax(high, level(chart, "min", x - 1));
		}
		for (int y = dot_height(chart, low); y >= 0 && y <= dot_height(chart, high); y++)
			chart->dots[y / DOTS_DOWN][x / DOTS_ACROSS] |=
				bits[x % DOTS_ACROSS][y % DOTS_DOWN];
	}
}

static const char *glyph(const char *unicode, const char *ascii)
{
	return terminal_has_unicode() ? unicode : ascii;
}

static void print_row(const struct chart *chart, int row)
{
	int decimals = (int)fmax(ceil(-log10(chart->tick) - 0.01), 0);
	int end = chart->columns;
	struct text line = { 0 };

	if (row % ROWS_A_TICK == 0)
		printf("%*.*f %s", LABEL_WIDTH - 2, decimals,
		       chart->bottom + chart->tick * row / ROWS_A_TICK, glyph("┤", "+"));
	else
		printf("%*s%s", LABEL_WIDTH - 1, "", glyph("│", "|"));
	while (end > 0 && chart->dots[row][end - 1] == 0)
		end--;
	for (int column = 0; column < end; column++) {
		uint8_t dots = chart->dots[row][column];
		char braille[] = { '\xE2', (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F)),
			           0 };

		text_add(&line, "%s", dots ? glyph(braille, "*") : " ");
	}
	print_styled(stdout, GOOD, text_string(&line));
	putchar('\n');
	text_clear(&line);
}

/* Any fault is marked. A hold only where it weighs, or every column of a long span would be. */
static void print_mark(const struct chart *chart, int column)
{
	bool fault = false;
	bool held = false;
	bool gap = true;

	for (int x = column * DOTS_ACROSS; x < (column + 1) * DOTS_ACROSS; x++) {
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

	printf("%*s%s", LABEL_WIDTH - 1, "", glyph("└", "+"));
	for (int column = 0; column < chart->columns; column++)
		print_mark(chart, column);
	printf("\n%*s%s %*s\n%*s", LABEL_WIDTH, "", from.text,
	       (int)fmax(chart->columns - 1 - text_columns(from.text), 0), to.text, LABEL_WIDTH,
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

static int columns_that_fit(void)
{
	return (int)fmin(fmax(terminal_size().columns - LABEL_WIDTH - 1, MIN_COLUMNS), MAX_COLUMNS);
}

static void show_chart(const struct session *session, json_t *result)
{
	struct chart chart = { .trend = result, .columns = columns_that_fit() };

	chart.count = chart.columns * DOTS_ACROSS;
	choose_scale(&chart);
	plot(&chart);
	print_title(&chart);
	for (int row = ROWS; row >= 0 && !isnan(chart.min); row--)
		print_row(&chart, row);
	print_time_axis(&chart);
}

void run_trend(struct session *session)
{
	json_t *request = session_request(session);
	char points[16];

	snprintf(points, sizeof(points), "%d", DOTS_ACROSS * columns_that_fit());
	if (!session->json)
		request_set_option(request, "points", points);
	session_run(session, request, show_chart);
}
