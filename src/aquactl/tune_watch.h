/* Has the daemon run a tuning test, and shows how it goes. */
#pragma once

#include "session.h"

/* The daemon's last result, which has the record; or NULL, having told the user why. */
json_t *tune_watch(struct session *session);
