#include "probe_bus.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "catalog/catalog.h"
#include "vetting.h"

struct member {
	struct device *device;
	struct vetting *vetting;
};

struct devices {
	int count;
	struct member items[MAX_ENTRIES];
};

struct probe_bus {
	const struct sensors_host *host;
	char name[NAME_SIZE];
	int baud;
	struct bus_owner owner;
	sd_event_source *timer; /* ends the hold on a poll */
	struct devices devices;
};

static const struct member *devices_find(const struct devices *devices, int address)
{
	for (int i = 0; i < devices->count; i++)
		if (devices->items[i].device->node.address == address)
			return &devices->items[i];
	return NULL;
}

static void member_free(struct member member)
{
	device_free(member.device);
	free(member.vetting);
}

static void devices_clear(struct devices *devices)
{
	while (devices->count > 0)
		member_free(devices->items[--devices->count]);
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

static void hand_on(const struct probe_bus *probes, const struct member *member)
{
	const struct device *device = member->device;

	member->vetting->held_until_us = NEVER;
	for (int i = 0; i < device->settings.binding_count; i++) {
		const struct channel_binding *binding = &device->settings.bindings[i];
		struct sample sample = device_sample(device, binding);

		vetting_learn(member->vetting, i, &sample);
		probes->host->sampled(probes->host->userdata, binding->channel, &sample);
	}
}

static void fail_poll(const struct probe_bus *probes, const struct device *device,
                      const char *cause)
{
	for (int i = 0; i < device->settings.binding_count; i++)
		probes->host->failed(probes->host->userdata, device->settings.bindings[i].channel,
		                     cause);
}

static void fail_spoilt_poll(const struct probe_bus *probes, const struct member *member)
{
	struct device *device = member->device;

	member->vetting->held_until_us = NEVER;
	member->vetting->jumped = false;
	/* The serial number may have been the other's too. */
	device->identified_us = device->now_us - IDENTITY_LASTS_US;
	fail_poll(probes, device, STRAY_CAUSE);
}

static void end_holds(const struct probe_bus *probes, int64_t now_us)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < probes->devices.count; i++) {
		const struct member *member = &probes->devices.items[i];

		if (member->vetting->held_until_us <= now_us)
			hand_on(probes, member);
		next_us = earliest(next_us, member->vetting->held_until_us);
	}
	timer_arm(probes->timer, next_us);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	end_holds(userdata, clock_now_us());
	return 0;
}

/* While a poll is held back its device is asked nothing, so any reply from there is a stray. */
static void finish_poll(const struct probe_bus *probes, const struct member *member, int64_t now_us)
{
	struct bus_node *node = &member->device->node;
	int64_t hold_us = vetting_hold_us(member->vetting, member->device);

	if (hold_us == 0) {
		hand_on(probes, member);
		return;
	}
	member->vetting->held_until_us = now_us + hold_us;
	node->ready_us = latest(node->ready_us, now_us + hold_us);
	end_holds(probes, now_us);
}

static const struct request *on_turn(void *userdata, struct bus_node *node, int64_t now_us)
{
	const struct probe_bus *probes = userdata;
	const struct member *member = devices_find(&probes->devices, node->address);

	if (member->vetting->held_until_us != NEVER)
		hand_on(probes, member);
	if (!node->polling)
		member->vetting->spoilt = false;
	tell_water(probes, member->device);
	return device_request(member->device, now_us);
}

static void on_replied(void *userdata, struct bus_node *node, const struct reply *reply,
                       int64_t now_us)
{
	const struct probe_bus *probes = userdata;
	const struct member *member = devices_find(&probes->devices, node->address);
	struct device *device = member->device;
	bool warned = device->warning[0];
	enum progress progress = device_take(device, reply, now_us);

	if (!warned && device->warning[0])
		log_warning("bus %s, address %d: %s", probes->name, node->address, device->warning);
	if (progress == POLL_GOES_ON)
		return;
	if (member->vetting->spoilt)
		fail_spoilt_poll(probes, member);
	else if (progress == POLL_DONE)
		finish_poll(probes, member, now_us);
	else
		fail_poll(probes, device, device->cause);
}

static void on_strayed(void *userdata, struct bus_node *node)
{
	const struct probe_bus *probes = userdata;
	const struct member *member = devices_find(&probes->devices, node->address);
	bool jump_is_served = member->vetting->jumped && member->vetting->held_until_us == NEVER;

	if (!vetting_spoil(member->vetting) || node->polling)
		return;
	/* The hold was too short. Only a fault takes that reading back, so it comes at once. */
	for (int i = jump_is_served ? DEAD_AFTER_FAILURES : 1; i > 0; i--)
		fail_spoilt_poll(probes, member);
}

struct probe_bus *probe_bus_new(sd_event *event_loop, const struct sensors_host *host)
{
	struct probe_bus *probes = calloc(1, sizeof(*probes));

	if (!probes)
		return NULL;
	probes->host = host;
	probes->owner = (struct bus_owner){ on_turn, on_replied, on_strayed, probes };
	if (timer_new(event_loop, on_timer, probes, &probes->timer) < 0) {
		probe_bus_free(probes);
		return NULL;
	}
	return probes;
}

void probe_bus_free(struct probe_bus *probes)
{
	if (!probes)
		return;
	bus_leave(&probes->owner);
	sd_event_source_disable_unref(probes->timer);
	devices_clear(&probes->devices);
	free(probes);
}

const struct bus *probe_bus_line(const struct probe_bus *probes)
{
	return probes->owner.bus;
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
		settings.poll_us = earliest(settings.poll_us, channel->core.poll_us);
		settings.bindings[settings.binding_count++] = (struct channel_binding){
			.channel = i,
			.input = channel->input,
			.measure = channel->core.measure,
			.pressure_kpa = channel->core.pressure_kpa,
			.dampening_us = channel->core.dampening_us,
			.low_range = channel->model == SOLIDS_M15L,
		};
	}
	return settings;
}

/*
 * Takes the device out of `old` if it is still the same; else makes a new one, memory permitting.
 */
static bool inherit_device(struct devices *old, const struct probe *probe, int address,
                           struct member *member)
{
	for (int i = 0; i < old->count; i++) {
		*member = old->items[i];
		if (member->device->node.address == address &&
		    probe_equal(member->device->probe, probe)) {
			old->items[i] = old->items[--old->count];
			return true;
		}
	}
	*member = (struct member){ device_new(probe, (uint8_t)address),
		                   malloc(sizeof(*member->vetting)) };
	if (!member->device || !member->vetting) {
		member_free(*member);
		return false;
	}
	vetting_start(member->vetting);
	return true;
}

int probe_bus_configure(struct probe_bus *probes, const struct conf *conf, int index,
                        const struct catalog *catalog)
{
	struct devices *devices = &probes->devices;
	struct devices old = *devices;
	struct bus_node *nodes[MAX_ENTRIES];
	int64_t now_us = clock_now_us();
	int r = 0;

	probes->baud = conf->buses[index].connect[0] ? ANY_BAUD : conf->buses[index].serial.baud;
	copy_text(probes->name, sizeof(probes->name), conf->buses[index].entry.name);
	devices->count = 0;
	for (int i = 0; i < conf->channel_count && r == 0; i++) {
		const struct conf_channel *channel = &conf->channels[i];
		const struct probe *probe = catalog_find(catalog, channel->probe);

		if (!is_read_on(channel, index) || !probe || !probe->driver ||
		    devices_find(devices, channel->address))
			continue;

		struct device_settings settings = gather_bindings(conf, index, channel->address);
		struct member member;
		if (!inherit_device(&old, probe, channel->address, &member)) {
			r = -ENOMEM;
			continue;
		}
		vetting_configure(member.vetting, &member.device->settings, &settings, conf);
		device_configure(member.device, &settings, now_us);
		nodes[devices->count] = &member.device->node;
		devices->items[devices->count++] = member;
	}
	bus_join(buses_at(probes->host->buses, index), &probes->owner, nodes, devices->count);
	devices_clear(&old);
	return r;
}

bool probe_bus_pass_on(struct probe_bus *probes, int channel, enum procedure procedure,
                       zero_done_fn *done, void *token)
{
	for (int i = 0; i < probes->devices.count; i++) {
		const struct device *device = probes->devices.items[i].device;

		for (int k = 0; k < device->settings.binding_count; k++) {
			const struct channel_binding *binding = &device->settings.bindings[k];

			if (binding->channel == channel) {
				bus_add_job(probes->owner.bus,
				            pass_on_new(device, binding, procedure, done, token));
				return true;
			}
		}
	}
	return false;
}

static bool has_ezo(const struct probe_bus *probes)
{
	return probes->devices.count > 0 &&
	       probes->devices.items[0].device->probe->info.address == 0;
}

void probe_bus_scan(struct probe_bus *probes, const struct catalog *catalog, int address,
                    scan_done_fn *done, void *token)
{
	const struct member *member = devices_find(&probes->devices, address);
	struct scan_result result = { 0 };

	if (has_ezo(probes))
		result.failure = "it belongs to an EZO circuit, which has no address";
	if (result.failure || (member && scan_known(member->device, &result)))
		done(&result, token);
	else
		bus_add_job(probes->owner.bus,
		            scan_new(catalog, address, probes->baud, done, token));
}

void probe_bus_change_address(struct probe_bus *probes, const struct catalog *catalog,
                              const struct address_change *change, address_done_fn *done,
                              void *token)
{
	static const struct address_result ezo = {
		.trouble = "The bus belongs to an EZO circuit, which has no address.",
	};

	if (has_ezo(probes))
		done(&ezo, token);
	else
		bus_add_job(probes->owner.bus,
		            address_change_new(catalog, change, probes->baud, done, token));
}
