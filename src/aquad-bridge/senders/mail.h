/* Messages as one email in 7-bit ASCII, which every server takes. */
#pragma once

#include <jansson.h>

#include "aquad/base/text.h"

/* The addresses are bare, and `to` is ended by NULL. */
void mail_write(struct text *mail, const char *from, char *const *to, const json_t *messages,
                int64_t wall_s);
