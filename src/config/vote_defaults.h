/* What a vote takes from its sources, where its own keys are left out. */
#pragma once

#include "aquad/config/conf.h"

/* Gives each vote its first source's unit. Call it before any change at run time is applied. */
void votes_take_units(struct conf *conf);

/* Call it once the probes have told their measures. */
void votes_take_measures(struct conf *conf);
