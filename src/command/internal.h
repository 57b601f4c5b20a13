/* What the files of this folder share. */
#pragma once

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/change/pipeline.h"
#include "aquad/store/state.h"
#include "command.h"

struct change;
struct socket_door;
struct step_watch;

struct passcode_guard {
	int wrong_tries;
	int64_t wrong_us; /* of the last one */
	struct log_limit log;
};

struct control {
	sd_event *event_loop;
	struct control_host host;
	int64_t started_us;
	bool stopping;

	char conf_path[PATH_SIZE];
	struct conf *file;    /* as read */
	struct conf *running; /* with the overrides, resolved */
	struct text warnings; /* about `running` */
	unsigned reloads;     /* indices from before one may mean other entries */
	bool reload_refused;

	char state_dir[DEVICE_SIZE];
	int state_lock;
	struct state saved; /* what is on disk */
	struct state_damage damage;
	int save_error; /* of the last save: 0 or a negative errno */

	struct change *changes; /* the first is under way */
	int change_count;
	bool changing;

	bool saving_latches;
	int64_t latch_retry_us;

	struct step_watch *watches;
	sd_event_source *follow_up; /* runs what control_notice() found, outside the step */

	struct passcode_guard guard;
	struct log_limit door_log; /* for what a Modbus master can repeat without end */
	struct socket_door *socket;
};

struct call {
	struct control *control;
	struct door door;
	json_t *request;
	control_reply_fn *reply;
	void *token;
};

/* Replies with `message`, and with `fields` (taken over; may be NULL). */
void call_done(struct call *call, json_t *fields, const char *format, ...) PRINTF_LIKE(3, 4);
void call_refuse_as(struct call *call, const char *code, const char *text);
json_t *refusal_reply(const char *code, const char *text);

/* Each is false after refusing the call. `what` names the number in the refusal. */
bool call_number(struct call *call, const char *text, const char *what, double *number);
bool call_duration(struct call *call, const char *text, int64_t least_us, int64_t most_us,
                   int64_t *duration_us);

/* Whether it is the path of a setting, an entry or a section. */
bool call_check_prefix(struct call *call, const char *prefix, struct refusal *why);

/* Whether the request may change calibration or settings; false after refusing the call. */
bool call_has_passcode(struct call *call);

/* null for "". */
json_t *json_text_or_null(const char *text);
json_t *json_seconds(int64_t duration_us);
json_t *json_age(int64_t since_us);
json_t *json_lines(const char *text);

struct json_member {
	const char *key;
	json_t *value; /* taken over */
};

json_t *json_members(const struct json_member *fields, size_t count);

void control_step(struct control *control);

/* An event that someone asked for through `door`. */
void journal_command(struct control *control, const char *door, enum event_kind kind,
                     const char *subject, const char *format, ...) PRINTF_LIKE(5, 6);

/* A stored change. `what` leads the text, and may be empty. */
void journal_change(struct control *control, const char *door, enum event_kind kind,
                    const char *subject, const char *what, const char *old, const char *new);

/* Starts a test of the output, and logs it. */
void output_test(struct call *call, int output, double value);

/* Asks for a cycle, and logs it. False, with the reason, when it is ignored. */
bool cleaning_request(struct control *control, const char *door, int program, struct refusal *why);

/* The step has passed its check. `call` is answered when it is over; it may be NULL. */
bool step_start(struct control *control, const char *door, int channel,
                const struct calibration_step *step, struct call *call);
bool steps_need_attention(const struct control *control);
void steps_attend(struct control *control);
json_t *constants_json(const struct constants *constants);

/* What each reply says of a calibration hold, after a space; empty when there is none. */
void hold_notice(const struct channel_state *channel, char text[SENTENCE_SIZE]);

void latches_restore(struct control *control);
bool latches_need_saving(const struct control *control);

/* `call` is answered with `message` once they are on disk; both may be NULL. */
void latches_save(struct control *control, struct call *call, const char *message);

int socket_door_open(struct control *control, const char *path);
void socket_door_close(struct socket_door *door);

void command_status(struct call *call);
void command_version(struct call *call);
void command_get(struct call *call);
void command_schema(struct call *call);
void command_set(struct call *call);
void command_reset(struct call *call);
void command_trim(struct call *call);
void command_clean(struct call *call);
void command_hold(struct call *call);
void command_release(struct call *call);
void command_test(struct call *call);
void command_calibrate(struct call *call);
void command_sensor(struct call *call);
void command_modbus(struct call *call);
void command_probes(struct call *call);
void command_scan(struct call *call);
void command_backup(struct call *call);
void command_restore(struct call *call);
void command_factory_reset(struct call *call);
