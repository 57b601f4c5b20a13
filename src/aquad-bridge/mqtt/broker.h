/* Keeps a connection to the broker on a thread, and hands it the latest batch of messages. */
#pragma once

#include "../host.h"

struct broker;

/* Everything should be published again, by `at_us`: there is a new connection, or a new listener.
 */
typedef void broker_wants_fn(void *userdata, int64_t at_us);

/* `will_topic` is borrowed. */
struct broker *broker_new(struct host *host, const char *will_topic, broker_wants_fn *wants,
                          void *userdata);

bool broker_is_connected(const struct broker *broker);

/*
 * Takes over `batch`, which shares no value with anything else. It replaces one that still waits,
 * so a slow broker costs no memory. Returns its number, which counts from 1.
 */
uint64_t broker_publish(struct broker *broker, json_t *batch);

/* The number of the last batch that has gone out whole. */
uint64_t broker_confirmed(struct broker *broker);

const struct failures *broker_failures(const struct broker *broker);

void broker_free(struct broker *broker);
