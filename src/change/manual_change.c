/* A loop that goes back to auto forgets its manual output, or the next manual would jump to it. */
#include <stdio.h>
#include <string.h>

#include "internal.h"

static bool is_in_manual(const struct conf_loop *in_file, const struct overrides *overrides)
{
	char path[SETTING_PATH_SIZE];

	snprintf(path, sizeof(path), "loops.%s.mode", in_file->entry.name);

	const struct override *mode = overrides_find(overrides, path);
	return mode ? strcmp(mode->value, loop_mode_names[LOOP_MANUAL]) == 0
	            : in_file->core.mode == LOOP_MANUAL;
}

void manual_change_forget(struct change *change)
{
	const struct conf *file = &change->pipeline->file->conf;
	char path[SETTING_PATH_SIZE];

	for (const struct conf_loop *loop = file->loops; loop < file->loops + file->loop_count;
	     loop++) {
		snprintf(path, sizeof(path), "loops.%s.manual", loop->entry.name);
		if (is_in_manual(loop, &change->pipeline->saved.overrides) &&
		    !is_in_manual(loop, &change->draft.overrides) &&
		    !overrides_find(&change->given, path))
			overrides_remove(&change->draft.overrides, path);
	}
}
