#include "rules.h"

void resolve_loop(struct conf *conf, int index, struct report *report)
{
	struct conf_loop *loop = &conf->loops[index];

	copy_text(loop->core.name, NAME_SIZE, loop->entry.name);
	loop->core.set_point_set_at_run_time =
		any_set_at_run_time(&loop->entry, KEYS("set_point", "channel"));
}
