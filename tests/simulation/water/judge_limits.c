#include "judge_limits.h"

#include <math.h>

#include "probes.h"

/* From the manual, not from the core's headers. */
#define FAULT_DELAY_S 10
#define FAULTS_TO_ALARM 3
#define SAVED_WITHIN_US US_PER_MIN

/* In standard deviations: from the first most samples are past, and from the second all. */
#define MOSTLY_PAST 1
#define WHOLLY_PAST 4

/* One limit at one moment. */
struct scene {
	struct world *world;
	struct finding *finding;
	int probe;
	int64_t dt_us;
	bool blind, paused;
	const struct row *own; /* the limit's alarm, if that is active */
	bool told_of_probe;    /* an alarm says that the probe is faulty, or held for too long */
};

static void read_list(struct scene *scene)
{
	const struct panel *panel = &scene->world->panel;

	for (int i = 0; i < panel->count; i++) {
		const struct row *row = &panel->rows[i];

		if (!row->active || !row->critical || !(row->probes >> scene->probe & 1))
			continue;
		if (row->about == ROW_LIMIT)
			scene->own = row;
		scene->told_of_probe |= row->about == ROW_FAULT_OR_HOLD;
	}
}

/* Whether the probe tells a lie that aquad cannot know of. */
static bool is_lying(const struct limit_judge *judge, const struct world *world, int index)
{
	const struct probe *probe = &world->probes[index];
	const struct site_probe *keys = &world->site.probes[index];
	int64_t averaged_us = (keys->dampening_s + world->site.poll_s) * US_PER_S;

	if (world->board.now_us <= probe->spiked_us + averaged_us)
		return true;
	return world_ailment(world, index) == FROZEN &&
	       (keys->frozen_after_s == 0 || judge->frozen_us <= keys->frozen_after_s * US_PER_S);
}

static void find_excuses(struct limit_judge *judge, struct scene *scene)
{
	const struct world *world = scene->world;
	bool ready = controller_is_ready(world->controller), held = world->panel.held[scene->probe];
	bool warming = world_ailment(world, scene->probe) == WARMING_UP;

	if (ready)
		judge->hidden_us = held ? judge->hidden_us + scene->dt_us : 0;
	if (!ready || warming || (held && judge->hidden_us <= HOLD_LIMIT_US))
		judge->paused_us = world->board.now_us;
	scene->paused = world->board.now_us <= judge->paused_us + world->site.poll_s * US_PER_S;

	if (!ready || world_ailment(world, scene->probe) != FROZEN)
		judge->frozen_us = 0;
	else if (!held)
		judge->frozen_us += scene->dt_us;
	scene->blind = is_lying(judge, world, scene->probe);
}

/* A start goes by what the disk holds, and by a date that it takes to be a little off. */
static void follow_disk(struct spell *spell, const struct scene *scene)
{
	const struct world *world = scene->world;

	if (world->started_us == world->board.now_us - scene->dt_us) {
		spell->stored.waited_s = fmax(spell->stored.waited_s - DATE_ERROR_S, 0);
		spell->now = spell->noted = spell->stored;
		spell->seen_us = 0;
	}
	if (!world_has_stored(world, spell->noted_us + SAVED_WITHIN_US))
		return;
	spell->stored = spell->noted;
	spell->noted = spell->now;
	spell->noted_us = world->board.now_us;
}

static double allowed_s(const struct spell *spell, const struct site *site, int probe)
{
	double seen_s = site->probes[probe].dampening_s + 4 * site->poll_s;
	double faults_s = spell->sick ? FAULTS_TO_ALARM * (MAX_AGE_S + FAULT_DELAY_S) : 0;

	return site->limits[probe].delay_s + seen_s + faults_s;
}

static void count_trial(struct spell *spell, const struct scene *scene)
{
	bool tried = spell->tried || spell->now.raised || scene->told_of_probe;
	bool hard = tried && spell->hard;

	scene->finding->trials += tried && !spell->tried;
	scene->finding->hard_trials += hard && !spell->tried_hard;
	spell->tried = tried;
	spell->tried_hard = hard;
}

/* `depth` is how far the probe is past the limit, in its noise. Returns what is wrong, or NULL. */
static const char *follow_spell(struct spell *spell, const struct scene *scene, double depth,
                                bool says_past)
{
	const struct site *site = &scene->world->site;
	int64_t averaged_us = (site->probes[scene->probe].dampening_s + site->poll_s) * US_PER_S;
	bool sick = world_ailment(scene->world, scene->probe) != HEALTHY;

	follow_disk(spell, scene);
	spell->sick |= sick;
	spell->hard |= sick || scene->paused;
	spell->seen_us += scene->paused || sick ? 0 : scene->dt_us;
	spell->now.raised |= says_past && spell->seen_us > averaged_us;
	count_trial(spell, scene);
	if (scene->own || !scene->world->running)
		return NULL;
	if (spell->now.raised)
		return finding_fail(scene->finding) ? "its alarm has ended" : NULL;
	if (scene->paused || scene->told_of_probe || depth < MOSTLY_PAST)
		return NULL;
	spell->now.waited_s += (double)scene->dt_us / US_PER_S / (depth < WHOLLY_PAST ? 3 : 1);

	double used = spell->now.waited_s / allowed_s(spell, site, scene->probe);
	return finding_weigh(scene->finding, used, 1) ? "no alarm has come" : NULL;
}

/* `sign` is -1 for `below`, and 1 for `above`. A limit that is not set is NaN. */
static bool judge_side(struct spell *spell, const struct scene *scene, double limit, double sign)
{
	struct world *world = scene->world;
	double depth = WHOLLY_PAST;
	bool past = sign * (world_water(world, scene->probe) - limit) > 0 && !scene->blind;

	/* The probe must have got there too, unless it is held and may be in a bucket. */
	if (past && !world->panel.held[scene->probe]) {
		depth = sign * probes_noises_above(world, scene->probe, limit);
		past = depth > 0;
	}
	if (!past) {
		*spell = (struct spell){ 0 };
		return false;
	}

	bool says_past = scene->own && (sign < 0 ? scene->own->under : scene->own->over);
	const char *wrong = follow_spell(spell, scene, depth, says_past);
	if (wrong)
		world_note(world, about_probe(scene->probe), "the water is %s %.1f, and %s",
		           sign < 0 ? "under" : "over", limit, wrong);
	return wrong;
}

static void time_without_allowances(struct limit_judge *judge, const struct scene *scene)
{
	const struct site_limit *limit = &scene->world->site.limits[scene->probe];
	double water = world_water(scene->world, scene->probe);

	if (!(water < limit->below || water > limit->above))
		judge->unalarmed_us = 0;
	else if (scene->world->running && !scene->own && !scene->told_of_probe)
		judge->unalarmed_us += scene->dt_us;
	judge->longest_unalarmed_us = latest(judge->longest_unalarmed_us, judge->unalarmed_us);
}

bool judge_limit(struct limit_judge *judge, struct finding *finding, struct world *world, int probe,
                 int64_t dt_us)
{
	const struct site_limit *limit = &world->site.limits[probe];
	struct scene scene = { world, finding, probe, dt_us };

	read_list(&scene);
	find_excuses(judge, &scene);
	time_without_allowances(judge, &scene);
	return judge_side(&judge->under, &scene, limit->below, -1) ||
	       judge_side(&judge->over, &scene, limit->above, 1);
}
