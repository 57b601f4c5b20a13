/* The first release stored the names of latched relays, and nothing else. See ./released. */
#include "memory.h"

#ifdef RELEASED_CORE
#include <stdlib.h>
#include <string.h>

struct memory {
	struct latches {
		char names[MAX_ENTRIES][NAME_SIZE];
	} stored, draft;
};

const struct memory_habits memory_habits = { .retry_us = US_PER_MIN };

struct memory *memory_new(const struct board *board)
{
	return calloc(1, sizeof(struct memory));
}

void memory_free(struct memory *memory)
{
	free(memory);
}

void memory_before_config(struct memory *memory, struct analyzer *analyzer)
{
}

void memory_after_config(struct memory *memory, struct analyzer *analyzer)
{
	const struct relay_state *relay;

	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++)
		for (int k = 0; k < MAX_ENTRIES; k++)
			if (strcasecmp(memory->stored.names[k], relay->settings.name) == 0)
				analyzer_set_latched(analyzer, i, true);
}

void memory_start_unwritten(struct analyzer *analyzer)
{
}

void memory_end_start(struct memory *memory, struct analyzer *analyzer)
{
}

void memory_beat(struct memory *memory)
{
}

void memory_end_run(struct memory *memory)
{
}

/* Returns how many names it has filled in. */
static int collect(const struct analyzer *analyzer, struct latches *latches)
{
	const struct relay_state *relay;
	int count = 0;

	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++)
		if (relay->latched)
			copy_text(latches->names[count++], NAME_SIZE, relay->settings.name);
	latches->names[count][0] = '\0';
	return count + 1;
}

bool memory_is_unsaved(const struct memory *memory, const struct analyzer *analyzer)
{
	struct latches latches;

	for (int i = collect(analyzer, &latches); i-- > 0;)
		if (strcmp(latches.names[i], memory->stored.names[i]) != 0)
			return true;
	return false;
}

void memory_draft(struct memory *memory, struct analyzer *analyzer, bool stopped)
{
	memory->draft = (struct latches){ 0 };
	collect(analyzer, &memory->draft);
}

void memory_land(struct memory *memory)
{
	memory->stored = memory->draft;
}

void memory_lose_power(struct memory *memory)
{
}

void memory_release_relay(struct analyzer *analyzer, int relay)
{
	analyzer_set_latched(analyzer, relay, false);
}
#endif
