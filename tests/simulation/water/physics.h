/* The water: an aerated basin, a pH tank, and the lag of what measures or drives them. */
#pragma once

#include <stdbool.h>

#define LAG_QUEUE 64

/* A dead time, then two equal first-order lags that reach 90 % of a step at t90. */
struct lag {
	double value, inner, input;
	double tau_s, delay_s, now_s;
	struct {
		double due_s, input;
	} queue[LAG_QUEUE];
	int first, count;
};

void lag_init(struct lag *lag, double value, double t90_s, double delay_s);
double lag_step(struct lag *lag, double input, double dt_s);

/* From the top of the tree. */
#define LOAD_PATH "tests/simulation/water/bsm1-load.csv"
#define LOAD_ROWS 672
#define LOAD_ROW_S 900.0

/* A week of dry weather. */
struct load {
	struct load_row {
		double flow_m3_d, inlet_mg_l, demand_mg_l_d;
	} rows[LOAD_ROWS];
};

/* False unless the file holds the whole week. */
bool load_read(struct load *load, const char *path);

#define OXYGEN_PROBE_T90_S 60.0

/* Tank 5 of the IWA's Benchmark Simulation Model no. 1, reduced to its oxygen balance. */
struct basin {
	const struct load *load;
	double time_s;
	double oxygen_mg_l;
	struct lag air; /* 0 to 1 */
};

/* In balance at 2 mg/L, that far into the week. */
void basin_init(struct basin *basin, const struct load *load, double start_s);

/* `air` is 0 to 1 of a KLa of 360 a day. */
void basin_step(struct basin *basin, double air, double dt_s);

#define PH_PROBE_T90_S 20.0
#define PH_PROBE_DELAY_S 10.0

/* Hall and Seborg's neutraliser: nitric acid and bicarbonate flow in, and a pump adds caustic. */
struct tank {
	double time_s;
	double acid_mol_l, carbonate_mol_l; /* the excess of the one, and the total of the other */
	double ph;
};

void tank_init(struct tank *tank);

/* `pump` is 0 to 1 of 30 mL/s. Under 0 it adds as much acid. */
void tank_step(struct tank *tank, double pump, double dt_s);
