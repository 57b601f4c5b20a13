#include "dac.h"

#include <errno.h>
#include <iio.h>
#include <string.h>

#include "aquad/config/conf.h"

void dac_list_forget(struct dac_list *list)
{
	if (list->context)
		iio_context_destroy(list->context);
	list->context = NULL;
}

static bool is_text(const char *text, const char *wanted)
{
	return text && strcmp(text, wanted) == 0;
}

/* libiio's own lookup takes the first of several that share a name. */
static struct iio_device *find_device(struct dac_list *list, const char *name, struct refusal *why)
{
	if (!list->context)
		list->context = iio_create_local_context();
	if (!list->context && errno != ENOENT) {
		refuse(why, "cannot list the IIO devices: %s", strerror(errno));
		return NULL;
	}

	unsigned int count = list->context ? iio_context_get_devices_count(list->context) : 0;
	struct iio_device *found = NULL;
	for (unsigned int i = 0; i < count; i++) {
		struct iio_device *device = iio_context_get_device(list->context, i);
		if (!is_text(iio_device_get_id(device), name) &&
		    !is_text(iio_device_get_label(device), name) &&
		    !is_text(iio_device_get_name(device), name))
			continue;
		if (found) {
			refuse(why, "several IIO devices are named \"%s\"; use a label or an id",
			       name);
			return NULL;
		}
		found = device;
	}
	if (!found)
		refuse(why, "no IIO device is named \"%s\"; is its driver loaded?", name);
	return found;
}

static struct iio_channel *find_channel(struct dac_list *list, const char *device_name,
                                        const char *name, struct refusal *why)
{
	struct iio_device *device = find_device(list, device_name, why);
	if (!device)
		return NULL;

	struct iio_channel *channel = iio_device_find_channel(device, name, true);
	if (!channel)
		refuse(why, "%s has no output \"%s\"", device_name, name);
	return channel;
}

static bool read_scale(struct iio_channel *channel, struct dac_scale *scale, struct refusal *why)
{
	enum iio_chan_type type = iio_channel_get_type(channel);
	if (type != IIO_CURRENT && type != IIO_VOLTAGE)
		return refuse(why, "%s is neither a current nor a voltage",
		              iio_channel_get_id(channel));

	*scale = (struct dac_scale){ .is_current = type == IIO_CURRENT };
	int error = iio_channel_attr_read_double(channel, "scale", &scale->scale);
	if (error >= 0 && iio_channel_find_attr(channel, "offset"))
		error = iio_channel_attr_read_double(channel, "offset", &scale->offset);
	if (error < 0)
		return refuse(why, "cannot read the DAC's scale: %s", strerror(-error));
	return true;
}

bool dac_find(struct dac *dac, struct dac_list *list, const char *address, struct refusal *why)
{
	char device[HARDWARE_NAME_SIZE];
	copy_text(device, sizeof(device), address);
	char *colon = strrchr(device, ':');
	if (!colon)
		return refuse(why, "write the DAC as \"DEVICE:CHANNEL\"");
	*colon = '\0';

	struct iio_channel *channel = find_channel(list, device, colon + 1, why);
	if (!channel)
		return false;

	*dac = (struct dac){ 0 };
	copy_text(dac->device, sizeof(dac->device),
	          iio_device_get_id(iio_channel_get_device(channel)));
	copy_text(dac->channel, sizeof(dac->channel), iio_channel_get_id(channel));
	return read_scale(channel, &dac->scale, why);
}

bool dac_same(const struct dac *a, const struct dac *b)
{
	return strcmp(a->device, b->device) == 0 && strcmp(a->channel, b->channel) == 0;
}

/* It asks each time, as a driver that was bound anew starts powered down. */
static int power_up(const struct iio_channel *channel)
{
	if (!iio_channel_find_attr(channel, "powerdown"))
		return 0;

	bool down;
	int error = iio_channel_attr_read_bool(channel, "powerdown", &down);
	if (error < 0 || !down)
		return error;
	return iio_channel_attr_write_bool(channel, "powerdown", false);
}

bool dac_write(const struct dac *dac, struct dac_list *list, int64_t code, struct refusal *why)
{
	struct iio_channel *channel = find_channel(list, dac->device, dac->channel, why);
	if (!channel)
		return false;

	int error = iio_channel_attr_write_longlong(channel, "raw", code);
	if (error == -EINVAL)
		return refuse(why, "the DAC refuses a code; is dac_bits too large?");
	if (error < 0)
		return refuse(why, "cannot write to the DAC: %s", strerror(-error));

	/* After the code, so that the channel never shows a stale one. */
	error = power_up(channel);
	if (error < 0)
		return refuse(why, "cannot power the DAC up: %s", strerror(-error));
	return true;
}
