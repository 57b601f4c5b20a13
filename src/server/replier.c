#include "replier.h"

#include <modbus.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct replier {
	modbus_t *modbus;
	/* libmodbus can only send a reply. Sent into this pair, it comes back to be reframed. */
	int pair[2];
};

struct replier *replier_new(void)
{
	struct replier *replier = calloc(1, sizeof(*replier));

	if (!replier)
		return NULL;
	if (socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, replier->pair) < 0) {
		free(replier);
		return NULL;
	}
	replier->modbus = modbus_new_tcp(NULL, 0);
	if (!replier->modbus) {
		replier_free(replier);
		return NULL;
	}
	/* Should a check ever be missed, libmodbus sleeps for 1 µs and not for half a second. */
	modbus_set_response_timeout(replier->modbus, 0, 1);
	return replier;
}

void replier_free(struct replier *replier)
{
	if (!replier)
		return;
	modbus_free(replier->modbus);
	close(replier->pair[0]);
	close(replier->pair[1]);
	free(replier);
}

/* Every table of the mapping is the window: libmodbus looks only at the one that is asked for. */
static int reply_from_window(modbus_t *modbus, const uint8_t *wire, size_t size,
                             struct window *window)
{
	uint8_t bits[WINDOW_MAX];
	modbus_mapping_t mapping = { .tab_bits = bits, .tab_input_bits = bits };

	mapping.tab_registers = mapping.tab_input_registers = window->words;
	mapping.start_registers = mapping.start_input_registers = (int)window->first;
	mapping.start_bits = mapping.start_input_bits = (int)window->first;
	mapping.nb_registers = mapping.nb_input_registers = (int)window->count;
	mapping.nb_bits = mapping.nb_input_bits = (int)window->count;
	for (unsigned i = 0; window->table <= DISCRETE_INPUTS && i < window->count; i++)
		bits[i] = window->words[i] != 0;
	return modbus_reply(modbus, wire, (int)size, &mapping);
}

bool replier_send(struct replier *replier, int fd, const struct frame *request,
                  struct answer *answer)
{
	bool composed = answer->composed && answer->exception == EXCEPTION_NONE;
	uint8_t wire[WIRE_MAX];
	size_t size = frame_encode(composed ? &answer->frame : request, FRAMING_MBAP, wire);

	if (composed)
		return send(fd, wire, size, MSG_NOSIGNAL) == (ssize_t)size;
	modbus_set_socket(replier->modbus, fd);
	if (answer->exception == EXCEPTION_NONE)
		return reply_from_window(replier->modbus, wire, size, &answer->window) > 0;

	/* libmodbus adds the flag, which would wrap one that is already set. */
	wire[MBAP_SIZE] &= (uint8_t)~EXCEPTION_FLAG;
	return modbus_reply_exception(replier->modbus, wire, answer->exception) > 0;
}

size_t replier_encode(struct replier *replier, const struct frame *request, struct answer *answer,
                      enum framing framing, uint8_t wire[WIRE_MAX])
{
	struct frame reply = { .transaction = request->transaction, .address = request->address };

	if (!replier_send(replier, replier->pair[0], request, answer))
		return 0;

	ssize_t size = recv(replier->pair[1], wire, MBAP_SIZE + PDU_MAX, 0);
	if (size <= MBAP_SIZE)
		return 0;
	reply.size = (size_t)size - MBAP_SIZE;
	memcpy(reply.pdu, wire + MBAP_SIZE, reply.size);
	return frame_encode(&reply, framing, wire);
}
