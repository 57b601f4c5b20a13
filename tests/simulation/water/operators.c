#include "operators.h"

#include <math.h>
#include <string.h>

#include "jobs.h"
#include "judge.h"

#define TRY_AGAIN_US (20 * US_PER_S)
#define ZERO_WATER_MG_L 0.5

static bool starts_calibration_hold(const struct command *command)
{
	switch (command->procedure) {
	case PROCEDURE_REFERENCE:
		return command->value < ZERO_WATER_MG_L;
	case PROCEDURE_SLOPE:
	case PROCEDURE_AIR:
	case PROCEDURE_ONE_POINT:
	case PROCEDURE_POINT:
		return true;
	default:
		return false;
	}
}

/* What the manual says that the command has done. */
static void note_told(struct world *world, int index, const struct command *command)
{
	struct probe *probe = &world->probes[index];
	int64_t now_us = world->board.now_us;

	if (!world_is_held(world, index))
		probe->held_since_us = now_us;
	if (command->verb == COMMAND_HOLD)
		probe->told.manual_until_us = now_us + command->duration_us;
	else if (command->verb == COMMAND_RELEASE)
		probe->told = (struct told){ 0 };
	else if (command->verb == COMMAND_BEGIN || starts_calibration_hold(command))
		probe->told.calibrating = true;
	if (command->verb != COMMAND_HOLD)
		probe->calibration_ends_us = now_us + CALIBRATION_HOLD_US;

	probe->told_us = now_us;
	probe->told_for_sure.calibrating &= probe->told.calibrating;
	probe->told_for_sure.manual_until_us =
		earliest(probe->told_for_sure.manual_until_us, probe->told.manual_until_us);
}

static void note_command(struct world *world, int index, const struct command *command)
{
	const char *name = site_channel_words[command->subject];
	unsigned about = about_probe(index);

	if (command->verb == COMMAND_HOLD)
		world_note(world, about, "hold %s %lds", name,
		           (long)(command->duration_us / US_PER_S));
	else if (command->verb == COMMAND_RELEASE)
		world_note(world, about, "release %s", name);
	else if (command->verb == COMMAND_BEGIN)
		world_note(world, about, "calibrate %s begin", name);
	else
		world_note(world, about,
		           isnan(command->value) ? "calibrate %s %s" : "calibrate %s %s %.2f", name,
		           procedure_names[command->procedure], command->value);
}

static void go_on(struct world *world, struct job *job)
{
	job->next++;
	job->due_us = world->board.now_us;
}

static void ask(struct world *world, int index, const struct job_step *step)
{
	struct job *job = &world->jobs[index];
	struct command command = step->command;
	enum ailment ailment = world_ailment(world, index);

	/* A pH step on such a probe could move the off point to where the water never gets. */
	if (!controller_is_ready(world->controller) ||
	    (water_of_probe(index) == ACIDITY && command.verb == COMMAND_STEP &&
	     (ailment == FROZEN || ailment == SPIKING))) {
		job->due_us = world->board.now_us + TRY_AGAIN_US - step->wait_us;
		return;
	}
	if (step->of_sensed)
		command.value += world->probes[index].sensed.value;
	note_command(world, index, &command);
	controller_command(world->controller, &command, &job->reply);
	job->asking = true;
	if (job->reply.taken)
		note_told(world, index, &command);
}

static int64_t next_step_us(const struct job *job)
{
	return job_is_over(job) || job->asking ? NEVER
	                                       : job->due_us + job->steps[job->next].wait_us;
}

static void take_next_step(struct world *world, int index)
{
	struct job *job = &world->jobs[index];
	const struct job_step *step = &job->steps[job->next];
	struct probe *probe = &world->probes[index];

	if (step->action == ASK) {
		ask(world, index, step);
		return;
	}
	probe->lifted = step->action == LIFT;
	probe->bucket = step->bucket;
	if (probe->lifted)
		world_note(world, about_probe(index), "%s is lifted, and sees %.2f",
		           site_channel_words[index], step->bucket);
	else
		world_note(world, about_probe(index), "%s is put back", site_channel_words[index]);
	go_on(world, job);
}

/* Whoever comes releases all that can be released, without a look at the drum. */
static void answer_alarm(struct world *world)
{
	struct reply reply;

	world->alarm_answered_us = NEVER;
	if (!controller_is_ready(world->controller))
		return;
	world->counts[ALARMS_ANSWERED]++;
	world_note(world, OF_TANK, "release pump");
	for (int i = 0; i < RELAYS; i++)
		if (is_pump(i) && site_has_relay(&world->site, i))
			controller_command(world->controller,
			                   &(struct command){ COMMAND_UNLATCH, i }, &reply);
	world->unlatched_us = world->board.now_us;
	memcpy(world->day_released, world->panel.day_is_used_up, sizeof(world->day_released));
	for (int i = 0; i < world->site.probe_count; i++)
		if (job_is_over(&world->jobs[i]))
			job_release(world, i);
}

void operators_act(struct world *world)
{
	for (int i = 0; i < world->site.probe_count; i++)
		if (world->board.now_us >= next_step_us(&world->jobs[i]))
			take_next_step(world, i);
	if (world->board.now_us >= world->alarm_answered_us)
		answer_alarm(world);
}

/*
 * aquad must refuse an offset at or above the set point. One just under it draws only a warning,
 * and yet a basin with no air may never fall far enough. That one the operator takes back.
 */
static bool is_nearly_blind(const struct world *world, const struct reply *reply)
{
	const struct site *site = &world->site;
	double on = site->aerator.on,
	       set_point = site->has_loops ? site->loops[OXYGEN].set_point : on;

	return reply->offset < set_point && reply->offset + reply->gain * FALLEN_MG_L >= on;
}

static void hear_step(struct world *world, int index, const struct command *command)
{
	struct job *job = &world->jobs[index];
	const struct reply *reply = &job->reply;
	bool stored = !isnan(reply->offset);

	world->counts[STEPS_STORED] += stored;
	world->counts[STEPS_REFUSED] += reply->state == REPLY_REFUSED;
	if (stored)
		world_note(world, about_probe(index), "stored: offset %.2f, gain %.3f",
		           reply->offset, reply->gain);
	else if (reply->state != REPLY_DONE)
		world_note(world, about_probe(index),
		           reply->state == REPLY_LOST ? "no reply" : "refused");
	if (reply->taken)
		world->probes[index].calibration_ends_us =
			world->board.now_us + CALIBRATION_HOLD_US;

	if (command->procedure == PROCEDURE_DEFAULT && !stored) {
		job->due_us = world->board.now_us + 5 * US_PER_MIN;
		return;
	}
	go_on(world, job);
	if (water_of_probe(index) == OXYGEN &&
	    (reply->state == REPLY_LOST || is_nearly_blind(world, reply))) {
		world->counts[OFFSETS_TAKEN_BACK] += stored;
		job_take_back(world, index);
	}
}

static void hear_reply(struct world *world, int index)
{
	struct job *job = &world->jobs[index];
	struct command command = job->steps[job->next].command;

	job->asking = false;
	if (command.verb == COMMAND_STEP)
		hear_step(world, index, &command);
	else
		go_on(world, job);
}

int64_t operators_watch(struct world *world)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < world->site.probe_count; i++) {
		struct job *job = &world->jobs[i];
		struct probe *probe = &world->probes[i];

		if (job->asking && job->reply.state != REPLY_AWAITED)
			hear_reply(world, i);
		if (world_has_stored(world, probe->told_us))
			probe->told_for_sure = probe->told;
		next_us = earliest(next_us, next_step_us(job));
	}
	if (!world_signals_fault(world))
		world->alarm_answered_us = NEVER;
	else if (world->alarm_answered_us == NEVER)
		world->alarm_answered_us = world->board.now_us + dice_time(&world->dice, 120, 3600);
	return earliest(next_us, world->alarm_answered_us);
}

void operators_note_start(struct world *world)
{
	for (int i = 0; i < world->site.probe_count; i++) {
		struct probe *probe = &world->probes[i];
		bool was_held = world_is_held(world, i);

		probe->told = probe->told_for_sure;
		/* There is no reading left to freeze. */
		probe->held_since_us = -HOLD_LIMIT_US;
		if (!was_held || world_is_held(world, i))
			continue;
		world->counts[HOLDS_NOT_STORED]++;
		world_note(world, about_probe(i), "the disk had no chance to store the hold");
	}
}
