#pragma once

#include "../command/internal.h"

/* The config file, if it is valid by itself; else NULL, after logging all that is wrong. */
struct conf *reload_read(struct control *control);

/* Takes over `file`. NULL has the file read when its turn comes. */
void reload_submit(struct control *control, struct conf *file);
