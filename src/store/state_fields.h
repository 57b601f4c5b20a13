/* The fields of a state file. Reading is false, or NONE, for one that is not valid. */
#pragma once

#include "aquad/config/document.h"
#include "trailer.h"

/* Times are stored as counted from the save. At this one, none of them comes out as 0, for "none".
 */
#define SAVED_AT_US (2 * LONGEST_STORED_US)

void add_string(struct text *text, const char *key, const char *value);
void add_seconds(struct text *text, const char *key, int64_t duration_us);

/* These leave the key out for NaN, for no date, and for false. */
void add_number(struct text *text, const char *key, double value);
void add_date(struct text *text, const char *key, int64_t wall_s);
void add_flag(struct text *text, const char *key, bool value);

/* False where the key is left out. */
bool read_flag(const config_setting_t *group, const char *key);

bool read_text(const config_setting_t *group, const char *key, char *text, size_t size);
int read_word(const config_setting_t *group, const char *key, const char *const *words);
bool read_number(const config_setting_t *group, const char *key, double *number);

/* These three leave the value as it is where the key is left out. */
bool read_optional(const config_setting_t *group, const char *key, double *number);
bool read_date(const config_setting_t *group, const char *key, int64_t *wall_s);

/* `sign` is -1 for a time that is stored as an age. */
bool read_time(const config_setting_t *group, const char *key, int sign, int64_t *at_us);

bool to_duration(double seconds, int64_t *duration_us);

/* The length of a list or array of at most `most` items. */
int length_of(const config_setting_t *list, int most);
