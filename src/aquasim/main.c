/* aquasim plays sensors on serial ports, so that the real aquad can run without any. */
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "aquad/base/log.h"
#include "build_config.h"
#include "command.h"
#include "console.h"
#include "player.h"

struct options {
	const char *port;
	const char *probe;
	const char *blower;
	const char *replay;
	char **commands;
	int command_count;
};

static void print_players(const char *heading, bool modules)
{
	const struct player *player;

	printf("\n%s\n", heading);
	for (size_t i = 0; (player = player_at(i)); i++) {
		if ((player->kind == PLAYS_MODULE) != modules)
			continue;
		printf("  %-18s", player->name);
		for (const char *const *model = player->models; *model; model++)
			printf(" %s", *model);
		putchar('\n');
	}
}

static void print_help(void)
{
	puts("Usage: aquasim [OPTION...] [PORT]\n"
	     "\n"
	     "Plays sensors and I/O modules. A PORT that does not exist becomes a link to a new\n"
	     "pseudo-terminal, and one like 127.0.0.1:4196 a serial device server. With PORT, a\n"
	     "sensor called \"basin\" is on it from the start.\n"
	     "\n"
	     "  -p, --probe PROBE      what \"basin\" is; by default an M10 on an insite-4000\n"
	     "  -b, --blower IP:PORT   aerate \"basin\" while coil 0 of Modbus unit 1 there is on\n"
	     "  -r, --replay FILE.csv  give \"basin\" one row of the file a poll\n"
	     "  -c, --command COMMAND  run a command first; may be repeated\n"
	     "  -h, --help, --version\n"
	     "\n"
	     "Commands, one a line on standard input:");
	commands_print(stdout);
	puts("\n"
	     "Keys: do temperature salinity tss ph orp conductivity turbidity ammonium level\n"
	     "      model serial status delay_ms\n"
	     "      and for add: address input baud parity stop_bits framing\n"
	     "      in a basin: load swing; in a pH tank: acid buffer\n"
	     "      and for aerate and dose: point count zero_ma unit coil speed lag\n"
	     "      aquasim(1) has the rest");
	print_players("Modules:", true);
	print_players("Probes and their models:", false);
}

static int usage_error(const char *cause)
{
	if (cause)
		fprintf(stderr, "aquasim: %s\n", cause);
	fputs("Try aquasim --help.\n", stderr);
	return EX_USAGE;
}

/* Returns an exit status, or NONE to go on. */
static int parse_options(int argc, char **argv, struct options *options)
{
	static const struct option known[] = {
		{ "probe", required_argument, NULL, 'p' },
		{ "blower", required_argument, NULL, 'b' },
		{ "replay", required_argument, NULL, 'r' },
		{ "command", required_argument, NULL, 'c' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};

	for (int option; (option = getopt_long(argc, argv, "p:b:r:c:h", known, NULL)) != -1;) {
		switch (option) {
		case 'p':
			options->probe = optarg;
			break;
		case 'b':
			options->blower = optarg;
			break;
		case 'r':
			options->replay = optarg;
			break;
		case 'c':
			options->commands[options->command_count++] = optarg;
			break;
		case 'h':
			print_help();
			return EXIT_SUCCESS;
		case 'V':
			puts("aquasim " AQUAD_VERSION);
			return EXIT_SUCCESS;
		default:
			return usage_error(NULL);
		}
	}
	options->port = argv[optind];
	if (argc > optind + 1)
		return usage_error("give one PORT; the add command makes more");
	if (!options->port && (options->probe || options->blower || options->replay))
		return usage_error("give a PORT for the sensor, such as /tmp/ttySIM");
	return NONE;
}

static bool add_basin(struct plant *plant, const struct options *options, struct text *result,
                      struct refusal *why)
{
	const char *name = "basin";
	const char *probe = options->probe ? options->probe : "insite-4000";

	if (!command_run(plant, WORDS("add", name, probe, options->port), result, why))
		return false;
	if (options->replay &&
	    !command_run(plant, WORDS("replay", name, options->replay), result, why))
		return false;
	if (options->blower &&
	    !command_run(plant, WORDS("aerate", name, options->blower), result, why))
		return false;
	log_info("Playing %s on %s.", probe, options->port);
	return true;
}

static bool set_up(struct plant *plant, const struct options *options)
{
	struct text result = { 0 };
	struct refusal why;
	bool done = !options->port || add_basin(plant, options, &result, &why);

	for (int i = 0; done && i < options->command_count; i++)
		done = command_run_line(plant, options->commands[i], &result, &why);
	if (!done)
		fprintf(stderr, "aquasim: %s\n", why.text);
	else if (result.length > 0)
		printf("ok%s\n", text_string(&result));
	fflush(stdout);
	text_clear(&result);
	return done;
}

/* Without a handler, a signal ends the loop. */
static int exit_on_signals(sd_event *event_loop)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
	sigset_t blocked;
	int r = 0;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&blocked);
	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(signals); i++) {
		sigaddset(&blocked, signals[i]);
		sigprocmask(SIG_BLOCK, &blocked, NULL);
		r = sd_event_add_signal(event_loop, NULL, signals[i], NULL, NULL);
	}
	return r;
}

static int run(const struct options *options)
{
	struct plant plant = { 0 };
	struct console console = { .plant = &plant };
	int status = EXIT_FAILURE;
	int r = sd_event_new(&plant.event_loop);

	if (r >= 0)
		r = exit_on_signals(plant.event_loop);
	if (r >= 0 && set_up(&plant, options)) {
		console_open(&console);
		r = sd_event_loop(plant.event_loop);
		status = r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
	}
	if (r < 0)
		log_error("The event loop failed: %s", strerror(-r));
	console_close(&console);
	plant_clear(&plant);
	sd_event_unref(plant.event_loop);
	return status;
}

int main(int argc, char **argv)
{
	struct options options = { .commands = calloc((size_t)argc, sizeof(char *)) };
	int status = options.commands ? parse_options(argc, argv, &options) : EX_OSERR;

	if (status == NONE)
		status = run(&options);
	free(options.commands);
	return status;
}
