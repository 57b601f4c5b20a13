/* The glass electrode, with its isopotential point at pH 7. */
#pragma once

double ph_nernst_mv(double temperature_c);

/* What a perfect electrode gives. */
double ph_ideal_mv(double ph, double temperature_c);
