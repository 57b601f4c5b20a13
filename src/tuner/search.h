/* The gains that fight a change of load hardest, and are still safe. */
#pragma once

#include "fit.h"

struct tuner_gains search_gains(const struct tuner_record *record, const struct fit *fit);
