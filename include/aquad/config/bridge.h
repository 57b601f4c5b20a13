/*
 * config/ reads, checks and describes the settings.
 * The settings of aquad-bridge. They hold secrets, so none of their texts may reach the log.
 */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/config/strings.h"

#define URL_SIZE 1024
#define SECRET_SIZE 1024
#define ADDRESS_SIZE 256

struct bridge_top {
	struct conf_entry entry;
	char socket[SOCKET_PATH_SIZE];
	char state_dir[DEVICE_SIZE];
};

/* How to reach a server. Any text may be empty. */
struct login {
	bool tls;
	char ca_file[PATH_SIZE];
	char username[ADDRESS_SIZE];
	char password[SECRET_SIZE];
};

enum target_kind { TARGET_NTFY, TARGET_WEBHOOK, TARGET_EMAIL, TARGET_COMMAND };

extern const char *const target_kind_names[];

struct bridge_target {
	struct conf_entry entry;
	enum target_kind kind;
	enum alarm_severity severity;
	int64_t after_us;
	int64_t repeat_us; /* 0: no reminders */
	int64_t timeout_us;
	char url[URL_SIZE];
	struct login login;
	char token[SECRET_SIZE];
	char from[ADDRESS_SIZE];
	char to[STRINGS_SIZE];
	char command[STRINGS_SIZE];
};

struct bridge_mqtt {
	struct conf_entry entry;
	char host[ADDRESS_SIZE]; /* empty: no MQTT */
	int port;                /* 0: the usual one */
	struct login login;
	char client_id[ADDRESS_SIZE];
	char topic[ADDRESS_SIZE];
	int64_t interval_us;
	bool home_assistant;
};

struct bridge_heartbeat {
	struct conf_entry entry;
	char url[URL_SIZE]; /* empty: no heartbeat */
	int64_t every_us;
	struct login login;
};

struct bridge_conf {
	char file[PATH_SIZE];
	struct bridge_top top;
	struct bridge_mqtt mqtt;
	struct bridge_heartbeat heartbeat;
	int target_count;
	struct bridge_target targets[MAX_ENTRIES];
};

/*
 * Into a zeroed `conf`: what the file says, over the defaults. Each key is checked by itself, and
 * not yet against the others.
 */
void bridge_conf_read(struct bridge_conf *conf, const char *path, struct report *report);

/* The same from memory. `name` stands for the file in the report. */
void bridge_conf_parse(struct bridge_conf *conf, const char *name, const char *data, size_t size,
                       struct report *report);

/* As conf_error() and conf_warning(). */
void bridge_conf_error(const struct bridge_conf *conf, const struct conf_entry *entry,
                       const char *key, struct report *report, const char *format, ...)
	PRINTF_LIKE(5, 6);
void bridge_conf_warning(const struct bridge_conf *conf, const struct conf_entry *entry,
                         const char *key, struct report *report, const char *format, ...)
	PRINTF_LIKE(5, 6);

/* Adds every section and key in scdoc's markup, for aquad-bridge(8). */
void bridge_conf_document(struct text *text);
