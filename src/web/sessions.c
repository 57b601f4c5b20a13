#include "sessions.h"

#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "aquad/base/clock.h"

#define SESSION_TIME_US (12 * US_PER_HOUR)

void sessions_follow_passcode(struct sessions *sessions, const char *passcode)
{
	if (strcmp(sessions->passcode, passcode) == 0)
		return;
	*sessions = (struct sessions){ 0 };
	copy_text(sessions->passcode, sizeof(sessions->passcode), passcode);
}

bool sessions_possible(const struct sessions *sessions)
{
	return passcode_guards_panel(sessions->passcode);
}

const struct session *sessions_open(struct sessions *sessions)
{
	struct session *session = sessions->places;
	uint8_t secret[TOKEN_LENGTH / 2];

	if (getrandom(secret, sizeof(secret), GRND_NONBLOCK) != (ssize_t)sizeof(secret))
		return NULL;
	for (int i = 1; i < MAX_SESSIONS; i++)
		if (sessions->places[i].ends_us < session->ends_us)
			session = &sessions->places[i];
	for (size_t i = 0; i < sizeof(secret); i++)
		snprintf(session->token + 2 * i, 3, "%02x", secret[i]);
	session->ends_us = clock_now_us() + SESSION_TIME_US;
	return session;
}

/* Takes as long however much of a guess is right. */
static bool tokens_equal(const char *a, const char *b)
{
	int difference = 0;

	for (int i = 0; i < TOKEN_LENGTH; i++)
		difference |= a[i] ^ b[i];
	return difference == 0;
}

struct session *sessions_find(struct sessions *sessions, const char *token)
{
	int64_t now_us = clock_now_us();

	if (!token || strlen(token) != TOKEN_LENGTH)
		return NULL;
	for (int i = 0; i < MAX_SESSIONS; i++) {
		struct session *session = &sessions->places[i];

		if (session->ends_us > now_us && tokens_equal(session->token, token))
			return session;
	}
	return NULL;
}

void session_end(struct session *session)
{
	*session = (struct session){ 0 };
}
