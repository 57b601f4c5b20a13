/*
 * Has libmodbus build replies. It is given only requests that were proved sound, since it sleeps
 * and flushes on others.
 */
#pragma once

#include "request.h"

struct replier;

struct replier *replier_new(void);
void replier_free(struct replier *replier);

/* Straight to a socket, in MBAP framing. False unless all of it was sent. */
bool replier_send(struct replier *replier, int fd, const struct frame *request,
                  struct answer *answer);

/* In any framing, for the caller to send. Returns the size, or 0 on failure. */
size_t replier_encode(struct replier *replier, const struct frame *request, struct answer *answer,
                      enum framing framing, uint8_t wire[WIRE_MAX]);
