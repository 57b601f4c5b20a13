/* The runs that end by themselves. Each returns the exit status. */
#pragma once

int run_check(const char *conf_path);
int run_safe_outputs(const char *conf_path);
int run_describe_settings(void);
