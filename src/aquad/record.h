/* Keeps the record that --safe-outputs falls back on up to date. */
#pragma once

#include "aquad/base/worker.h"
#include "aquad/config/conf.h"

/* Written on the storage thread, and only if it differs from what is there. */
void record_update(struct worker *worker, const struct conf *conf);
