/* The table of bridge.conf, on the loader of aquad.conf. */
#include "aquad/config/bridge.h"

#define CONF struct bridge_conf

#include "aquad/config/document.h"
#include "build_config.h"
#include "keys/keys.h"

const char *const target_kind_names[] = { "ntfy", "webhook", "email", "command", NULL };

#define SECRET(member) PLAIN(SETTING_SECRET, text_codec, member)

// clang-format off
#define CA_FILE_ROW                                                                                \
	{ "ca_file", TEXT(login.ca_file, path_codec),                                              \
	  .help = "The authority that signed the server's certificate, as a PEM file. Left out: "  \
	          "those that the system trusts." }
#define LOGIN_ROWS                                                                                 \
	{ "username", TEXT(login.username, text_codec), .help = "The name to log in with." },      \
	{ "password", SECRET(login.password), .help = "The password for that name." },             \
	CA_FILE_ROW
// clang-format on

#define ENTRY struct bridge_top

static const struct setting_info top_keys[] = {
	{ "socket", TEXT(socket, path_codec), .fallback = AQUAD_SOCKET_PATH MONITOR_SUFFIX,
	  .help = "The monitor_socket of aquad." },
	{ "state_dir", TEXT(state_dir, path_codec), .fallback = AQUAD_STATE_DIR "-bridge",
	  .help = "The folder for the queues." },
};

static const struct section_table bridge_top_table = {
	.info = { "", "These keys stand outside any section." },
	ROWS(top_keys),
	SINGLE(top),
};

#undef ENTRY
#define ENTRY struct bridge_target

static const struct setting_info target_keys[] = {
	{ "kind", WORD(kind, target_kind_names), .required = true,
	  .help = "How the message is sent." },
	{ "severity", WORD(severity, alarm_severity_names + ALARM_WARNING),
	  .first_choice = ALARM_WARNING, .fallback = "critical",
	  .help = "The least severity that is sent." },
	{ "after", DURATION(after_us, 0, DAY), .fallback = "0s",
	  .help = "Send an alarm only once it has been active and unacknowledged for this long. "
	          "It makes this target the next person to be woken." },
	{ "repeat", DURATION(repeat_us, 0, DAY), .fallback = "0s",
	  .help = "Remind this often while an alarm is active and unacknowledged. 0 is never." },
	{ "timeout", DURATION(timeout_us, 0.1, 10 * MINUTE), .fallback = "20s",
	  .help = "How long one try may take. A command is then killed." },
	{ "url", TEXT(url, text_codec),
	  .help = "ntfy: the server and the topic. webhook: where to POST. email: the server, as "
	          "\"smtps://HOST\", or \"smtp://HOST:587\" for STARTTLS." },
	{ "token", SECRET(token), .help = "ntfy and webhook: a bearer token." },
	LOGIN_ROWS,
	{ "tls", BOOLEAN(login.tls),
	  .help = "email by smtp://: true demands STARTTLS, and false goes without. Left out, it "
	          "is demanded of any server but one on this machine." },
	{ "from", TEXT(from, text_codec), .help = "email: the sender's address." },
	{ "to", LIST(to, strings_codec), .help = "email: the addresses to send to." },
	{ "command", LIST(command, strings_codec),
	  .help = "command: the program and its arguments. No shell reads them. It gets the JSON "
	          "on standard input, and must exit with status 0." },
};

static const struct section_table target_table = {
	.info = { "targets", "Who is told of alarms." },
	.noun = "target",
	ROWS(target_keys),
	NAMED(targets, target_count),
};

#undef ENTRY
#define ENTRY struct bridge_heartbeat

static const struct setting_info heartbeat_keys[] = {
	{ "url", TEXT(url, text_codec), .required = true, .help = "Where to send a GET." },
	{ "every", DURATION(every_us, 0.1, DAY), .fallback = "1min",
	  .help = "The time between two of them." },
	CA_FILE_ROW,
};

static const struct section_table heartbeat_table = {
	.info = { "heartbeat", "A ping to a service that tells people when the pings stop. It is "
	                       "sent only while aquad answers." },
	ROWS(heartbeat_keys),
	SINGLE(heartbeat),
};

#undef ENTRY
#define ENTRY struct bridge_mqtt

static const struct setting_info mqtt_keys[] = {
	{ "host", TEXT(host, text_codec), .required = true,
	  .help = "The broker's name or address." },
	{ "port", INTEGER(port, 1, 65535), .help = "Left out: 1883, or 8883 with TLS." },
	{ "tls", BOOLEAN(login.tls),
	  .help = "Use TLS. Left out, it is used with ca_file, and on port 8883." },
	LOGIN_ROWS,
	{ "client_id", TEXT(client_id, text_codec),
	  .help = "Left out: a random one, which no other unit has." },
	{ "topic", TEXT(topic, text_codec),
	  .help = "What each topic starts with; every unit needs its own. Left out: aquad/ and a "
	          "random number, which is kept in state_dir." },
	{ "interval", DURATION(interval_us, 0.1, HOUR), .fallback = "10s",
	  .help = "How often everything is published. An event publishes it sooner." },
	{ "home_assistant", BOOLEAN(home_assistant), .fallback = "false",
	  .help = "Describe the unit to Home Assistant, by MQTT discovery." },
};

static const struct section_table mqtt_table = {
	.info = { "mqtt", "The broker to which the status is published." },
	ROWS(mqtt_keys),
	SINGLE(mqtt),
};

static const struct section_table *const tables[] = {
	&bridge_top_table,
	&target_table,
	&heartbeat_table,
	&mqtt_table,
};

static const struct schema schema = { tables, ARRAY_SIZE(tables), "aquad-bridge" };

static void start(struct bridge_conf *conf, const char *name)
{
	copy_text(conf->file, sizeof(conf->file), name);
	schema_start(&schema, conf);
}

static void load(struct bridge_conf *conf, const config_t *document, struct report *report)
{
	schema_load(&schema, conf, document, conf->file, report);
	for (int section = 0; section < schema.count; section++) {
		for (int i = 0; i < section_count(tables[section], conf); i++) {
			struct conf_entry *entry = schema_entry(&schema, conf, section, i);

			/* A section that the file lacks is not in use. */
			if (entry->line > 0)
				entry_check_required(conf->file, entry, report);
		}
	}
}

void bridge_conf_read(struct bridge_conf *conf, const char *path, struct report *report)
{
	config_t document;

	start(conf, path);
	if (document_read(&document, path, report))
		load(conf, &document, report);
	config_destroy(&document);
}

void bridge_conf_parse(struct bridge_conf *conf, const char *name, const char *data, size_t size,
                       struct report *report)
{
	config_t document;

	start(conf, name);
	if (document_parse(&document, name, data, size, report))
		load(conf, &document, report);
	config_destroy(&document);
}

void bridge_conf_error(const struct bridge_conf *conf, const struct conf_entry *entry,
                       const char *key, struct report *report, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	entry_error(conf->file, entry, key, report, format, arguments);
	va_end(arguments);
}

void bridge_conf_warning(const struct bridge_conf *conf, const struct conf_entry *entry,
                         const char *key, struct report *report, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	entry_warning(conf->file, entry, key, report, format, arguments);
	va_end(arguments);
}

void bridge_conf_document(struct text *text)
{
	schema_document(&schema, text);
}
