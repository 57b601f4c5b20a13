/* The troubles of a plant, each reported to the round of its alarm list. */
#pragma once

#include "../convert.h"
#include "../plant.h"
#include "modules.h"

#define FAULT_DELAY_US (10 * US_PER_S)
#define BLOCKED_BY_OFF_US (15 * US_PER_MIN)
#define OVERRIDE_US US_PER_DAY

/* The entries of `alarms`, and the low limits of alarm relays. */
void find_excursions(struct alarm_list *list, struct plant *plant);

/* The entries of `alarms` that watch an input. */
void find_input_alarms(struct alarm_list *list, const struct plant *plant);

/* Set points and limits that no water can reach. */
void find_unreachable(struct alarm_list *list, const struct plant *plant);

/* The channels that the alarm of a bus speaks for, or may be about to. */
struct bus_cover {
	uint32_t dead;
	uint32_t in_doubt;
};

/* Also notes in `modules` what their buses' alarms come to. */
struct bus_cover find_bus_faults(struct alarm_list *list, const struct plant *plant,
                                 struct module_views *modules);

/* One for each cause. */
void find_channel_faults(struct alarm_list *list, const struct plant *plant,
                         struct bus_cover cover);

/* Failed hardware, a silent master, and a temperature that is needed and missing. */
void find_equipment_faults(struct alarm_list *list, const struct plant *plant,
                           const struct module_views *modules);

/* Every fault has the same severity and delay. Returns the alarm, or NULL. */
struct alarm *report_fault(struct alarm_list *list, enum alarm_about about, const char *subject,
                           enum condition condition, uint32_t channels, const char *text);

/* Long holds, and the need for maintenance. */
void find_channel_troubles(struct alarm_list *list, const struct plant *plant);

/* Sources that disagree. Comes after their faults and holds, which it lets bear on their votes. */
void find_vote_troubles(struct alarm_list *list, const struct plant *plant);

/* Overfeeds, and relays that are kept from their work or fail at it. */
void find_relay_troubles(struct alarm_list *list, struct plant *plant);

/* Loops that are kept from their work, or fail at it. */
void find_loop_troubles(struct alarm_list *list, struct plant *plant);
