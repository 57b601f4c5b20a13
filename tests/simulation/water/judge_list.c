#include "judge_list.h"

static void note_press(struct list_judge *judge, const struct world *world,
                       const struct press *press)
{
	struct entry *entry = &judge->entries[press->id];

	if (press->button == PRESS_ACK) {
		entry->owed = entry->owed_stored = false;
		entry->repeats_us = judge->run_us + world->site.repeat_s * US_PER_S;
	} else if (press->button == PRESS_SHELVE) {
		entry->shelved_until_us =
			latest(entry->shelved_until_us, judge->run_us + press->duration_us);
		entry->unshelved_us = 0;
	} else {
		entry->unshelved_us = world->board.now_us;
	}
}

/* What the disk had no chance to store, a new start cannot be said to know. */
static void note_start(struct list_judge *judge, struct finding *kept, struct world *world)
{
	judge->run_us -= DATE_ERROR_S * US_PER_S;
	for (int i = 0; i < judge->count; i++) {
		struct entry *entry = &judge->entries[judge->ids[i]];

		world->counts[ALARMS_NOT_STORED] += entry->owed && !entry->owed_stored;
		kept->trials += entry->owed_stored;
		kept->hard_trials += entry->owed_stored && !entry->active;
		entry->owed = entry->owed_stored;
		entry->unshelved_us = 0;
		/* It may come back as it was some time ago, and that is no new raising. */
		entry->active = true;
	}
}

static void note_row(struct list_judge *judge, const struct world *world, const struct row *row)
{
	struct entry *entry = &judge->entries[row->id];
	bool raised = row->active && !entry->active;

	if (!entry->kind)
		judge->ids[judge->count++] = row->id;
	entry->kind = row->kind;
	entry->active = row->active;
	if (entry->owed || !(row->critical || row->about == ROW_RESTART))
		return;
	entry->owed = raised || row->unacknowledged;
	entry->owed_us = world->board.now_us;
}

static void note_disk(struct entry *entry, const struct world *world)
{
	entry->owed_stored |= entry->owed && world_has_stored(world, entry->owed_us);
	if (entry->unshelved_us && world_has_stored(world, entry->unshelved_us))
		entry->unshelved_us = entry->shelved_until_us = 0;
}

static const struct row *find_row(const struct panel *panel, int id)
{
	for (int i = 0; i < panel->count; i++)
		if (panel->rows[i].id == id)
			return &panel->rows[i];
	return NULL;
}

static bool check_kept(struct list_judge *judge, struct finding *kept, struct world *world)
{
	for (int i = 0; i < judge->count; i++) {
		int id = judge->ids[i];
		struct entry *entry = &judge->entries[id];

		if (!entry->active && !entry->owed && !entry->unshelved_us)
			continue;

		const struct row *row = find_row(&world->panel, id);
		entry->active = row && row->active;
		note_disk(entry, world);
		if (!entry->owed || (row && row->unacknowledged) || !finding_fail(kept))
			continue;
		world_note(world, OF_BOTH, "nobody has acknowledged %s %s, and it is %s",
		           entry->kind, subject_in_words(id), row ? "shown so" : "not listed");
		return true;
	}
	return false;
}

/* A run leaves its mark at the start, and else at the first beat that the disk takes. */
static void note_mark(struct list_judge *judge, const struct world *world)
{
	const struct board *board = &world->board;
	bool fit = board->now_us >= latest(board->stalled_until_us, board->full_until_us);

	if (!world->running || !fit)
		judge->troubled_us = board->now_us;
	if (judge->was_running && !world->running) {
		int64_t synced_us = judge->marked_us + (world->power_failed ? WRITEBACK_US : 0);

		judge->outage_owed =
			!world->stopped_cleanly && judge->marked_us && board->now_us > synced_us;
		judge->marked_us = 0;
	}
	judge->was_running = world->running;
	if (!judge->marked_us && fit && controller_is_ready(world->controller) &&
	    (judge->troubled_us < world->started_us ||
	     board->now_us > judge->troubled_us + BEAT_US))
		judge->marked_us = board->now_us;
}

static bool check_outage(struct list_judge *judge, struct finding *kept, struct world *world)
{
	if (!judge->outage_owed || !controller_is_ready(world->controller))
		return false;
	judge->outage_owed = false;
	kept->trials++;
	world->counts[OUTAGES_JUDGED]++;
	for (int i = 0; i < world->panel.count; i++)
		if (world->panel.rows[i].about == ROW_RESTART &&
		    world->panel.rows[i].unacknowledged)
			return false;
	world_note(world, OF_BOTH, "the outage is not listed");
	return finding_fail(kept);
}

static bool needs_horn(const struct list_judge *judge, const struct world *world,
                       const struct entry *entry)
{
	if (!entry->unshelved_us && judge->run_us < entry->shelved_until_us)
		return false;
	return entry->owed || (world->site.repeat_s > 0 && judge->run_us > entry->repeats_us);
}

static bool check_relays(const struct list_judge *judge, struct finding *alarm, struct world *world)
{
	for (int i = 0; i < world->panel.count; i++) {
		const struct row *row = &world->panel.rows[i];
		bool silent =
			!world->pins[HORN] && needs_horn(judge, world, &judge->entries[row->id]);

		if (!row->active || !row->critical || !(silent || world->pins[ALARM]) ||
		    !finding_fail(alarm))
			continue;
		world_note(world, OF_BOTH, "%s %s is active, and %s", row->kind,
		           subject_in_words(row->id),
		           silent ? "the horn is silent" : "the alarm relay is up");
		return true;
	}
	return false;
}

int judge_list(struct list_judge *judge, struct finding findings[CHECKS], struct world *world)
{
	struct finding *kept = &findings[CHECK_KEPT];

	note_mark(judge, world);
	if (!world->running)
		return NONE;
	if (world->started_us == world->board.now_us)
		note_start(judge, kept, world);
	for (int i = 0; i < world->attendant.press_count; i++)
		note_press(judge, world, &world->attendant.presses[i]);
	for (int i = 0; i < world->panel.count; i++)
		note_row(judge, world, &world->panel.rows[i]);
	if (check_kept(judge, kept, world) || check_outage(judge, kept, world))
		return CHECK_KEPT;
	return check_relays(judge, &findings[CHECK_ALARM], world) ? CHECK_ALARM : NONE;
}

void judge_list_time(struct list_judge *judge, const struct world *world, int64_t dt_us)
{
	judge->run_us += world->running ? dt_us : 0;
}
