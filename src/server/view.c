#include "view.h"

#include <math.h>

int view_index(const struct index_list *list, int slot)
{
	return slot < list->count ? list->items[slot] : NONE;
}

const struct channel_state *view_channel(const struct view *view, int slot)
{
	static const struct channel_state lacking = {
		.status = STATUS_DISABLED,
		.reading = { (double)NAN, (double)NAN, (double)NAN, (double)NAN },
		.live = { (double)NAN, (double)NAN, (double)NAN, (double)NAN },
		.sampled_us = NEVER,
	};
	int index = view_index(&view->unit->channels, slot);

	return index == NONE ? &lacking : analyzer_channel(view->analyzer, index);
}
