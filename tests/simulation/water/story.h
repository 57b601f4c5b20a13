/* What has lately happened, to be told when a check fails. */
#pragma once

#include "aquad/core/common.h"

#define STORY_NOTES 2048

/* What a note is about. Switchings are kept apart, as they would crowd out the rest. */
enum { OF_BASIN = 1, OF_TANK = 2, OF_BOTH = OF_BASIN | OF_TANK, OF_SWITCHING = 4 };

struct story {
	bool aloud; /* each note is printed as it is made */
	long count;
	struct note {
		int64_t at_us;
		unsigned about;
		double oxygen_mg_l, ph;
		char text[120];
	} notes[STORY_NOTES];
};

void story_add(struct story *story, const struct note *note);

/* Prints the last notes about the basin or the tank, as TAP comments. */
void story_tell(const struct story *story, unsigned about);
