/* Control's life: start, stop, and following up on the analyzer's steps. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "reload.h"

static int follow_up(sd_event_source *source, void *userdata)
{
	struct control *control = userdata;

	if (latches_need_saving(control))
		latches_save(control, NULL, NULL);
	steps_attend(control);
	return 0;
}

void control_notice(struct control *control)
{
	if (latches_need_saving(control) || steps_need_attention(control))
		sd_event_source_set_enabled(control->follow_up, SD_EVENT_ONESHOT);
}

void control_step(struct control *control)
{
	control->host.step(control->host.userdata);
}

struct control *control_new(sd_event *event_loop, const struct control_host *host)
{
	struct control *control = malloc(sizeof(*control));

	if (!control)
		return NULL;
	*control = (struct control){ event_loop, *host, clock_now_us(), .state_lock = -1 };
	if (sd_event_add_defer(event_loop, &control->follow_up, follow_up, control) < 0) {
		free(control);
		return NULL;
	}
	return control;
}

/* A folder that cannot be had stops saving, but not measuring. */
static int claim_state_dir(struct control *control)
{
	if (mkdir(control->state_dir, 0750) < 0 && errno != EEXIST)
		log_warning("Cannot make state_dir %s: %s. No change can be saved.",
		            control->state_dir, strerror(errno));
	control->state_lock = open(control->state_dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (control->state_lock < 0 || flock(control->state_lock, LOCK_EX | LOCK_NB) == 0 ||
	    errno != EWOULDBLOCK)
		return 0;
	log_error("Another aquad is using %s. Stop it, or give this one its own state_dir.",
	          control->state_dir);
	return -EBUSY;
}

static int load_state(struct control *control)
{
	struct refusal why;
	int r = claim_state_dir(control);

	if (r == 0 && !state_load(&control->saved, control->state_dir, &control->damage, &why)) {
		log_error("%s aquad does not start without its stored state.", why.text);
		return -EINVAL;
	}
	return r;
}

static void log_damage(struct control *control)
{
	json_t *notes = json_lines(text_string(&control->damage.notes));

	for (size_t i = 0; i < json_array_size(notes); i++)
		control_event(control, EVENT_STORAGE, "state",
		              json_string_value(json_array_get(notes, i)));
	json_decref(notes);
}

int control_start(struct control *control, const char *conf_path)
{
	copy_text(control->conf_path, sizeof(control->conf_path), conf_path);
	struct conf *file = reload_read(control);
	if (!file)
		return -EINVAL;

	copy_text(control->state_dir, sizeof(control->state_dir), file->top.state_dir);
	int r = load_state(control);
	if (r == 0)
		r = socket_door_open(control, file->top.control_socket);
	if (r < 0) {
		free(file);
		return r;
	}

	reload_submit(control, file);
	while (control->changes)
		worker_drain(control->host.worker);
	log_damage(control);
	return control->running && !control->stopping ? 0 : -ENOMEM;
}

void control_stop(struct control *control)
{
	/* The last chance, even behind another save of them or before a retry is due. */
	if (control->running)
		latches_save(control, NULL, NULL);
	control->stopping = true;
	steps_attend(control);
	worker_drain(control->host.worker);
}

void control_free(struct control *control)
{
	if (!control)
		return;
	socket_door_close(control->socket);
	sd_event_source_disable_unref(control->follow_up);
	if (control->state_lock >= 0)
		close(control->state_lock);
	state_clear(&control->saved);
	text_clear(&control->damage.notes);
	text_clear(&control->warnings);
	free(control->file);
	free(control->running);
	free(control);
}

const struct conf *control_conf(const struct control *control)
{
	return control->running;
}
