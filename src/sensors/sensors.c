#include "aquad/sensors/sensors.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "probe_bus.h"

struct sensors {
	sd_event *event_loop;
	struct sensors_host host;
	struct probe_bus
		*buses[MAX_ENTRIES]; /* by index in the running config; NULL past the last */
};

struct sensors *sensors_new(sd_event *event_loop, const struct sensors_host *host)
{
	struct sensors *sensors = calloc(1, sizeof(*sensors));

	if (sensors) {
		sensors->event_loop = event_loop;
		sensors->host = *host;
	}
	return sensors;
}

/* Left until the buses are in order again, as a callback may start the next job. */
static void finish_orphans(struct bus_job *orphans, const char *failure)
{
	while (orphans) {
		struct bus_job *job = orphans;

		orphans = job->next;
		job->finish(job, failure);
	}
}

void sensors_free(struct sensors *sensors)
{
	struct bus_job *orphans = NULL;

	if (!sensors)
		return;
	for (int i = 0; i < MAX_ENTRIES; i++) {
		probe_bus_free(sensors->buses[i], &orphans);
		sensors->buses[i] = NULL;
	}
	finish_orphans(orphans, "aquad is stopping");
	free(sensors);
}

static int fitting_index(const struct probe_bus *bus, const struct conf *conf)
{
	for (int i = 0; bus && i < conf->bus_count; i++)
		if (probe_bus_fits(bus, &conf->buses[i]))
			return i;
	return NONE;
}

/* Moves each bus that stays, and its counters, to its new index. The others free their ports. */
static void keep_fitting(struct sensors *sensors, const struct conf *conf, struct bus_job **orphans)
{
	struct line_counters *counters = sensors->host.monitor->buses;
	struct line_counters kept_counters[MAX_ENTRIES] = { 0 };
	struct probe_bus *kept[MAX_ENTRIES] = { 0 };

	for (int i = 0; i < MAX_ENTRIES; i++) {
		int index = fitting_index(sensors->buses[i], conf);

		if (index == NONE) {
			probe_bus_free(sensors->buses[i], orphans);
		} else {
			kept[index] = sensors->buses[i];
			kept_counters[index] = counters[i];
		}
	}
	memcpy(sensors->buses, kept, sizeof(kept));
	memcpy(counters, kept_counters, sizeof(kept_counters));
}

int sensors_configure(struct sensors *sensors, const struct conf *conf,
                      const struct catalog *catalog)
{
	struct bus_job *orphans = NULL;
	int r = 0;

	keep_fitting(sensors, conf, &orphans);
	for (int i = 0; i < conf->bus_count; i++) {
		if (!sensors->buses[i])
			sensors->buses[i] =
				probe_bus_new(sensors->event_loop, &sensors->host, conf, i);
		if (!sensors->buses[i] ||
		    probe_bus_configure(sensors->buses[i], conf, i, catalog) < 0)
			r = -ENOMEM;
	}
	finish_orphans(orphans, "the bus's settings changed meanwhile; try again");
	return r;
}

void sensors_pass_on(struct sensors *sensors, int channel, enum procedure procedure,
                     zero_done_fn *done, void *token)
{
	for (int i = 0; i < MAX_ENTRIES; i++)
		if (sensors->buses[i] &&
		    probe_bus_pass_on(sensors->buses[i], channel, procedure, done, token))
			return;
	done("the channel is not being read", token);
}

void sensors_scan(struct sensors *sensors, const struct catalog *catalog, int bus, int address,
                  scan_done_fn *done, void *token)
{
	if (sensors->buses[bus])
		probe_bus_scan(sensors->buses[bus], catalog, address, done, token);
	else
		done(&(struct scan_result){ .failure = "it is not running" }, token);
}
