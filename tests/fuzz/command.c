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
#include "aquad/change/pipeline.h"

#define MAX_REQUESTS 16
#define PASSCODE "the fuzzer cannot spell this"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char config[] =
	"state_dir = \"%s\"; control_socket = \"%s/control\"; passcode = \"" PASSCODE "\";\n"
	"buses = { line = { device = \"/dev/null\"; }; };\n"
	"channels = { do = { bus = \"line\"; probe = \"p\"; address = 1; };\n"
	"  tss = { bus = \"line\"; probe = \"p\"; address = 2; };\n"
	"  ph = { bus = \"line\"; probe = \"p\"; address = 3; }; };\n"
	"relays = { air = { mode = \"low\"; channel = \"do\"; on = 1; off = 2; };\n"
	"  jet = { mode = \"clean\"; }; alarm = { mode = \"alarm\"; }; };\n"
	"cleaning = { wash = { channels = [\"do\"]; steps = ([\"jet\"]); }; };\n"
	"outputs = { loop = { channel = \"do\"; min = 0; max = 10; }; };\n";

struct plant {
	char folder[64];
	sd_event *event_loop;
	struct control_host host;
	struct control *control;
	struct monitor monitor;
	int unanswered;
};

static void ignore_event(enum event_kind kind, const char *subject, const char *text,
                         void *userdata)
{
}

static void loading(void *userdata, struct report *report)
{
}

static void loaded(void *userdata)
{
}

static void check(void *userdata, struct conf *conf, struct report *report)
{
	conf_resolve(conf, report);
	conf_advise(conf, report);
}

static int apply(void *userdata, const struct conf *conf)
{
	history_configure(((struct plant *)userdata)->host.history, conf);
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
		analyzer_sample(plant->host.analyzer, i, &sample, clock_now_us());
	}
	analyzer_step(plant->host.analyzer, clock_now_us(), clock_wall_us() / US_PER_S);
	control_notice(plant->control);
}

static void scan(void *userdata, int bus, int address, scan_done_fn *done, void *token)
{
	done(&(struct scan_result){ .answered = true, .match_count = 1 }, token);
}

static bool no_probe(void *userdata, size_t index, struct probe_info *info)
{
	return false;
}

static const char *no_trouble(void *userdata)
{
	return NULL;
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

	struct analyzer *analyzer = analyzer_new(ignore_event, NULL);
	struct worker *worker = worker_new(plant->event_loop);
	plant->host = (struct control_host){
		analyzer,
		worker,
		history_new(plant->event_loop, worker, analyzer),
		&plant->monitor,
		plant,
		loading,
		loaded,
		check,
		apply,
		step,
		NULL,
		scan,
		no_probe,
		no_trouble,
	};
	plant->control = control_new(plant->event_loop, &plant->host);
	if (control_start(plant->control, path) < 0)
		abort();
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static void stop(struct plant *plant)
{
	control_stop(plant->control);
	control_free(plant->control);
	history_free(plant->host.history);
	worker_free(plant->host.worker);
	analyzer_free(plant->host.analyzer);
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
		plant.unanswered++;
		control_call(plant.control,
		             &(struct door){ "fuzzer", !json_object_get(request, "passcode") },
		             request, take_reply, &plant);
		json_decref(request);
		sd_event_run(plant.event_loop, 0);
		worker_drain(plant.host.worker);
	}
	stop(&plant);
	free(lines);
	if (plant.unanswered != 0)
		abort();
	return 0;
}
