/* The fields of a state file. Each call is false, or NONE, for one that is not valid. */
#pragma once

#include "aquad/config/document.h"
#include "aquad/core/common.h"

bool read_text(const config_setting_t *group, const char *key, char *text, size_t size);
int read_word(const config_setting_t *group, const char *key, const char *const *words);
bool read_number(const config_setting_t *group, const char *key, double *number);

/* These two leave the value as it is where the key is left out. */
bool read_optional(const config_setting_t *group, const char *key, double *number);
bool read_date(const config_setting_t *group, const char *key, int64_t *wall_s);

/* The length of a list or array of at most `most` items. */
int length_of(const config_setting_t *list, int most);
