/* The values that a description takes from a reply: its unit, fields and checks. */
#pragma once

#include "../description.h"
#include "keys.h"

/* For the protocol's last step. They are held against that step only if it is `sound`. */
void values_load(const struct reader *reader, const config_setting_t *step_group,
                 struct protocol *protocol, bool sound);
