/* The config file that says what is installed. */
#pragma once

#include "site.h"

#define CONFIG_SIZE 8192

void site_channel_name(const struct site *site, int channel, char name[NAME_SIZE]);
void site_relay_name(const struct site *site, int relay, char name[NAME_SIZE]);
void site_loop_name(const struct site *site, int water, char name[NAME_SIZE]);

/* Without `new_keys`, those that the first release did not have are left out. */
void site_config(const struct site *site, bool new_keys, char config[CONFIG_SIZE]);

/* What each is called, less the count of its renames. */
extern const char *const site_channel_words[CHANNELS];
extern const char *const site_relay_words[RELAYS];
extern const char *const site_loop_words[WATERS];
extern const char *const site_switch_words[WATERS];
