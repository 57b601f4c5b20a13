/* A plot in Braille dots, two across and four down a character, with a scale at its left. */
#pragma once

#include "terminal.h"

#define PLOT_ROWS 13
#define PLOT_MAX_COLUMNS 240
#define PLOT_DOTS_ACROSS 2
#define PLOT_MARGIN 8 /* the columns that the scale takes */

/* Start it zeroed. */
struct plot {
	double bottom; /* at the middle of the lowest row */
	double tick;   /* from one label to the next */
	uint8_t dots[PLOT_ROWS][PLOT_MAX_COLUMNS];
	bool rings[PLOT_ROWS][PLOT_MAX_COLUMNS];
};

/* As many as fit the terminal. */
int plot_columns(void);

/* Chooses the smallest round tick whose labels enclose the data, and need no more decimals. */
void plot_scale(struct plot *plot, double min, double max, int decimals);

/* Fills the dots from `low` to `high`, at `x` dots across. */
void plot_stroke(struct plot *plot, int x, double low, double high);

/* An "o" in that column, for a second series. It covers the dots there. */
void plot_ring(struct plot *plot, int column, double value);

void plot_print(const struct plot *plot);

/* The corner under the scale. The caller draws the axis from there. */
void plot_print_corner(void);

const char *glyph(const char *unicode, const char *ascii);
