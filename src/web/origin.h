/* Tells the panel's own requests from those that another site's page makes a browser send. */
#pragma once

#include <stdbool.h>

/*
 * Whether a Host header names this machine: by number, as localhost, by its host name, or by one of
 * `hosts`. Any other name may be one that a stranger has pointed here (DNS rebinding).
 */
bool host_is_ours(const char *host, const char *hosts);

bool origin_matches_host(const char *origin, const char *host);
