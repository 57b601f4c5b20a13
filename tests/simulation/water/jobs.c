#include "jobs.h"

#include <math.h>
#include <string.h>

#define AIR_MG_L 9.09 /* at 20 °C */

/* A job as it is being planned. */
struct plan {
	struct world *world;
	struct dice *dice;
	struct job *job;
	int probe;
	int channel; /* the one that is named in `hold` and `begin` */
};

static struct plan new_plan(struct world *world, int probe)
{
	struct plan plan = { world, &world->dice, &world->jobs[probe], probe, probe };

	if (probe == ACIDITY && world->site.has_redox && dice_one_in(plan.dice, 3))
		plan.channel = REDOX;
	*plan.job = (struct job){ .due_us = world->board.now_us };
	return plan;
}

static struct job_step *add(struct plan *plan, double shortest_s, double longest_s)
{
	struct job_step *step = &plan->job->steps[plan->job->count++];

	step->wait_us = dice_time(plan->dice, shortest_s, longest_s);
	return step;
}

static void ask(struct plan *plan, double shortest_s, double longest_s, struct command command)
{
	add(plan, shortest_s, longest_s)->command = command;
}

static void lift(struct plan *plan, double bucket)
{
	struct job_step *step = add(plan, 2, 60);

	step->action = LIFT;
	step->bucket = bucket;
}

/* Not everyone waits for the probe to settle. */
static struct job_step *take_step(struct plan *plan, enum procedure procedure, double value)
{
	struct job_step *step = add(plan, 45, 400);

	step->command = (struct command){ COMMAND_STEP, plan->probe, 0, procedure, value };
	return step;
}

static bool slips(struct plan *plan, int odds, enum count count)
{
	bool slipped = dice_one_in(plan->dice, odds);

	plan->world->counts[count] += slipped;
	return slipped;
}

static void release(struct plan *plan)
{
	ask(plan, 2, 200, (struct command){ COMMAND_RELEASE, plan->channel });
}

static void put_back(struct plan *plan)
{
	bool forgotten = slips(plan, 4, FORGOTTEN_PROBES);

	/* The wrong way round. */
	if (slips(plan, 15, WRONG_STEPS))
		release(plan);
	add(plan, forgotten ? 1500 : 10, forgotten ? 4 * 3600 : 300)->action = PUT_BACK;
	if (!slips(plan, 4, FORGOTTEN_RELEASES))
		release(plan);
}

void job_hold(struct world *world, int probe)
{
	struct plan plan = new_plan(world, probe);

	world->counts[HOLDS]++;
	for (int i = dice_one_in(plan.dice, 4) ? 3 : 1; i > 0; i--)
		ask(&plan, 1, 1800,
		    (struct command){ COMMAND_HOLD, plan.channel,
		                      dice_time(plan.dice, 60, 6 * 3600) / US_PER_S * US_PER_S });
	if (dice_one_in(plan.dice, 3))
		return;
	/* An electrode is washed in acid. */
	lift(&plan, water_of_probe(probe) == OXYGEN ? AIR_MG_L : 2);
	put_back(&plan);
}

static void plan_oxygen(struct plan *plan)
{
	switch (dice_below(plan->dice, 6)) {
	case 0:
		lift(plan, 0);
		take_step(plan, PROCEDURE_REFERENCE, 0);
		__attribute__((fallthrough));
	case 1:
		lift(plan, AIR_MG_L);
		take_step(plan, PROCEDURE_AIR, NAN);
		break;
	case 2:
	case 3:
		/* On a fouled probe, this makes an offset of what is a loss of gain. */
		lift(plan, 8);
		take_step(plan, PROCEDURE_REFERENCE, 8);
		break;
	case 4:
		plan->world->counts[WRONG_STEPS]++;
		lift(plan, dice_between(plan->dice, 0, 2));
		take_step(plan, (enum procedure)dice_below(plan->dice, PROCEDURE_AIR + 1),
		          dice_between(plan->dice, 0, 4));
		break;
	default:
		lift(plan, dice_between(plan->dice, 0.1, 5));
		take_step(plan, PROCEDURE_FIELD, dice_between(plan->dice, 0, 0.3))->of_sensed =
			true;
		break;
	}
}

/* A wrong value is too low, never too high: that is the way to an overdose of caustic. */
static void plan_acidity(struct plan *plan)
{
	double error = slips(plan, 4, WRONG_STEPS) ? dice_between(plan->dice, 0.2, 1.5) : 0;

	switch (dice_below(plan->dice, 4)) {
	case 0:
		lift(plan, 7.02);
		take_step(plan, PROCEDURE_ONE_POINT, 7.02 - error);
		break;
	case 1:
		lift(plan, dice_between(plan->dice, 6.8, 7.4));
		take_step(plan, PROCEDURE_FIELD, -error)->of_sensed = true;
		break;
	default:
		lift(plan, 7.02);
		take_step(plan, PROCEDURE_POINT, 7.02 - error);
		lift(plan, dice_one_in(plan->dice, 3) ? 10.06 : 4);
		take_step(plan, PROCEDURE_POINT, NAN);
		if (!slips(plan, 8, WRONG_STEPS))
			take_step(plan, PROCEDURE_FINISH, NAN);
		break;
	}
}

void job_calibrate(struct world *world, int probe)
{
	struct plan plan = new_plan(world, probe);

	world->counts[CALIBRATIONS]++;
	if (!slips(&plan, 5, UNTOLD_LIFTS))
		ask(&plan, 1, 2, (struct command){ COMMAND_BEGIN, plan.channel });
	if (dice_one_in(plan.dice, 4))
		take_step(&plan, PROCEDURE_DEFAULT, NAN);
	if (water_of_probe(probe) == OXYGEN)
		plan_oxygen(&plan);
	else
		plan_acidity(&plan);
	put_back(&plan);
}

void job_release(struct world *world, int probe)
{
	struct plan plan = new_plan(world, probe);

	release(&plan);
}

void job_take_back(struct world *world, int probe)
{
	struct job *job = &world->jobs[probe];

	/* It takes the place of the step that has just been done. */
	job->steps[--job->next] = (struct job_step){
		10 * US_PER_S, ASK, { COMMAND_STEP, probe, 0, PROCEDURE_DEFAULT, NAN }
	};
}
