#include "request.h"

#include <modbus.h>

#include "aquad/modbus/words.h"
#include "identity.h"

#define COIL_ON 0xFF00

enum operation { OPERATION_NONE, OPERATION_READ, OPERATION_WRITE_ONE, OPERATION_WRITE_MANY };

static const struct function_info {
	enum operation operation;
	enum table_kind table;
	unsigned max_count;
} functions[] = {
	[FUNCTION_READ_COILS] = { OPERATION_READ, COILS, MODBUS_MAX_READ_BITS },
	[FUNCTION_READ_DISCRETE_INPUTS] = { OPERATION_READ, DISCRETE_INPUTS, MODBUS_MAX_READ_BITS },
	[FUNCTION_READ_HOLDING] = { OPERATION_READ, HOLDING_REGISTERS, MODBUS_MAX_READ_REGISTERS },
	[FUNCTION_READ_INPUT] = { OPERATION_READ, INPUT_REGISTERS, MODBUS_MAX_READ_REGISTERS },
	[FUNCTION_WRITE_COIL] = { OPERATION_WRITE_ONE, COILS, 1 },
	[FUNCTION_WRITE_REGISTER] = { OPERATION_WRITE_ONE, HOLDING_REGISTERS, 1 },
	[FUNCTION_WRITE_COILS] = { OPERATION_WRITE_MANY, COILS, MODBUS_MAX_WRITE_BITS },
	[FUNCTION_WRITE_REGISTERS] = { OPERATION_WRITE_MANY, HOLDING_REGISTERS,
	                               MODBUS_MAX_WRITE_REGISTERS },
};

bool request_is_write(const struct frame *request)
{
	uint8_t function = request->pdu[0];

	return function < ARRAY_SIZE(functions) &&
	       functions[function].operation >= OPERATION_WRITE_ONE;
}

/* Whether the quantity, the byte count and a coil's value are as the standard allows. */
static bool is_well_formed(const struct function_info *info, const uint8_t *pdu, unsigned count)
{
	bool bits = info->table == COILS;
	uint16_t value = word_get(pdu + 3);

	if (count < 1 || count > info->max_count)
		return false;
	if (info->operation == OPERATION_WRITE_MANY)
		return pdu[5] == (bits ? (count + 7) / 8 : 2 * count);
	return info->operation == OPERATION_READ || !bits || value == 0 || value == COIL_ON;
}

static void unpack_values(const struct function_info *info, const uint8_t *pdu,
                          struct window *window)
{
	/* The first bit of a single coil's 0xFF00 is where a packed one would be. */
	const uint8_t *data = pdu + (info->operation == OPERATION_WRITE_ONE ? 3 : 6);

	for (size_t i = 0; i < window->count; i++)
		window->words[i] =
			info->table == COILS ? data[i / 8] >> i % 8 & 1 : word_get(data + 2 * i);
}

static enum exception answer_access(const struct view *view, const uint8_t *pdu,
                                    struct window *window, struct write_actions *actions)
{
	const struct function_info *info = &functions[pdu[0]];

	window->table = info->table;
	window->first = word_get(pdu + 1);
	window->count = info->operation == OPERATION_WRITE_ONE ? 1 : word_get(pdu + 3);
	if (!is_well_formed(info, pdu, window->count))
		return EXCEPTION_VALUE;
	if (window->count > WINDOW_MAX || !map_covers(view, window))
		return EXCEPTION_ADDRESS;
	if (info->operation == OPERATION_READ) {
		map_read(view, window);
		return EXCEPTION_NONE;
	}
	unpack_values(info, pdu, window);
	return map_write(view, window, actions);
}

/* libmodbus has a fixed text for function 17, and nothing for 43. */
static enum exception compose(const struct view *view, const struct frame *request,
                              struct frame *reply)
{
	*reply = *request;
	if (request->pdu[0] == FUNCTION_DEVICE_ID)
		return identity_answer(request, reply);
	reply->pdu[1] = (uint8_t)map_get(view->unit->map)->report_id(view, reply->pdu + 2);
	reply->size = 2 + (size_t)reply->pdu[1];
	return EXCEPTION_NONE;
}

static enum exception check_function(const struct view *view, const struct frame *request,
                                     struct write_actions *actions)
{
	if (!map_serves(map_get(view->unit->map), request->pdu[0]))
		return EXCEPTION_FUNCTION;
	if (request_is_write(request) && view->conf->ports[view->port].read_only)
		return write_actions_refuse(actions, EXCEPTION_FUNCTION, "the port is read_only");
	if (request->pdu[0] == FUNCTION_DEVICE_ID && request->size > 1 &&
	    request->pdu[1] != MEI_DEVICE_ID)
		return EXCEPTION_FUNCTION;
	if (pdu_request_size(request->pdu, request->size) != request->size)
		return EXCEPTION_VALUE;
	return EXCEPTION_NONE;
}

void request_answer(const struct view *view, const struct frame *request, struct answer *answer,
                    struct write_actions *actions)
{
	answer->composed = request->pdu[0] >= ARRAY_SIZE(functions);
	answer->exception = check_function(view, request, actions);
	if (answer->exception != EXCEPTION_NONE)
		return;
	answer->exception = answer->composed
	                            ? compose(view, request, &answer->frame)
	                            : answer_access(view, request->pdu, &answer->window, actions);
}
