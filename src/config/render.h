/* From the ways people write a value to the one text form that its codec parses. */
#pragma once

#include <libconfig.h>

#include "aquad/config/setting.h"

/* A value from the file. */
bool render_setting(const struct setting_info *info, const config_setting_t *setting,
                    struct text *text, struct refusal *why);

/* A value given to `set`: in the text form, or as the file would write it. */
bool render_typed(const struct setting_info *info, const char *typed, struct text *text,
                  struct refusal *why);
