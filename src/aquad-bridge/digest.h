/* Any number of messages as one that a person reads: a line for each alarm, the worst first. */
#pragma once

#include <jansson.h>

#include "aquad/base/text.h"

#define TITLE_SIZE 240

enum urgency {
	URGENCY_NONE, /* it only says that things are better */
	URGENCY_WARNING,
	URGENCY_PAST,     /* a critical alarm that is news, but has ended or been acknowledged */
	URGENCY_CRITICAL, /* someone must act now */
};

struct digest {
	enum urgency urgency;
	char title[TITLE_SIZE]; /* one line */
	struct text body;       /* for the caller to clear */
};

/* There is at least one message. Lines that would take the body past `most` bytes are counted. */
void digest_write(struct digest *digest, const json_t *messages, size_t most);
