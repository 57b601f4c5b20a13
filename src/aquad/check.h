/* The runs that end by themselves. Each returns the exit status. */
#pragma once

#include "aquad/sensors/sensors.h"

/* Every check of a config beyond those of its single keys. */
void check_conf(struct conf *conf, const struct catalog *catalog, struct report *report);

int run_check(const char *conf_path);
int run_safe_outputs(const char *conf_path);
int run_describe_settings(void);
