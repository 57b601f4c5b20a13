/* The conversions, against published figures. */
#include "rig.h"

#include "aquad/core/oxygen.h"
#include "aquad/core/ph.h"

/* YSI's table at 1 atm: °C, salinity, mg/L. */
static void solubility_matches_the_published_table(void **state)
{
	static const double rows[][3] = {
		{ 0, 0, 14.621 },     { 5, 0, 12.770 },      { 10, 0, 11.288 },
		{ 15, 0, 10.084 },    { 20, 0, 9.092 },      { 25, 0, 8.263 },
		{ 30, 0, 7.559 },     { 0, 9.033, 13.728 },  { 10, 18.066, 10.058 },
		{ 20, 9.033, 8.621 }, { 20, 36.131, 7.346 }, { 30, 36.131, 6.197 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_near(oxygen_solubility_mg_l(rows[i][0], rows[i][1], 101.325), rows[i][2],
		            0.003);
}

static void solubility_matches_the_t6046_table(void **state)
{
	static const double by_degree[40] = {
		14.64, 14.22, 13.82, 13.44, 13.09, 12.74, 12.42, 12.11, 11.81, 11.53,
		11.26, 11.01, 10.77, 10.53, 10.30, 10.08, 9.86,  9.64,  9.46,  9.27,
		9.08,  8.90,  8.73,  8.57,  8.41,  8.25,  8.11,  7.96,  7.82,  7.69,
		7.56,  7.46,  7.30,  7.18,  7.07,  6.95,  6.84,  6.73,  6.63,  6.53,
	};

	for (int celsius = 0; celsius < 40; celsius++)
		assert_near(oxygen_solubility_mg_l(celsius, 0, 101.325), by_degree[celsius], 0.04);
}

/* Hanna's altitude table, at the standard atmosphere's pressures for 600 m and 1,200 m. */
static void solubility_falls_with_altitude(void **state)
{
	assert_near(oxygen_solubility_mg_l(10, 0, 94.32), 10.5, 0.05);
	assert_near(oxygen_solubility_mg_l(20, 0, 87.72), 7.8, 0.05);
}

static void salinity_is_applied_once(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].temperature = 20;
	rig_configure(rig, "salinity = 36.131;", "");
	rig_feed(rig, 9.092);
	assert_near(rig_a(rig)->reading.value, 7.346, 0.003);
	assert_near(rig_a(rig)->reading.saturation, 100, 0.05);

	rig_configure(rig, "salinity = 36.131; sensor_compensates = true;", "");
	rig_feed(rig, 7.346);
	assert_near(rig_a(rig)->reading.value, 7.346, 1e-9);

	rig_signal(rig, SIGNAL_DO_SATURATION, 50);
	assert_near(rig_a(rig)->reading.value, 7.346 / 2, 0.003);
}

static void pressure_moves_only_the_saturation_of_a_mg_l_signal(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].temperature = 10;
	rig_configure(rig, "pressure = 94.32; unit = \"%sat\";", "");
	rig_feed(rig, 10.5);
	assert_near(rig_a(rig)->reading.base, 10.5, 1e-9);
	assert_near(rig_a(rig)->reading.value, 100, 0.5);
	assert_string_equal(channel_unit(rig_a(rig)), "%sat");
}

static void boiling_water_has_no_saturation(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].temperature = 105;
	rig_configure(rig, "", "");
	rig_signal(rig, SIGNAL_DO_SATURATION, 50);
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
}

static void ph_follows_the_nernst_slope(void **state)
{
	struct rig *rig = *state;

	assert_near(ph_nernst_mv(0), 54.20, 0.005);
	assert_near(ph_nernst_mv(25), 59.16, 0.005);
	assert_near(ph_nernst_mv(100), 74.04, 0.005);

	rig_configure(rig, "", "");
	rig->samples[0].temperature = 0;
	rig_signal(rig, SIGNAL_PH_MV, 3 * 54.20);
	assert_near(rig_a(rig)->reading.value, 4, 0.001);
}

static void a_ph_signal_is_compensated_once(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig->samples[0].temperature = 0;
	rig_signal(rig, SIGNAL_PH, 4);
	assert_near(rig_a(rig)->reading.value, 4, 1e-9);

	rig->samples[0].compensated_c = 25;
	rig_feed(rig, 4);
	assert_near(rig_a(rig)->reading.value, 7 - 3 * 59.16 / 54.20, 0.001);
}

static void european_orp_has_the_other_sign(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "convention = \"european\";", "");
	rig_signal(rig, SIGNAL_ORP_MV, 235);
	assert_near(rig_a(rig)->reading.value, -235, 0);
}

/* IEC 60751's table, and the 10K3A1 and 2.2K3A1 thermistor tables. */
static void resistances_become_temperatures(void **state)
{
	static const struct {
		enum thermometer thermometer;
		double ohms, celsius;
	} rows[] = {
		{ THERMOMETER_PT100, 96.09, -10 },   { THERMOMETER_PT100, 138.51, 100 },
		{ THERMOMETER_PT1000, 1097.3, 25 },  { THERMOMETER_NTC_10K, 32650, 0 },
		{ THERMOMETER_NTC_10K, 10000, 25 },  { THERMOMETER_NTC_10K, 3603, 50 },
		{ THERMOMETER_NTC_2252, 7355, 0 },   { THERMOMETER_NTC_2252, 2252, 25 },
		{ THERMOMETER_NTC_2252, 811.3, 50 },
	};
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig->samples[0].thermometer = rows[i].thermometer;
		rig->samples[0].temperature = rows[i].ohms;
		rig_run(rig, 1);
		assert_near(rig_a(rig)->reading.temperature_c, rows[i].celsius, 0.05);
	}
}

static void a_shorted_or_open_element_is_a_fault(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (int element = THERMOMETER_PT100; element <= THERMOMETER_NTC_2252; element++) {
		for (int open = 0; open < 2; open++) {
			rig->samples[0].thermometer = (enum thermometer)element;
			rig->samples[0].temperature = open * 1e7;
			rig_run(rig, 1);
			assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
		}
	}
}

static void the_special_curve_joins_its_points(void **state)
{
	static const double rows[][2] = {
		{ 500, 600 }, { 1000, 1200 }, { 2000, 2600 }, { 4000, 5400 }
	};
	struct rig *rig = *state;

	rig_configure(rig, "curve = ([1000, 1200], [3000, 4000]);", "");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_signal(rig, SIGNAL_TSS_MG_L, rows[i][0]);
		assert_near(rig_a(rig)->reading.value, rows[i][1], 1e-6);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(solubility_matches_the_published_table),
		RIG_TEST(solubility_matches_the_t6046_table),
		RIG_TEST(solubility_falls_with_altitude),
		RIG_TEST(salinity_is_applied_once),
		RIG_TEST(pressure_moves_only_the_saturation_of_a_mg_l_signal),
		RIG_TEST(boiling_water_has_no_saturation),
		RIG_TEST(ph_follows_the_nernst_slope),
		RIG_TEST(a_ph_signal_is_compensated_once),
		RIG_TEST(european_orp_has_the_other_sign),
		RIG_TEST(resistances_become_temperatures),
		RIG_TEST(a_shorted_or_open_element_is_a_fault),
		RIG_TEST(the_special_curve_joins_its_points),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
