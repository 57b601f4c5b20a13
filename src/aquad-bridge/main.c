#include <curl/curl.h>
#include <getopt.h>
#include <jansson.h>
#include <malloc.h>
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <time.h>

#include "aquad/base/process.h"
#include "bridge.h"
#include "build_config.h"
#include "rules.h"
#include "trial.h"

static const char help[] =
	"Usage: aquad-bridge [--config FILE] [--check | --test]\n"
	"Sends aquad's alarms to people, and its readings to MQTT. SIGHUP reloads.\n"
	"\n"
	"  -c, --config FILE        default: " AQUAD_BRIDGE_CONF_PATH "\n"
	"      --check              report all that is wrong with the config; exit 0 or 78\n"
	"      --test               send a message to each target, and print what happened\n"
	"      --describe-settings  print every setting, in scdoc's markup\n"
	"  -V, --version\n"
	"  -h, --help\n"
	"\n"
	"See aquad-bridge(8).\n";

enum action { RUN, CHECK = 256, TEST, DESCRIBE_SETTINGS, VERSION = 'V', HELP = 'h' };

/* Its queues are on disk and systemd starts it again, which is better than half a message. */
static void *allocate_or_exit(size_t size)
{
	return allocated(malloc(size));
}

static void start_libraries(void)
{
	/* The threads mostly wait, and an arena for each would only keep memory. */
	mallopt(M_ARENA_MAX, 1);
	json_set_alloc_funcs(allocate_or_exit, free);
	json_object_seed(0);
	tzset();
	curl_global_init(CURL_GLOBAL_DEFAULT);
	mosquitto_lib_init();
}

static int use_config(enum action action, const char *path, char **argv)
{
	struct bridge_conf *conf = rules_read(path);
	int status = EXIT_SUCCESS;

	if (!conf)
		return EX_CONFIG;
	if (action == CHECK) {
		printf("%s is valid. Targets: %d, heartbeat: %s, MQTT: %s.\n", path,
		       conf->target_count, *conf->heartbeat.url ? "yes" : "no",
		       *conf->mqtt.host ? "yes" : "no");
	} else {
		start_libraries();
		status = action == TEST ? trial_run(conf) : bridge_run(conf, argv);
	}
	free(conf);
	return status;
}

static int print_text_of(enum action action)
{
	struct text text = { 0 };

	if (action == DESCRIBE_SETTINGS)
		bridge_conf_document(&text);
	else
		text_add(&text, "%s", action == HELP ? help : "aquad-bridge " AQUAD_VERSION "\n");

	bool written = fputs(text_string(&text), stdout) >= 0 && fflush(stdout) == 0;
	text_clear(&text);
	return written ? EXIT_SUCCESS : EX_IOERR;
}

static int misuse(const char *problem)
{
	fprintf(stderr, "%sTry aquad-bridge --help.\n", problem);
	return EX_USAGE;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, CHECK },
		{ "test", no_argument, NULL, TEST },
		{ "describe-settings", no_argument, NULL, DESCRIBE_SETTINGS },
		{ "version", no_argument, NULL, VERSION },
		{ "help", no_argument, NULL, HELP },
		{ 0 },
	};
	const char *path = AQUAD_BRIDGE_CONF_PATH;
	enum action action = RUN;

	for (int option; (option = getopt_long(argc, argv, "c:Vh", options, NULL)) != -1;) {
		if (option == '?')
			return misuse("");
		if (option != 'c' && action != RUN)
			return misuse("aquad-bridge: Choose one thing to do. ");
		if (option == 'c')
			path = optarg;
		else
			action = (enum action)option;
	}
	if (optind < argc)
		return misuse("aquad-bridge: The config file is given with --config. ");
	if (action == RUN || action == CHECK || action == TEST)
		return use_config(action, path, argv);
	return print_text_of(action);
}
