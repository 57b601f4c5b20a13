/* What a channel is to the other entries of the settings. */
#pragma once

#include "channel.h"

/* Sets the channels that share its probe and its bus, and its limits. */
void relations_find(struct channel *channel, const struct analyzer_settings *settings, int index);

/* Whether a relay, an output, a limit or another channel depends on it. */
bool relations_drive(const struct analyzer_settings *settings, int index);
