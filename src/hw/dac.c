#include "dac.h"

#include <errno.h>
#include <fnmatch.h>
#include <iio.h>
#include <stdio.h>
#include <string.h>

#include "aquad/config/conf.h"

/* The names that the drivers ad5755, and ti-dac5571 and its kin, give their devices. */
#define AD5755_FAMILY "ad57[35][57]*"
#define TI_FAMILY "dac[0-9]*"

static bool is_text(const char *text, const char *wanted)
{
	return text && strcmp(text, wanted) == 0;
}

/* libiio's own lookup takes the first of several that share a name. */
static struct iio_device *find_device(struct dac *dac, const char *name, struct refusal *why)
{
	dac->context = iio_create_local_context();
	if (!dac->context && errno != ENOENT) {
		refuse(why, "cannot list the IIO devices: %s", strerror(errno));
		return NULL;
	}

	unsigned int count = dac->context ? iio_context_get_devices_count(dac->context) : 0;
	struct iio_device *found = NULL;
	for (unsigned int i = 0; i < count; i++) {
		struct iio_device *device = iio_context_get_device(dac->context, i);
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

bool dac_find(struct dac *dac, const char *address, struct refusal *why)
{
	char name[HARDWARE_NAME_SIZE];
	copy_text(name, sizeof(name), address);
	char *colon = strrchr(name, ':');
	if (!colon)
		return refuse(why, "write the DAC as \"DEVICE:CHANNEL\"");
	*colon = '\0';

	dac_close(dac);
	struct iio_device *device = find_device(dac, name, why);
	if (!device)
		return false;
	dac->channel = iio_device_find_channel(device, colon + 1, true);
	if (!dac->channel)
		return refuse(why, "%s has no output \"%s\"", name, colon + 1);
	snprintf(dac->identity, sizeof(dac->identity), "%s:%s", iio_device_get_id(device),
	         iio_channel_get_id(dac->channel));
	return true;
}

void dac_close(struct dac *dac)
{
	if (dac->context)
		iio_context_destroy(dac->context);
	dac->context = NULL;
	dac->channel = NULL;
}

bool dac_read_scale(const struct dac *dac, struct dac_scale *scale, struct refusal *why)
{
	const struct iio_channel *channel = dac->channel;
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

static bool is_of(const struct dac *dac, const char *family)
{
	const char *name = iio_device_get_name(iio_channel_get_device(dac->channel));

	return name && fnmatch(family, name, 0) == 0;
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

static bool send_code(struct dac *dac, int64_t code, struct refusal *why)
{
	int error = iio_channel_attr_write_longlong(dac->channel, "raw", code);

	/* TI's drivers take no code while they are powered down. */
	if (error == -EBUSY && power_up(dac->channel) >= 0)
		error = iio_channel_attr_write_longlong(dac->channel, "raw", code);
	if (error == -EINVAL)
		return refuse(why, "the DAC refuses a code; is dac_bits too large?");
	if (error < 0)
		return refuse(why, "cannot write to the DAC: %s", strerror(-error));
	dac->written = true;
	dac->code = code;

	/* After the code, so that the channel never shows a stale one. */
	error = power_up(dac->channel);
	if (error < 0)
		return refuse(why, "cannot power the DAC up: %s", strerror(-error));
	return true;
}

/* Their drivers send no code that equals the last, so its neighbour goes first. */
static bool write_ti(struct dac *dac, int64_t code, struct refusal *why)
{
	bool may_be_unchanged = !dac->written || dac->code == code;

	return (!may_be_unchanged || send_code(dac, code ^ 1, why)) && send_code(dac, code, why);
}

static bool holds_its_code(const struct dac *dac)
{
	long long code;

	return iio_channel_attr_read_longlong(dac->channel, "raw", &code) >= 0 && code == dac->code;
}

/*
 * A dip of its supply clears the chip's code, range and enable, and the driver sends the last two
 * only when `powerdown` changes. Reading `raw` asks the chip, but not every board wires the answer.
 */
static bool write_ad5755(struct dac *dac, int64_t code, struct refusal *why)
{
	if (dac->reads_back && !holds_its_code(dac)) {
		dac->was_reset = true;
		int error = iio_channel_attr_write_bool(dac->channel, "powerdown", true);
		if (error < 0)
			return refuse(why, "cannot set the DAC up again: %s", strerror(-error));
		if (!send_code(dac, code, why))
			return false;
	}
	if (!send_code(dac, code, why))
		return false;

	bool holds = holds_its_code(dac);
	if (dac->reads_back && !holds)
		return refuse(why, "the DAC does not keep its code; check its supply");
	/* A line that nobody drives reads as all zeros or all ones. */
	dac->reads_back |= holds && (code & (code + 1)) != 0;
	return true;
}

bool dac_write(struct dac *dac, int64_t code, struct refusal *why)
{
	if (is_of(dac, AD5755_FAMILY))
		return write_ad5755(dac, code, why);
	if (is_of(dac, TI_FAMILY))
		return write_ti(dac, code, why);
	return send_code(dac, code, why);
}
