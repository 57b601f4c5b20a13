#include "probe_bus.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "../fieldbus/link.h"
#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/fieldbus/scheduler.h"
#include "catalog/catalog.h"

struct bus {
	const struct sensors_host *host;
	char name[NAME_SIZE];
	int baud;
	struct link *link;
	sd_event_source *timer;
	struct scheduler scheduler;
	struct bus_job *jobs;

	/* The transaction under way. A new configuration may take its device away. */
	bool busy;
	struct device *asking;
	bool on_job;
	uint8_t asked_address;
	int64_t asked_us;
};

/* Some circuits must be told the water's temperature before they can give a first reading. */
static void tell_water(const struct bus *bus, struct device *device)
{
	const struct analyzer *analyzer = bus->host->analyzer;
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

static void bus_ask(struct bus *bus, const struct request *request, int64_t now_us)
{
	bus->busy = true;
	bus->asked_address = request->frame.address;
	bus->asked_us = now_us;
	link_ask(bus->link, request,
	         bus->asking ? scheduler_patience_us(&bus->scheduler, bus->asking, now_us) : NEVER);
}

static void bus_run(struct bus *bus)
{
	if (bus->busy)
		return;

	int64_t now_us = clock_now_us();
	int64_t job_us = bus->jobs ? bus->jobs->ready_us : NEVER;
	int64_t wake_us;
	int next = scheduler_next(&bus->scheduler, (struct claim){ job_us, job_us, .risky = true },
	                          now_us, &wake_us);

	if (next == NONE) {
		timer_arm(bus->timer, wake_us);
	} else if (next < bus->scheduler.count) {
		bus->asking = bus->scheduler.devices[next];
		tell_water(bus, bus->asking);
		bus_ask(bus, device_request(bus->asking, now_us), now_us);
	} else if (bus->jobs) {
		bus->on_job = true;
		bus_ask(bus, &bus->jobs->request, now_us);
	}
}

static void serve_device(struct bus *bus, struct device *device, const struct reply *reply,
                         int64_t now_us)
{
	const struct sensors_host *host = bus->host;
	bool warned = device->warning[0];
	enum progress progress = device_take(device, reply, now_us);

	if (!warned && device->warning[0])
		log_warning("bus %s, address %d: %s", bus->name, device->address, device->warning);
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

static void serve_job(struct bus *bus, const struct reply *reply, int64_t now_us)
{
	struct bus_job *job = bus->jobs;

	job->ready_us = now_us;
	if (job->advance(job, reply, now_us))
		return;
	bus->jobs = job->next;
	job->finish(job, NULL);
}

static void on_replied(void *userdata, const struct reply *reply)
{
	struct bus *bus = userdata;
	struct device *addressed = scheduler_find(&bus->scheduler, bus->asked_address);
	int64_t now_us = clock_now_us();

	if (reply->kind == REPLY_MISSING || reply->kind == REPLY_GARBLED)
		scheduler_timed_out(&bus->scheduler, bus->asking, now_us);
	if (reply->kind == REPLY_MISSING && addressed && addressed != bus->asking)
		device_owes_reply(addressed, bus->asked_us);

	if (bus->asking)
		serve_device(bus, bus->asking, reply, now_us);
	else if (bus->on_job)
		serve_job(bus, reply, now_us);
	bus->busy = bus->on_job = false;
	bus->asking = NULL;
	bus_run(bus);
}

static void on_reopened(void *userdata)
{
	struct bus *bus = userdata;

	for (int i = 0; i < bus->scheduler.count; i++)
		device_hurry(bus->scheduler.devices[i], clock_now_us());
	bus_run(bus);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	bus_run(userdata);
	return 0;
}

struct bus *bus_new(sd_event *event_loop, const struct sensors_host *host, const struct conf *conf,
                    int index)
{
	const struct conf_bus *settings = &conf->buses[index];
	struct bus *bus = calloc(1, sizeof(*bus));

	if (!bus)
		return NULL;
	bus->host = host;
	bus->baud = settings->serial.baud;
	copy_text(bus->name, sizeof(bus->name), settings->entry.name);
	bus->link = link_new(event_loop, settings, host->monitor, index,
	                     (struct link_owner){ on_replied, on_reopened, bus });
	if (!bus->link || timer_new(event_loop, on_timer, bus, &bus->timer) < 0) {
		bus_free(bus, NULL);
		return NULL;
	}
	return bus;
}

static void jobs_append(struct bus_job **list, struct bus_job *jobs)
{
	while (*list)
		list = &(*list)->next;
	*list = jobs;
}

void bus_free(struct bus *bus, struct bus_job **orphans)
{
	if (!bus)
		return;
	if (orphans)
		jobs_append(orphans, bus->jobs);
	for (int i = 0; i < bus->scheduler.count; i++)
		device_free(bus->scheduler.devices[i]);
	sd_event_source_disable_unref(bus->timer);
	link_free(bus->link);
	free(bus);
}

bool bus_fits(const struct bus *bus, const struct conf_bus *settings)
{
	return link_fits(bus->link, settings);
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
static struct device *inherit_device(struct scheduler *old, const struct probe *probe, int address)
{
	for (int i = 0; i < old->count; i++) {
		struct device *device = old->devices[i];

		if (device->address == address && probe_equal(device->probe, probe)) {
			old->devices[i] = old->devices[--old->count];
			return device;
		}
	}
	return device_new(probe, (uint8_t)address);
}

int bus_configure(struct bus *bus, const struct conf *conf, int index,
                  const struct catalog *catalog)
{
	struct scheduler old = bus->scheduler;
	int64_t now_us = clock_now_us();
	int r = 0;

	link_update(bus->link, &conf->buses[index], index);
	bus->scheduler.count = 0;
	for (int i = 0; i < conf->channel_count && r == 0; i++) {
		const struct conf_channel *channel = &conf->channels[i];
		const struct probe *probe = catalog_find(catalog, channel->probe);

		if (!is_read_on(channel, index) || !probe || !probe->driver ||
		    scheduler_find(&bus->scheduler, channel->address))
			continue;

		struct device_settings settings = gather_bindings(conf, index, channel->address);
		struct device *device = inherit_device(&old, probe, channel->address);
		if (!device) {
			r = -ENOMEM;
			continue;
		}
		device_configure(device, &settings, now_us);
		bus->scheduler.devices[bus->scheduler.count++] = device;
	}
	for (int i = 0; i < old.count; i++) {
		if (bus->asking == old.devices[i])
			bus->asking = NULL;
		device_free(old.devices[i]);
	}
	timer_arm(bus->timer, now_us);
	return r;
}

static void bus_add_job(struct bus *bus, struct bus_job *job)
{
	if (!job)
		return;
	job->ready_us = clock_now_us();
	jobs_append(&bus->jobs, job);
	bus_run(bus);
}

bool bus_zero(struct bus *bus, int channel, zero_done_fn *done, void *token)
{
	for (int i = 0; i < bus->scheduler.count; i++) {
		const struct device *device = bus->scheduler.devices[i];

		for (int k = 0; k < device->settings.binding_count; k++) {
			const struct channel_binding *binding = &device->settings.bindings[k];

			if (binding->channel == channel) {
				bus_add_job(bus, zero_new(device, binding, done, token));
				return true;
			}
		}
	}
	return false;
}

void bus_scan(struct bus *bus, const struct catalog *catalog, int address, scan_done_fn *done,
              void *token)
{
	const struct device *device = scheduler_find(&bus->scheduler, address);
	struct scan_result result = { 0 };

	if (bus->scheduler.count > 0 && bus->scheduler.devices[0]->probe->info.address == 0)
		result.failure = "it belongs to an EZO circuit, which has no address";
	if (result.failure || (device && scan_known(device, &result)))
		done(&result, token);
	else
		bus_add_job(bus, scan_new(catalog, address, bus->baud, done, token));
}
