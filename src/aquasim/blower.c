#include "blower.h"

#include <errno.h>
#include <modbus.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "aquad/base/log.h"
#include "aquad/base/net.h"

#define POLL_US (100 * US_PER_MS)

/* libmodbus blocks, and the sensors must not: it gets a thread. */
struct blower {
	modbus_t *client;
	int coil;
	int count;
	pthread_t thread;
	atomic_int running;
	atomic_bool stopping;
};

static void *watch(void *userdata)
{
	struct blower *blower = userdata;
	bool connected = false;
	bool complained = false;

	for (; !blower->stopping; usleep(POLL_US)) {
		uint8_t on[MAX_BLOWERS];
		int running = 0;

		connected = (connected || modbus_connect(blower->client) == 0) &&
		            modbus_read_bits(blower->client, blower->coil, blower->count, on) ==
		                    blower->count;
		for (int i = 0; connected && i < blower->count; i++)
			running += on[i];
		blower->running = running;
		if (connected)
			continue;
		/* A server that is not up yet is no news. One that refuses the read is. */
		if (errno > MODBUS_ENOBASE && !complained) {
			log_warning("cannot read the blower's coil: %s", modbus_strerror(errno));
			complained = true;
		}
		modbus_close(blower->client);
	}
	modbus_close(blower->client);
	return NULL;
}

struct blower *blower_new(const char *address, int unit, int coil, int count, struct refusal *why)
{
	struct sockaddr_storage parsed;
	char host[NET_TEXT_SIZE];

	if (!net_address_parse(address, &parsed)) {
		refuse(why, "\"%s\" is no address such as 127.0.0.1:1502, and no module", address);
		return NULL;
	}
	net_host_format((struct sockaddr *)&parsed, host);

	struct blower *blower = calloc(1, sizeof(*blower));
	modbus_t *client = modbus_new_tcp_pi(host, strrchr(address, ':') + 1);

	if (blower && client && modbus_set_slave(client, unit) == 0) {
		blower->client = client;
		blower->coil = coil;
		blower->count = count;
		if (pthread_create(&blower->thread, NULL, watch, blower) == 0)
			return blower;
	}
	refuse(why, "out of memory");
	modbus_free(client);
	free(blower);
	return NULL;
}

void blower_free(struct blower *blower)
{
	if (!blower)
		return;
	blower->stopping = true;
	pthread_join(blower->thread, NULL);
	modbus_free(blower->client);
	free(blower);
}

int blowers_running(const struct blower *blower)
{
	return blower->running;
}
