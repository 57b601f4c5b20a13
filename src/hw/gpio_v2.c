#include "gpio.h"

#include <errno.h>
#include <stdlib.h>

struct gpio_output {
	struct gpiod_line_request *request;
	unsigned int offset;
};

int gpio_chip_describe(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	struct gpiod_chip_info *read = gpiod_chip_get_info(chip);
	if (!read)
		return -errno;

	copy_text(info->name, sizeof(info->name), gpiod_chip_info_get_name(read));
	copy_text(info->label, sizeof(info->label), gpiod_chip_info_get_label(read));
	info->line_count = (unsigned int)gpiod_chip_info_get_num_lines(read);
	gpiod_chip_info_free(read);
	return 0;
}

int gpio_line_describe(struct gpiod_chip *chip, unsigned int offset, struct gpio_line_info *info)
{
	struct gpiod_line_info *read = gpiod_chip_get_line_info(chip, offset);
	if (!read)
		return -errno;

	gpio_line_info_fill(info, gpiod_line_info_get_name(read),
	                    gpiod_line_info_get_consumer(read));
	gpiod_line_info_free(read);
	return 0;
}

static enum gpiod_line_value line_value(bool high)
{
	return high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int request_line(struct gpio_output *output, struct gpiod_chip *chip, bool high)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *lines = gpiod_line_config_new();
	struct gpiod_request_config *request = gpiod_request_config_new();

	if (settings && lines && request) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
		gpiod_line_settings_set_output_value(settings, line_value(high));
		gpiod_request_config_set_consumer(request, GPIO_CONSUMER);
		if (gpiod_line_config_add_line_settings(lines, &output->offset, 1, settings) == 0)
			output->request = gpiod_chip_request_lines(chip, request, lines);
	}
	int error = output->request ? 0 : -errno;

	gpiod_request_config_free(request);
	gpiod_line_config_free(lines);
	gpiod_line_settings_free(settings);
	return error;
}

int gpio_output_open(const char *chip_path, unsigned int offset, bool high,
                     struct gpio_output **output)
{
	struct gpio_output *opened = calloc(1, sizeof(*opened));
	if (!opened)
		return -ENOMEM;
	opened->offset = offset;

	struct gpiod_chip *chip = gpiod_chip_open(chip_path);
	int error = chip ? request_line(opened, chip, high) : -errno;
	gpiod_chip_close(chip);
	if (error < 0) {
		free(opened);
		return error;
	}
	*output = opened;
	return 0;
}

int gpio_output_set(struct gpio_output *output, bool high)
{
	if (gpiod_line_request_set_value(output->request, output->offset, line_value(high)) < 0)
		return -errno;
	return 0;
}

void gpio_output_close(struct gpio_output *output)
{
	if (output)
		gpiod_line_request_release(output->request);
	free(output);
}
