/* The first release had no list of alarms. See ./released. */
#include "panel.h"

#ifdef RELEASED_CORE
void panel_read(struct panel *panel, const struct analyzer *analyzer, const struct layout *layout)
{
}

bool panel_press(const struct press *press, struct analyzer *analyzer, const struct layout *layout,
                 int64_t now_us)
{
	return false;
}
#endif
