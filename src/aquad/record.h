/* Keeps the record that --safe-outputs falls back on up to date. */
#pragma once

#include "aquad/base/worker.h"
#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"

/* Written on the storage thread, and only if it differs from what is there. */
void record_update(struct worker *worker, const struct conf *conf, const struct analyzer *analyzer);

/* A bit for each loop that is an aerator. The record is out of date when a sensor changes this. */
uint32_t record_aerators(const struct analyzer *analyzer);
