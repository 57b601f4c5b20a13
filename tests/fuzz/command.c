/*
 * Control commands, a line of JSON each, against a real analyzer, config and state folder. Besides
 * crashes, it looks for a call that is not answered exactly once, and for the passcode in a reply.
 */
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "aquad/base/clock.h"
#include "aquad/command/lease.h"
#include "aquad/events/subscribers.h"

#define MAX_REQUESTS 16
#define PASSCODE "the fuzzer cannot spell this"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char config[] =
	"state_dir = \"%s\"; control_socket = \"%s/control\"; passcode = \"" PASSCODE "\";\n"
	"buses = { line = { device = \"/dev/null\"; }; };\n"
	"channels = { do = { bus = \"line\"; probe = \"insite-dca24\"; address = 1; };\n"
	"  tss = { bus = \"line\"; probe = \"insite-dca24\"; address = 2; };\n"
	"  ph = { bus = \"line\"; probe = \"insite-dca24\"; address = 3; }; };\n"
	"alarms = { low_oxygen = { channels = [\"do\"]; below = 8; latch = true; };\n"
	"  warm = { channels = [\"do\", \"ph\"]; source = \"temperature\"; above = 30; };\n"
	"  acid = { channels = [\"ph\"]; below = 7.5; above = 9; severity = \"warning\"; }; };\n"
	"relays = { air = { mode = \"low\"; channel = \"do\"; on = 1; off = 2; };\n"
	"  jet = { mode = \"clean\"; }; alarm = { mode = \"alarm\"; };\n"
	"  horn = { mode = \"horn\"; repeat = 60; }; };\n"
	"loops = { caustic = { channel = \"ph\"; set_point = 7; action = \"raise\"; gain = 9;\n"
	"  integral = 60; }; };\n"
	"cleaning = { wash = { channels = [\"do\"]; steps = ([\"jet\"]); }; };\n"
	"outputs = { loop = { channel = \"do\"; min = 0; max = 10; };\n"
	"  drive = { source = \"loop\"; loop = \"caustic\"; }; };\n";

struct plant {
	char folder[64];
	sd_event *event_loop;
	struct analyzer *analyzer;
	struct worker *worker;
	struct history *history;
	struct sensors *sensors;
	struct pipeline *pipeline;
	struct dispatcher *dispatcher;
	struct events events;
	struct subscriber journal, event_log;
	struct monitor monitor;
	struct lease lease;
	int unanswered;
};

static void on_analyzer_event(enum event_kind kind, const char *subject, const char *text,
                              void *events)
{
	events_report(events, NULL, kind, subject, "%s", text);
}

static void on_alarm(enum alarm_change change, const struct alarm *alarm, void *userdata)
{
	events_report_alarm(&((struct plant *)userdata)->events,
	                    &(struct alarm_news){ change, alarm });
}

static void find_troubles(struct analyzer *analyzer, void *userdata)
{
	pipeline_find_troubles(((struct plant *)userdata)->pipeline);
}

static void add_no_notices(void *userdata, struct text *notices)
{
}

static void loaded(void *userdata)
{
}

static int configure(void *userdata, const struct conf *conf)
{
	history_configure(((struct plant *)userdata)->history, conf);
	return 0;
}

static void step(void *userdata)
{
	static const enum signal signals[] = { SIGNAL_DO_MG_L, SIGNAL_TSS_MG_L, SIGNAL_PH };
	struct plant *plant = userdata;
	struct sample sample = sample_blank();

	sample.value = 7;
	for (int i = 0; i < (int)ARRAY_SIZE(signals); i++) {
		sample.signal = signals[i];
		analyzer_sample(plant->analyzer, i, &sample, clock_now_us());
	}
	analyzer_step(plant->analyzer, clock_now_us(), clock_wall_us() / US_PER_S);
	pipeline_follow_up(plant->pipeline);
}

static void start(struct plant *plant)
{
	char path[PATH_SIZE];

	snprintf(plant->folder, sizeof(plant->folder), "%s/aquad-XXXXXX",
	         access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
	if (!mkdtemp(plant->folder) || sd_event_new(&plant->event_loop) < 0)
		abort();
	path_join(path, plant->folder, "aquad.conf");
	FILE *file = fopen(path, "we");
	if (!file || fprintf(file, config, plant->folder, plant->folder) < 0 || fclose(file) != 0)
		abort();

	plant->analyzer = analyzer_new(on_analyzer_event, &plant->events);
	analyzer_set_alarm_host(plant->analyzer,
	                        (struct alarm_host){ on_alarm, find_troubles, plant });
	plant->worker = worker_new(plant->event_loop);
	plant->history = history_new(plant->event_loop, plant->worker, plant->analyzer);
	plant->event_log = (struct subscriber){ event_log_notify, plant->history };
	plant->journal = (struct subscriber){ journal_notify };
	plant->events = (struct events){ 0 };
	events_subscribe(&plant->events, &plant->journal);
	events_subscribe(&plant->events, &plant->event_log);

	/* They are never configured: step() makes up the samples. */
	plant->sensors = sensors_new(plant->event_loop, &(struct sensors_host){ plant->analyzer });

	struct pipeline_host pipeline_host = {
		plant->analyzer,   plant->worker,          plant->sensors, &plant->events,
		.userdata = plant, .configure = configure, .step = step,   .loaded = loaded,
	};
	plant->pipeline = pipeline_new(plant->event_loop, &pipeline_host);

	struct dispatcher_host dispatcher_host = { plant->pipeline,
		                                   plant->analyzer,
		                                   plant->sensors,
		                                   plant->history,
		                                   &plant->monitor,
		                                   &plant->events,
		                                   .add_notices = add_no_notices };
	plant->dispatcher = dispatcher_new(&dispatcher_host);
	plant->lease = (struct lease){ plant->dispatcher, plant->event_loop };
	if (pipeline_load(plant->pipeline, path) < 0 || pipeline_start(plant->pipeline) < 0)
		abort();
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static void stop(struct plant *plant)
{
	pipeline_stop(plant->pipeline);
	lease_release(&plant->lease);
	sensors_free(plant->sensors);
	history_free(plant->history);
	dispatcher_free(plant->dispatcher);
	pipeline_free(plant->pipeline);
	worker_free(plant->worker);
	analyzer_free(plant->analyzer);
	sd_event_unref(plant->event_loop);
	nftw(plant->folder, remove_one, 4, FTW_DEPTH | FTW_PHYS);
}

static void take_reply(json_t *reply, void *token)
{
	char *text = json_dumps(reply, 0);

	if (!text || --((struct plant *)token)->unanswered < 0 || strstr(text, PASSCODE))
		abort();
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct plant plant;
	char *lines = strndup((const char *)data, size);
	char *rest = lines;

	/* A request that holds the passcode may well be quoted back. */
	if (strstr(lines, "fuzzer")) {
		free(lines);
		return -1;
	}
	start(&plant);
	for (int i = 0; rest && i < MAX_REQUESTS; i++) {
		json_t *request = json_loads(strsep(&rest, "\n"), JSON_DECODE_ANY, NULL);
		if (!request)
			continue;
		struct door door = { "fuzzer", json_object_get(request, "passcode")
			                               ? ACCESS_OPERATE
			                               : ACCESS_CONFIGURE };
		door.lease = &plant.lease;
		plant.unanswered++;
		dispatcher_call(plant.dispatcher, &door, request, take_reply, &plant);
		json_decref(request);
		sd_event_run(plant.event_loop, 0);
		worker_drain(plant.worker);
	}
	stop(&plant);
	free(lines);
	if (plant.unanswered != 0)
		abort();
	return 0;
}
