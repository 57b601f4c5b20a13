#include "story.h"

#include <stdio.h>

#define EVENTS_TOLD 14
#define SWITCHINGS_TOLD 6

static void print_note(const struct note *note)
{
	long s = (long)(note->at_us / US_PER_S);

	printf("#   day %ld %02ld:%02ld:%02ld.%03ld  DO %4.2f  pH %5.2f  %s\n", s / 86400 + 1,
	       s / 3600 % 24, s / 60 % 60, s % 60, (long)(note->at_us / US_PER_MS % 1000),
	       note->oxygen_mg_l, note->ph, note->text);
}

void story_add(struct story *story, const struct note *note)
{
	story->notes[story->count++ % STORY_NOTES] = *note;
	if (story->aloud)
		print_note(note);
}

void story_tell(const struct story *story, unsigned about)
{
	const struct note *told[EVENTS_TOLD + SWITCHINGS_TOLD];
	int events = 0, switchings = 0, count = 0;

	for (long age = 1; age <= story->count && age <= STORY_NOTES && events < EVENTS_TOLD;
	     age++) {
		const struct note *note = &story->notes[(story->count - age) % STORY_NOTES];
		bool switching = note->about & OF_SWITCHING;

		if (!(note->about & about) || (switching && switchings == SWITCHINGS_TOLD))
			continue;
		switchings += switching;
		events += !switching;
		told[count++] = note;
	}
	while (count > 0)
		print_note(told[--count]);
}
