#include "gpio.h"

#include <errno.h>
#include <stdlib.h>

/* Closing a chip releases its lines, so each output keeps one of its own open. */
struct gpio_output {
	struct gpiod_chip *chip;
	struct gpiod_line *line;
};

int gpio_chip_describe(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	copy_text(info->name, sizeof(info->name), gpiod_chip_name(chip));
	copy_text(info->label, sizeof(info->label), gpiod_chip_label(chip));
	info->line_count = gpiod_chip_num_lines(chip);
	return 0;
}

int gpio_line_describe(struct gpiod_chip *chip, unsigned int offset, struct gpio_line_info *info)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	if (!line)
		return -errno;

	gpio_line_info_fill(info, gpiod_line_name(line), gpiod_line_consumer(line));
	return 0;
}

int gpio_output_open(const char *chip_path, unsigned int offset, bool high,
                     struct gpio_output **output)
{
	struct gpio_output *opened = calloc(1, sizeof(*opened));
	if (!opened)
		return -ENOMEM;

	opened->chip = gpiod_chip_open(chip_path);
	if (opened->chip)
		opened->line = gpiod_chip_get_line(opened->chip, offset);
	if (!opened->line || gpiod_line_request_output(opened->line, GPIO_CONSUMER, high) < 0) {
		int error = -errno;
		gpio_output_close(opened);
		return error;
	}
	*output = opened;
	return 0;
}

int gpio_output_set(struct gpio_output *output, bool high)
{
	return gpiod_line_set_value(output->line, high) < 0 ? -errno : 0;
}

void gpio_output_close(struct gpio_output *output)
{
	if (output && output->chip)
		gpiod_chip_close(output->chip);
	free(output);
}
