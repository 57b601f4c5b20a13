/* Oxygen in air-saturated water, after Benson and Krause. */
#pragma once

#define STANDARD_PRESSURE_KPA 101.325

double oxygen_solubility_mg_l(double temperature_c, double salinity, double pressure_kpa);
