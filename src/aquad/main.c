#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "build_config.h"
#include "check.h"
#include "daemon.h"

static const char help[] =
	"Usage: aquad [--config FILE] [--fallback | --check | --safe-outputs]\n"
	"A water-quality analyzer and controller. It runs in the foreground; SIGHUP reloads.\n"
	"\n"
	"  -c, --config FILE        default: " AQUAD_CONF_PATH "\n"
	"      --fallback           if the config is not valid, run on the last good one\n"
	"      --check              report all that is wrong with the config; exit 0 or 78\n"
	"      --safe-outputs       put relays in on_stop and outputs at their fault level\n"
	"      --describe-settings  print every setting, in scdoc's markup\n"
	"  -V, --version\n"
	"  -h, --help\n"
	"\n"
	"See aquad(8), aquad.conf(5) and aquactl(1).\n";

enum action {
	RUN,
	RUN_WITH_FALLBACK = 256,
	CHECK,
	SAFE_OUTPUTS,
	DESCRIBE_SETTINGS,
	VERSION = 'V',
	HELP = 'h'
};

static int misuse(const char *problem)
{
	fprintf(stderr, "%sTry aquad --help.\n", problem);
	return EX_USAGE;
}

static int perform(enum action action, const char *conf_path)
{
	switch (action) {
	case CHECK:
		return run_check(conf_path);
	case SAFE_OUTPUTS:
		return run_safe_outputs(conf_path);
	case DESCRIBE_SETTINGS:
		return run_describe_settings();
	case VERSION:
		puts("aquad " AQUAD_VERSION);
		return EXIT_SUCCESS;
	case HELP:
		fputs(help, stdout);
		return EXIT_SUCCESS;
	case RUN:
	case RUN_WITH_FALLBACK:
		break;
	}
	return daemon_run(conf_path, action == RUN_WITH_FALLBACK);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "fallback", no_argument, NULL, RUN_WITH_FALLBACK },
		{ "check", no_argument, NULL, CHECK },
		{ "safe-outputs", no_argument, NULL, SAFE_OUTPUTS },
		{ "describe-settings", no_argument, NULL, DESCRIBE_SETTINGS },
		{ "version", no_argument, NULL, VERSION },
		{ "help", no_argument, NULL, HELP },
		{ 0 },
	};
	const char *conf_path = AQUAD_CONF_PATH;
	enum action action = RUN;
	int option;

	while ((option = getopt_long(argc, argv, "c:Vh", options, NULL)) != -1) {
		if (option == '?')
			return misuse("");
		if (option == 'c')
			conf_path = optarg;
		else if (action == RUN)
			action = (enum action)option;
		else
			return misuse("aquad: Choose one thing to do. ");
	}
	if (optind < argc)
		return misuse("aquad: The config file is given with --config. ");
	return perform(action, conf_path);
}
