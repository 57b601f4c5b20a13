#include "world.h"

#include <stdarg.h>
#include <stdio.h>

#define RETRY_US (5 * US_PER_S)

/* A write, behind three others. */
#define STORING_US (4 * LONGEST_WRITE_US)

void world_note(struct world *world, unsigned about, const char *format, ...)
{
	struct note note = { world->board.now_us, about, world->basin.oxygen_mg_l, world->tank.ph };
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(note.text, sizeof(note.text), format, arguments);
	va_end(arguments);
	story_add(&world->story, &note);
}

void world_advance(struct world *world, int64_t until_us)
{
	double dt_s = (double)(until_us - world->board.now_us) / US_PER_S;
	double strength = world->board.now_us < world->drum_changed_us ? world->drum_strength : 1;

	basin_step(&world->basin, world->pins[AERATOR] ? world->site.blower : 0, dt_s);
	tank_step(&world->tank, world->pins[PUMP] ? strength : 0, dt_s);
	for (int i = 0; i < PROBES; i++) {
		struct probe *probe = &world->probes[i];

		lag_step(&probe->sensed, probe->lifted ? probe->bucket : world_water(world, i),
		         dt_s);
	}
	world->board.now_us = until_us;
}

double world_water(const struct world *world, int probe)
{
	return probe == OXYGEN ? world->basin.oxygen_mg_l : world->tank.ph;
}

bool world_signals_fault(const struct world *world)
{
	return !world->pins[ALARM] && !(world->running && world->panel.dropped_by_alarm);
}

bool world_is_held(const struct world *world, int probe)
{
	const struct told *told = &world->probes[probe].told;

	return told->calibrating || world->board.now_us < told->manual_until_us;
}

bool world_has_stored(const struct world *world, int64_t known_us)
{
	const struct board *board = &world->board;
	int64_t writable_us = latest(board->stalled_until_us,
	                             board->full_until_us ? board->full_until_us + RETRY_US : 0);

	return world->running && board->now_us >= latest(known_us, writable_us) + STORING_US;
}

enum ailment world_ailment(const struct world *world, int probe)
{
	return world->board.now_us < world->probes[probe].cured_us ? world->probes[probe].ailment
	                                                           : HEALTHY;
}

const char *subject_in_words(int alarm_id)
{
	static const char *const words[SUBJECTS] = { "oxygen", "acidity",      "redox", "aerator",
		                                     "pump",   "alarm",        "horn",  "line",
		                                     "aquad",  "(an old name)" };

	return words[alarm_id % SUBJECTS];
}
