/* A GPIO line, found by "NAME" or "CHIP:OFFSET". A chip goes by its path, name or label. */
#pragma once

#include "gpio.h"

struct pin {
	char chip[GPIO_NAME_SIZE]; /* its name under /dev */
	unsigned int offset;
	struct gpio_output *output; /* NULL until the first pin_drive() */
};

/* Refuses an address that fits no line, or several. */
bool pin_find(struct pin *pin, const char *address, struct refusal *why);
bool pin_same(const struct pin *a, const struct pin *b);

bool pin_drive(struct pin *pin, bool high, struct refusal *why);
void pin_release(struct pin *pin);
