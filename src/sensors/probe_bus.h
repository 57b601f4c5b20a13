/* One serial line: takes its devices and jobs in turn, and hands on what they find. */
#pragma once

#include "bus_job.h"

struct bus;

struct bus *bus_new(sd_event *event_loop, const struct sensors_host *host, const struct conf *conf,
                    int index);

/* Its jobs are put on the list `*orphans`, for the caller to finish. */
void bus_free(struct bus *bus, struct bus_job **orphans);

/* Whether it can go on as that bus of a new configuration. */
bool bus_fits(const struct bus *bus, const struct conf_bus *settings);

/* Returns 0 or -ENOMEM. */
int bus_configure(struct bus *bus, const struct conf *conf, int index,
                  const struct catalog *catalog);

/* False if the channel is not on this bus; `done` is then not called. */
bool bus_zero(struct bus *bus, int channel, zero_done_fn *done, void *token);
void bus_scan(struct bus *bus, const struct catalog *catalog, int address, scan_done_fn *done,
              void *token);
