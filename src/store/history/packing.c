#include "packing.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>

_Static_assert(STATUS_NEEDS_CODES == 8 && HOLD_CALIBRATION == 3,
               "databases hold these enums as numbers: add to them only at the end");

static void float_pack(double number, uint8_t *bytes)
{
	float single = (float)number;
	uint32_t bits;

	memcpy(&bits, &single, sizeof(bits));
	bits = htole32(bits);
	memcpy(bytes, &bits, sizeof(bits));
}

static double float_unpack(const uint8_t *bytes)
{
	uint32_t bits;
	float single;

	memcpy(&bits, bytes, sizeof(bits));
	bits = le32toh(bits);
	memcpy(&single, &bits, sizeof(single));
	return (double)single;
}

void point_pack(const struct point *point, uint8_t bytes[PACKED_POINT_SIZE])
{
	bytes[0] = (uint8_t)point->status;
	bytes[1] = (uint8_t)point->hold;
	float_pack(point->value, bytes + 2);
	float_pack(point->temperature_c, bytes + 6);
}

bool point_unpack(const uint8_t bytes[PACKED_POINT_SIZE], struct point *point)
{
	point->status = bytes[0];
	point->hold = bytes[1];
	point->value = float_unpack(bytes + 2);
	point->temperature_c = float_unpack(bytes + 6);
	return bytes[0] < STATUS_COUNT && bytes[1] <= HOLD_CALIBRATION;
}

/* A space ends a series in a layout, so those of a unit are stored as tabs, which none has. */
static void replace(char *text, char old, char new)
{
	while ((text = strchr(text, old)))
		*text = new;
}

void layout_describe(const struct snapshot *snapshot, struct layout *layout)
{
	size_t used = 0;

	layout->interval_ms = snapshot->interval_ms;
	layout->channels[0] = layout->relays[0] = '\0';
	for (int i = 0; i < snapshot->series_count; i++) {
		const struct series *series = &snapshot->series[i];
		struct quantity quantity = series->quantity;

		replace(quantity.unit, ' ', '\t');
		snprintf(layout->channels + used, sizeof(layout->channels) - used, "%s:%s:%s ",
		         series->name, quantity.measure, quantity.unit);
		used += strlen(layout->channels + used);
	}
	used = 0;
	for (int i = 0; i < snapshot->relay_count; i++) {
		snprintf(layout->relays + used, sizeof(layout->relays) - used, "%s ",
		         snapshot->relays[i]);
		used += strlen(layout->relays + used);
	}
}

bool layout_equal(const struct layout *a, const struct layout *b)
{
	return a->interval_ms == b->interval_ms && strcmp(a->channels, b->channels) == 0 &&
	       strcmp(a->relays, b->relays) == 0;
}

/* Copies up to the separator, and returns what follows it. */
static const char *take_word(const char *text, char separator, char *word, size_t size)
{
	const char *end = strchrnul(text, separator);

	snprintf(word, size, "%.*s", (int)(end - text), text);
	return *end ? end + 1 : end;
}

int layout_find(const struct layout *layout, const char *series, struct quantity *quantity)
{
	const char *rest = layout->channels;

	for (int index = 0; *rest; index++) {
		char name[SERIES_NAME_SIZE];

		rest = take_word(rest, ':', name, sizeof(name));
		rest = take_word(rest, ':', quantity->measure, sizeof(quantity->measure));
		rest = take_word(rest, ' ', quantity->unit, sizeof(quantity->unit));
		replace(quantity->unit, '\t', ' ');
		if (strcmp(name, series) == 0)
			return index;
	}
	return NONE;
}
