/* What differs between libgpiod 1 and 2. Meson builds gpio_v1.c or gpio_v2.c. */
#pragma once

#include <gpiod.h>

#include "aquad/core/common.h"

/* The kernel's limit on a name, label or consumer. */
#define GPIO_NAME_SIZE 32
#define GPIO_CONSUMER "aquad"

struct gpio_chip_info {
	char name[GPIO_NAME_SIZE];
	char label[GPIO_NAME_SIZE];
	unsigned int line_count;
};

struct gpio_line_info {
	char name[GPIO_NAME_SIZE];
	char consumer[GPIO_NAME_SIZE];
};

/* libgpiod gives NULL for a name that is not set. */
static inline void gpio_line_info_fill(struct gpio_line_info *info, const char *name,
                                       const char *consumer)
{
	copy_text(info->name, sizeof(info->name), name ? name : "");
	copy_text(info->consumer, sizeof(info->consumer), consumer ? consumer : "");
}

/* Each returns 0 or a negative errno. */
int gpio_chip_describe(struct gpiod_chip *chip, struct gpio_chip_info *info);
int gpio_line_describe(struct gpiod_chip *chip, unsigned int offset, struct gpio_line_info *info);

struct gpio_output;

/* The line takes its level as it becomes an output, so it does not glitch. */
int gpio_output_open(const char *chip_path, unsigned int offset, bool high,
                     struct gpio_output **output);
int gpio_output_set(struct gpio_output *output, bool high);
void gpio_output_close(struct gpio_output *output);
