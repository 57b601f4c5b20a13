#include "attendant.h"

static void press(struct world *world, const struct row *row, struct press press)
{
	static const char *const commands[] = { "ack", "shelve", "unshelve" };
	struct attendant *attendant = &world->attendant;

	press.id = row->id;
	if (!controller_press(world->controller, &press))
		return;
	attendant->presses[attendant->press_count++] = press;
	world->counts[ACKNOWLEDGEMENTS + press.button]++;
	world_note(world, OF_BOTH, "%s %s %s", commands[press.button], row->kind,
	           subject_in_words(row->id));
}

static void attend(struct world *world, const struct row *row)
{
	struct dice *dice = &world->attendant.dice;

	if (row->shelved && dice_one_in(dice, 3))
		press(world, row, (struct press){ PRESS_UNSHELVE });
	else if (!row->shelved && row->critical && dice_one_in(dice, 10))
		press(world, row,
		      (struct press){ PRESS_SHELVE, .duration_us = dice_time(dice, 60, 86400) });
	else if (!dice_one_in(dice, 4))
		press(world, row, (struct press){ PRESS_ACK });
}

void attendant_act(struct world *world)
{
	struct attendant *attendant = &world->attendant;

	attendant->press_count = 0;
	if (world->board.now_us < attendant->comes_us)
		return;
	attendant->comes_us = NEVER;
	for (int i = 0; i < world->panel.count && controller_is_ready(world->controller); i++)
		attend(world, &world->panel.rows[i]);
}

int64_t attendant_watch(struct world *world)
{
	struct attendant *attendant = &world->attendant;

	if (attendant->comes_us != NEVER || world->panel.count == 0)
		return attendant->comes_us;

	bool night = dice_one_in(&attendant->dice, 30);
	attendant->comes_us =
		world->board.now_us + (night ? dice_time(&attendant->dice, 4 * 3600, 16 * 3600)
	                                     : dice_time(&attendant->dice, 10, 3600));
	return attendant->comes_us;
}
