#include "identity.h"

#include <stdlib.h>
#include <string.h>

#include "build_config.h"

#define READ_BASIC 1
#define READ_ONE_OBJECT 4
#define BASIC_STREAM_AND_INDIVIDUAL 0x81

/* VendorName, ProductCode, MajorMinorRevision. */
static const char *const objects[] = { "aquad", "aquad", AQUAD_VERSION };

static void add_object(struct frame *reply, uint8_t id)
{
	size_t length = strlen(objects[id]);

	reply->pdu[reply->size++] = id;
	reply->pdu[reply->size++] = (uint8_t)length;
	memcpy(reply->pdu + reply->size, objects[id], length);
	reply->size += length;
}

enum exception identity_answer(const struct frame *request, struct frame *reply)
{
	uint8_t code = request->pdu[2];
	bool known = request->pdu[3] < ARRAY_SIZE(objects);

	if (code < READ_BASIC || code > READ_ONE_OBJECT)
		return EXCEPTION_VALUE;
	if (code == READ_ONE_OBJECT && !known)
		return EXCEPTION_ADDRESS;

	/* A stream that is asked to start at an unknown object starts at the first. */
	uint8_t first = known ? request->pdu[3] : 0;
	uint8_t count = code == READ_ONE_OBJECT ? 1 : (uint8_t)(ARRAY_SIZE(objects) - first);

	reply->pdu[3] = BASIC_STREAM_AND_INDIVIDUAL;
	reply->pdu[4] = 0; /* no more follows, */
	reply->pdu[5] = 0; /* so there is no next object */
	reply->pdu[6] = count;
	reply->size = 7;
	for (uint8_t i = 0; i < count; i++)
		add_object(reply, first + i);
	return EXCEPTION_NONE;
}

uint16_t identity_version(void)
{
	char *dot;
	unsigned long major = strtoul(AQUAD_VERSION, &dot, 10);

	return (uint16_t)(major << 8 | strtoul(dot + 1, NULL, 10));
}
