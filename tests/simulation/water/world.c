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

static bool is_troubled(const struct world *world, int probe)
{
	return world->probes[probe].lifted || world_ailment(world, probe) != HEALTHY ||
	       world_is_held(world, probe) || world->panel.hidden[probe] ||
	       world->jobs[probe].asking || !controller_is_ready(world->controller);
}

void world_advance(struct world *world, int64_t until_us)
{
	double dt_s = (double)(until_us - world->board.now_us) / US_PER_S;
	double strength = world->board.now_us < world->drum_changed_us ? world->drum_strength : 1;

	basin_step(&world->basin, world->air * world->site.blower, dt_s);
	tank_step(&world->tank,
	          strength * (world->pins[PUMP] - world->pins[ACID_PUMP]) + world->spill, dt_s);
	for (int i = 0; i < world->site.probe_count; i++) {
		struct probe *probe = &world->probes[i];

		lag_step(&probe->sensed, probe->lifted ? probe->bucket : world_water(world, i),
		         dt_s);
		if (is_troubled(world, i))
			probe->unsound_us = until_us;
	}
	world->board.now_us = until_us;
}

double world_water(const struct world *world, int probe)
{
	return water_of_probe(probe) == OXYGEN ? world->basin.oxygen_mg_l : world->tank.ph;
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

bool world_is_sound(const struct world *world, int probe)
{
	int averaged_s =
		world->site.probes[water_of_probe(probe)].dampening_s + 2 * world->site.poll_s;

	return world->board.now_us > world->probes[probe].unsound_us + averaged_s * US_PER_S;
}

bool world_was_tested(const struct world *world, int relay, int64_t within_us)
{
	return world->board.now_us <= world->tested_until_us[relay] + within_us;
}

bool world_may_be_interlocked(const struct world *world, int relay)
{
	const struct contact *contact = &world->contacts[water_of_relay(relay)];
	int64_t unknown_us = latest(contact->moved_us, world->started_us);

	return world->site.has_loops && (is_pump(relay) || relay == AERATOR) &&
	       (contact->open || world->board.now_us <= unknown_us + switch_delay_us(&world->site));
}

enum ailment world_ailment(const struct world *world, int probe)
{
	return world->board.now_us < world->probes[probe].cured_us ? world->probes[probe].ailment
	                                                           : HEALTHY;
}

const char *subject_in_words(int alarm_id)
{
	static const char *const others[] = { "line", "aquad", "(an old name)" };
	int subject = alarm_id % SUBJECTS;

	if (subject < SUBJECT_RELAYS)
		return site_channel_words[subject];
	if (subject < SUBJECT_LOOPS)
		return site_relay_words[subject - SUBJECT_RELAYS];
	if (subject < SUBJECT_BUS)
		return site_loop_words[subject - SUBJECT_LOOPS];
	return others[subject - SUBJECT_BUS];
}
