#include "plot.h"

#include <math.h>

#include "aquad/base/text.h"

#define DOTS_DOWN 4
#define MIN_COLUMNS 36
#define ROWS_A_TICK 3

const char *glyph(const char *unicode, const char *ascii)
{
	return terminal_has_unicode() ? unicode : ascii;
}

int plot_columns(void)
{
	return (int)fmin(fmax(terminal_size().columns - PLOT_MARGIN - 1, MIN_COLUMNS),
	                 PLOT_MAX_COLUMNS);
}

void plot_scale(struct plot *plot, double min, double max, int decimals)
{
	static const double rounds[] = { 1, 2, 5 };
	const int ticks = PLOT_ROWS / ROWS_A_TICK;
	double digit = pow(10, -decimals);

	for (size_t i = 0;; i++) {
		size_t decade = i / ARRAY_SIZE(rounds);

		plot->tick = digit * pow(10, (double)decade) * rounds[i % ARRAY_SIZE(rounds)];
		plot->bottom = floor(min / plot->tick) * plot->tick;
		if (!(plot->bottom + ticks * plot->tick < max))
			return;
	}
}

static int dot_height(const struct plot *plot, double value)
{
	double rows = (value - plot->bottom) / plot->tick * ROWS_A_TICK;

	return (int)fmin(fmax(floor((rows + 0.5) * DOTS_DOWN), 0), PLOT_ROWS * DOTS_DOWN - 1);
}

void plot_stroke(struct plot *plot, int x, double low, double high)
{
	static const uint8_t bits[PLOT_DOTS_ACROSS][DOTS_DOWN] = {
		{ 0x40, 0x04, 0x02, 0x01 },
		{ 0x80, 0x20, 0x10, 0x08 },
	};

	for (int y = dot_height(plot, low); y <= dot_height(plot, high); y++)
		plot->dots[y / DOTS_DOWN][x / PLOT_DOTS_ACROSS] |=
			bits[x % PLOT_DOTS_ACROSS][y % DOTS_DOWN];
}

void plot_ring(struct plot *plot, int column, double value)
{
	plot->rings[dot_height(plot, value) / DOTS_DOWN][column] = true;
}

static void print_label(const struct plot *plot, int row)
{
	int decimals = (int)fmax(ceil(-log10(plot->tick) - 0.01), 0);

	if (row % ROWS_A_TICK == 0)
		printf("%*.*f %s", PLOT_MARGIN - 2, decimals,
		       plot->bottom + plot->tick * row / ROWS_A_TICK, glyph("┤", "+"));
	else
		printf("%*s%s", PLOT_MARGIN - 1, "", glyph("│", "|"));
}

static void flush_dots(struct text *line)
{
	print_styled(stdout, GOOD, text_string(line));
	text_clear(line);
}

static void print_row(const struct plot *plot, int row)
{
	int end = PLOT_MAX_COLUMNS;
	struct text line = { 0 };

	while (end > 0 && plot->dots[row][end - 1] == 0 && !plot->rings[row][end - 1])
		end--;
	print_label(plot, row);
	for (int column = 0; column < end; column++) {
		uint8_t dots = plot->dots[row][column];
		char braille[] = { '\xE2', (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F)),
			           0 };

		if (plot->rings[row][column]) {
			flush_dots(&line);
			putchar('o');
		} else {
			text_add(&line, "%s", dots ? glyph(braille, "*") : " ");
		}
	}
	flush_dots(&line);
	putchar('\n');
}

void plot_print(const struct plot *plot)
{
	for (int row = PLOT_ROWS - 1; row >= 0; row--)
		print_row(plot, row);
}

void plot_print_corner(void)
{
	printf("%*s%s", PLOT_MARGIN - 1, "", glyph("└", "+"));
}
