/* Who has signed in. Start it zeroed. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/config/passcode.h"

#define MAX_SESSIONS 32
#define TOKEN_LENGTH 32

struct sessions {
	char passcode[PASSCODE_SIZE]; /* the one that they were opened under */
	struct session {
		char token[TOKEN_LENGTH + 1];
		int64_t ends_us;
	} places[MAX_SESSIONS];
};

/* Another passcode ends every session. */
void sessions_follow_passcode(struct sessions *sessions, const char *passcode);

/* Whether the passcode is long enough to guard changes over a network. */
bool sessions_possible(const struct sessions *sessions);

/* Takes the oldest one's place. NULL while the kernel has no random numbers. */
const struct session *sessions_open(struct sessions *sessions);

/* NULL for a token that is NULL, unknown or expired. */
struct session *sessions_find(struct sessions *sessions, const char *token);

void session_end(struct session *session);
