#include "physics.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define DAY_S 86400.0

#define BASIN_M3 1333.0
#define SATURATION_MG_L 8.0
#define MOST_KLA_D 360.0
#define HALF_UPTAKE_MG_L 0.2
#define BLOWER_T90_S 240.0
#define BASIN_STEP_S 5.0

/* The chemistry and flows are the published ones. The volume, the pump and the upsets are ours. */
#define TANK_ML 29000.0
#define PUMP_ML_S 30.0
#define BISECTIONS 20

void lag_init(struct lag *lag, double value, double t90_s, double delay_s)
{
	*lag = (struct lag){ value, value, value, t90_s / 3.89, delay_s };
}

static void pass_dead_time(struct lag *lag, double input)
{
	int last = (lag->first + lag->count++) % LAG_QUEUE;

	lag->queue[last].due_s = lag->now_s + lag->delay_s;
	lag->queue[last].input = input;
	while (lag->count == LAG_QUEUE ||
	       (lag->count > 0 && lag->queue[lag->first].due_s <= lag->now_s + 1e-9)) {
		lag->input = lag->queue[lag->first].input;
		lag->first = (lag->first + 1) % LAG_QUEUE;
		lag->count--;
	}
}

double lag_step(struct lag *lag, double input, double dt_s)
{
	pass_dead_time(lag, input);
	lag->now_s += dt_s;

	double x = lag->input, h = dt_s / lag->tau_s, decay = exp(-h);
	lag->value = x + (lag->value - x + (lag->inner - x) * h) * decay;
	lag->inner = x + (lag->inner - x) * decay;
	/* On its way to 0 it would spend hours in subnormal numbers, which are slow. */
	if (fabs(lag->value - x) + fabs(lag->inner - x) < 1e-15)
		lag->value = lag->inner = x;
	return lag->value;
}

/* False for a comment or the heading. */
static bool parse_row(const char *line, struct load_row *row)
{
	double fields[4];

	for (int i = 0; i < 4; i++) {
		char *end;
		fields[i] = strtod(line, &end);
		if (end == line || (i < 3 && *end != ','))
			return false;
		line = end + 1;
	}
	*row = (struct load_row){ fields[1], fields[2], fields[3] };
	return true;
}

bool load_read(struct load *load, const char *path)
{
	FILE *file = fopen(path, "re");
	char line[256];
	int count = 0;

	if (!file)
		return false;
	while (count < LOAD_ROWS && fgets(line, sizeof(line), file))
		count += parse_row(line, &load->rows[count]);
	fclose(file);
	return count == LOAD_ROWS;
}

/* In mg/L a day. */
static double basin_rate(const struct basin *basin, double kla_d)
{
	long row = (long)(basin->time_s / LOAD_ROW_S);
	const struct load_row *a = &basin->load->rows[row % LOAD_ROWS];
	const struct load_row *b = &basin->load->rows[(row + 1) % LOAD_ROWS];
	double share = basin->time_s / LOAD_ROW_S - (double)row, s = basin->oxygen_mg_l;
	double flow = a->flow_m3_d + share * (b->flow_m3_d - a->flow_m3_d);
	double inlet = a->inlet_mg_l + share * (b->inlet_mg_l - a->inlet_mg_l);
	double demand = a->demand_mg_l_d + share * (b->demand_mg_l_d - a->demand_mg_l_d);

	return flow / BASIN_M3 * (inlet - s) + kla_d * (SATURATION_MG_L - s) -
	       demand * s / (HALF_UPTAKE_MG_L + s);
}

void basin_init(struct basin *basin, const struct load *load, double start_s)
{
	*basin = (struct basin){ load, start_s, 2 };

	double air = -basin_rate(basin, 0) / (SATURATION_MG_L - basin->oxygen_mg_l) / MOST_KLA_D;
	lag_init(&basin->air, fmin(fmax(air, 0), 1), BLOWER_T90_S, 0);
}

void basin_step(struct basin *basin, double air, double dt_s)
{
	int steps = (int)ceil(dt_s / BASIN_STEP_S);

	for (int i = 0; i < steps; i++) {
		double h = dt_s / steps, kla_d = MOST_KLA_D * lag_step(&basin->air, air, h);
		basin->oxygen_mg_l += basin_rate(basin, kla_d) * h / DAY_S;
		basin->time_s += h;
	}
}

/* Halves the range of pH until the charges balance. The powers of ten are worked out once. */
static double solve_ph(double acid, double carbonate)
{
	static double factors[BISECTIONS];
	const double k1 = 4.466835921509635e-7, k2 = 5.623413251903491e-11; /* pK 6.35, 10.25 */
	double ph = 7, stride = 3.5, h = 1e-7;

	for (int i = 0; i < BISECTIONS; i++) {
		double forms = h * h + k1 * h + k1 * k2;
		/* The balance, multiplied through by h and by the sum of the carbonate's forms. */
		bool lower =
			(acid * h + 1e-14 - h * h) * forms + carbonate * h * k1 * (h + 2 * k2) > 0;

		if (factors[i] == 0)
			factors[i] = pow(10, stride);
		ph += lower ? -stride : stride;
		h = lower ? h * factors[i] : h / factors[i];
		stride /= 2;
	}
	return ph;
}

void tank_init(struct tank *tank)
{
	*tank = (struct tank){ 0, -4.32e-4, 5.28e-4 };
	tank->ph = solve_ph(tank->acid_mol_l, tank->carbonate_mol_l);
}

void tank_step(struct tank *tank, double pump, double dt_s)
{
	/* Acid and buffer in mL/s, hour by hour. */
	static const double upsets[8][2] = { { 16.6, 0.55 }, { 19.9, 0.55 }, { 13.3, 0.55 },
		                             { 16.6, 0.55 }, { 16.6, 0.15 }, { 19.9, 0.15 },
		                             { 16.6, 0.15 }, { 16.6, 1.2 } };
	int steps = (int)ceil(dt_s);

	for (int i = 0; i < steps; i++) {
		const double *upset = upsets[(long)(tank->time_s / 3600) % 8];
		double acid = upset[0] + PUMP_ML_S * fmax(-pump, 0), buffer = upset[1];
		double base = PUMP_ML_S * fmax(pump, 0);
		double flow = acid + buffer + base, h = dt_s / steps;

		tank->acid_mol_l +=
			(3e-3 * acid - 3e-2 * buffer - 3.05e-3 * base - flow * tank->acid_mol_l) *
			h / TANK_ML;
		tank->carbonate_mol_l +=
			(3e-2 * buffer + 5e-5 * base - flow * tank->carbonate_mol_l) * h / TANK_ML;
		tank->time_s += h;
	}
	tank->ph = solve_ph(tank->acid_mol_l, tank->carbonate_mol_l);
}
