/* A pH calibration in two or three buffers. */
#pragma once

#include "aquad/core/calibration.h"
#include "aquad/core/settings.h"

#define MAX_PH_POINTS 3

enum buffer { BUFFER_GIVEN, BUFFER_ACID, BUFFER_NEUTRAL, BUFFER_ALKALINE };

struct ph_points {
	int count;
	struct ph_point {
		double mv;
		double temperature_c;
		double ph; /* a recognised buffer's may change with a later point */
		enum buffer buffer;
	} items[MAX_PH_POINTS];
};

/* `ph` is NaN to have the buffer recognised. A refusal leaves the points as they were. */
bool ph_points_add(struct ph_points *points, enum buffer_set set, double mv, double temperature_c,
                   double ph, struct refusal *why);

/* Needs two points or more. */
void ph_points_fit(const struct ph_points *points, struct constants *electrode);
