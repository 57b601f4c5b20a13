#include "probe_bus.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "catalog/catalog.h"

struct devices {
	int count;
	struct device *items[MAX_ENTRIES];
};

struct probe_bus {
	const struct sensors_host *host;
	char name[NAME_SIZE];
	int baud;
	struct bus *bus;
	struct devices devices;
};

static struct device *devices_find(const struct devices *devices, int address)
{
	for (int i = 0; i < devices->count; i++)
		if (devices->items[i]->node.address == address)
			return devices->items[i];
	return NULL;
}

static void devices_clear(struct devices *devices)
{
	while (devices->count > 0)
		device_free(devices->items[--devices->count]);
}

/* Some circuits must be told the water's temperature before they can give a first reading. */
static void tell_water(const struct probe_bus *probes, struct device *device)
{
	const struct analyzer *analyzer = probes->host->analyzer;
	const struct channel_state *channel =
		analyzer_channel(analyzer, device->settings.bindings[0].channel);

	if (!channel)
		return;

	const struct channel_settings *settings = &channel->settings;
	const struct channel_state *lender =
		analyzer_channel(analyzer, settings->temperature_channel);

	device->water_status = lender ? lender->status : STATUS_OK;
	device->water_c =
		settings->temperature_offset_c + (lender ? channel_borrowed_celsius(channel, lender)
	                                                 : settings->manual_temperature_c);
	/* A lender may read well, and yet have no thermometer. */
	if (lender && lender->status == STATUS_OK && isnan(device->water_c))
		device->water_status = STATUS_SENSOR_ERROR;
}

static const struct request *on_turn(void *userdata, struct bus_node *node, int64_t now_us)
{
	struct device *device = (struct device *)node;

	tell_water(userdata, device);
	return device_request(device, now_us);
}

static void on_replied(void *userdata, struct bus_node *node, const struct reply *reply,
                       int64_t now_us)
{
	const struct probe_bus *probes = userdata;
	const struct sensors_host *host = probes->host;
	struct device *device = (struct device *)node;
	bool warned = device->warning[0];
	enum progress progress = device_take(device, reply, now_us);

	if (!warned && device->warning[0])
		log_warning("bus %s, address %d: %s", probes->name, node->address, device->warning);
	for (int i = 0; progress != POLL_GOES_ON && i < device->settings.binding_count; i++) {
		const struct channel_binding *binding = &device->settings.bindings[i];

		if (progress == POLL_DONE) {
			struct sample sample = device_sample(device, binding);

			host->sampled(host->userdata, binding->channel, &sample);
		} else {
			host->failed(host->userdata, binding->channel, device->cause);
		}
	}
}

struct probe_bus *probe_bus_new(sd_event *event_loop, const struct sensors_host *host,
                                const struct conf *conf, int index)
{
	const struct conf_bus *settings = &conf->buses[index];
	struct probe_bus *probes = calloc(1, sizeof(*probes));

	if (!probes)
		return NULL;
	probes->host = host;
	probes->baud = settings->serial.baud;
	copy_text(probes->name, sizeof(probes->name), settings->entry.name);
	probes->bus = bus_new(event_loop, settings, host->monitor, index,
	                      (struct bus_owner){ on_turn, on_replied, probes });
	if (!probes->bus) {
		free(probes);
		return NULL;
	}
	return probes;
}

void probe_bus_free(struct probe_bus *probes, struct bus_job **orphans)
{
	if (!probes)
		return;
	bus_free(probes->bus, orphans);
	devices_clear(&probes->devices);
	free(probes);
}

bool probe_bus_fits(const struct probe_bus *probes, const struct conf_bus *settings)
{
	return bus_fits(probes->bus, settings);
}

static bool is_read_on(const struct conf_channel *channel, int bus)
{
	return channel->bus == bus && channel->core.enabled;
}

/* The channels at one address share its polls, at the pace of the fastest. */
static struct device_settings gather_bindings(const struct conf *conf, int bus, int address)
{
	struct device_settings settings = {
		.poll_us = NEVER,
		.timeout_us = conf->buses[bus].timeout_us,
		.mains_hz = conf->top.mains_hz,
	};

	for (int i = 0; i < conf->channel_count; i++) {
		const struct conf_channel *channel = &conf->channels[i];

		if (!is_read_on(channel, bus) || channel->address != address)
			continue;
		settings.poll_us = earliest(settings.poll_us, channel->poll_us);
		settings.bindings[settings.binding_count++] = (struct channel_binding){
			.channel = i,
			.input = channel->input,
			.measure = channel->core.measure,
			.pressure_kpa = channel->core.pressure_kpa,
		};
	}
	return settings;
}

/* Takes the device out of `old` if it is still the same; else makes a new one. */
static struct device *inherit_device(struct devices *old, const struct probe *probe, int address)
{
	for (int i = 0; i < old->count; i++) {
		struct device *device = old->items[i];

		if (device->node.address == address && probe_equal(device->probe, probe)) {
			old->items[i] = old->items[--old->count];
			return device;
		}
	}
	return device_new(probe, (uint8_t)address);
}

int probe_bus_configure(struct probe_bus *probes, const struct conf *conf, int index,
                        const struct catalog *catalog)
{
	struct devices *devices = &probes->devices;
	struct devices old = *devices;
	struct bus_node *nodes[MAX_ENTRIES];
	int64_t now_us = clock_now_us();
	int r = 0;

	devices->count = 0;
	for (int i = 0; i < conf->channel_count && r == 0; i++) {
		const struct conf_channel *channel = &conf->channels[i];
		const struct probe *probe = catalog_find(catalog, channel->probe);

		if (!is_read_on(channel, index) || !probe || !probe->driver ||
		    devices_find(devices, channel->address))
			continue;

		struct device_settings settings = gather_bindings(conf, index, channel->address);
		struct device *device = inherit_device(&old, probe, channel->address);
		if (!device) {
			r = -ENOMEM;
			continue;
		}
		device_configure(device, &settings, now_us);
		nodes[devices->count] = &device->node;
		devices->items[devices->count++] = device;
	}
	bus_configure(probes->bus, &conf->buses[index], index, nodes, devices->count);
	devices_clear(&old);
	return r;
}

bool probe_bus_pass_on(struct probe_bus *probes, int channel, enum procedure procedure,
                       zero_done_fn *done, void *token)
{
	for (int i = 0; i < probes->devices.count; i++) {
		const struct device *device = probes->devices.items[i];

		for (int k = 0; k < device->settings.binding_count; k++) {
			const struct channel_binding *binding = &device->settings.bindings[k];

			if (binding->channel == channel) {
				bus_add_job(probes->bus,
				            pass_on_new(device, binding, procedure, done, token));
				return true;
			}
		}
	}
	return false;
}

void probe_bus_scan(struct probe_bus *probes, const struct catalog *catalog, int address,
                    scan_done_fn *done, void *token)
{
	const struct device *device = devices_find(&probes->devices, address);
	struct scan_result result = { 0 };

	if (probes->devices.count > 0 && probes->devices.items[0]->probe->info.address == 0)
		result.failure = "it belongs to an EZO circuit, which has no address";
	if (result.failure || (device && scan_known(device, &result)))
		done(&result, token);
	else
		bus_add_job(probes->bus, scan_new(catalog, address, probes->baud, done, token));
}
