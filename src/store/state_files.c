/* State on disk: each part in a file and a spare copy, and what to do when one is damaged. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "aquad/base/log.h"
#include "aquad/config/document.h"
#include "aquad/store/state.h"

/* A change to several files is first written here as one, and finished after a power cut. */
#define PENDING "pending.conf"
#define PENDING_PARTS (STATE_CALIBRATION | STATE_SETTINGS)

/* Empty, so that even a full disk takes it. It is there from a save's start until one succeeds. */
#define UNSAVED ".unsaved"

#define SPARE ".spare"
#define DAMAGED ".damaged"
#define DAMAGE_NOTES "doubt.txt"

static const struct part {
	enum state_part part;
	const char *name;
	const char *without; /* what running without it means */
} files[] = {
	{ STATE_CALIBRATION, "calibration.conf", "every sensor has FACTORY calibration" },
	{ STATE_SETTINGS, "settings.conf", "settings changed at run time are lost" },
	{ STATE_RETAINED, "latches.conf",
	  "holds and alarms are lost, and every relay with max_on is latched" },
};

struct path {
	char text[PATH_SIZE];
};

static struct path path_of(const char *folder, const char *name, const char *suffix)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), "%s/%s%s", folder, name, suffix);
	return path;
}

static int remove_file(struct path path)
{
	return unlink(path.text) < 0 && errno != ENOENT ? -errno : 0;
}

/* An empty file says that a part has been stored, so that its absence is known for a loss. */
static struct path marker_of(const char *folder, const struct part *file)
{
	return path_of(folder, ".has-", file->name);
}

static void mark_as_stored(const char *folder, const struct part *file)
{
	struct path marker = marker_of(folder, file);

	if (access(marker.text, F_OK) < 0)
		file_replace(marker.text, "", 0);
}

static int write_parts(const struct state *state, unsigned parts, struct path path)
{
	struct text text = { 0 };
	int r;

	state_format(state, parts, &text);
	if (text.failed)
		r = -ENOMEM;
	else if (text.length > DOCUMENT_LIMIT)
		r = -EFBIG;
	else
		r = file_replace(path.text, text.data, text.length);
	text_clear(&text);
	return r;
}

static int save_part(const struct state *state, const struct part *file, const char *folder)
{
	int r = write_parts(state, file->part, path_of(folder, file->name, ""));

	if (r < 0)
		return r;
	r = write_parts(state, file->part, path_of(folder, file->name, SPARE));
	if (r < 0)
		log_warning("%s is saved, but its spare copy is not: %s", file->name, strerror(-r));
	mark_as_stored(folder, file);
	return 0;
}

static int save_parts(const struct state *state, unsigned parts, const char *folder)
{
	int r = 0;

	for (size_t i = 0; i < ARRAY_SIZE(files) && r == 0; i++)
		if (parts & files[i].part)
			r = save_part(state, &files[i], folder);
	return r;
}

int state_save(const struct state *state, const struct state *old, unsigned parts,
               const char *folder)
{
	struct path pending = path_of(folder, PENDING, "");
	int r = 0;

	if ((parts & PENDING_PARTS) == PENDING_PARTS) {
		r = write_parts(state, PENDING_PARTS, pending);
	} else if ((parts & PENDING_PARTS) && access(pending.text, F_OK) == 0) {
		/* One left by a failure would undo this change at the next start. */
		r = save_parts(old, PENDING_PARTS, folder);
		if (r < 0 || (r = remove_file(pending)) < 0)
			return r;
	}

	if (r == 0)
		r = save_parts(state, parts, folder);
	/* A file may have been renamed before the failure, and a refused change must not stand. */
	bool whole = r == 0 || save_parts(old, parts, folder) == 0;
	if ((parts & PENDING_PARTS) != PENDING_PARTS)
		return r;
	if (!whole || remove_file(pending) < 0)
		write_parts(r == 0 ? state : old, PENDING_PARTS, pending);
	return r;
}

int state_save_retained(const struct state *state, int64_t since_wall_us, const char *folder)
{
	struct path unsaved = path_of(folder, UNSAVED, "");
	struct timespec since = { since_wall_us / US_PER_S, since_wall_us % US_PER_S * 1000 };
	int fd = open(unsaved.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (fd >= 0) {
		futimens(fd, (struct timespec[]){ since, since });
		close(fd);
	}

	int r = save_parts(state, STATE_RETAINED, folder);
	if (r == 0)
		file_remove(unsaved.text);
	return r;
}

int64_t state_unsaved_since(const char *folder)
{
	struct stat status;

	if (stat(path_of(folder, UNSAVED, "").text, &status) < 0)
		return NEVER;
	return status.st_mtim.tv_sec * US_PER_S + status.st_mtim.tv_nsec / 1000;
}

static int read_parts(struct state *state, unsigned parts, struct path path, struct refusal *why)
{
	char *data;
	size_t size;
	int r = file_read(path.text, DOCUMENT_LIMIT, &data, &size);

	if (r < 0)
		refuse(why, "%s", strerror(-r));
	else
		r = state_parse(state, parts, data, size, why);
	free(data);
	return r;
}

static void set_aside(const char *folder, const char *name, const char *suffix)
{
	struct path aside;
	char ending[32];

	for (int i = 1;; i++) {
		snprintf(ending, sizeof(ending), "%s" DAMAGED "-%d", suffix, i);
		aside = path_of(folder, name, ending);
		if (access(aside.text, F_OK) < 0)
			break;
	}
	rename(path_of(folder, name, suffix).text, aside.text);
}

static bool same_content(struct path a, struct path b)
{
	char *a_data, *b_data = NULL;
	size_t a_size, b_size;
	bool same = file_read(a.text, DOCUMENT_LIMIT, &a_data, &a_size) == 0 &&
	            file_read(b.text, DOCUMENT_LIMIT, &b_data, &b_size) == 0 && a_size == b_size &&
	            memcmp(a_data, b_data, a_size) == 0;

	free(a_data);
	free(b_data);
	return same;
}

static bool is_out_of_reach(int r)
{
	return r == -EPROTONOSUPPORT || r == -EACCES || r == -ENOMEM;
}

static void add_damage(struct state_damage *damage, const char *folder, const struct part *file,
                       const char *cause, bool spared)
{
	char note[2 * SENTENCE_SIZE];

	print_text(note, sizeof(note), "%s was damaged (%s), %s%s.\n", file->name, cause,
	           spared ? "so its spare copy was used" : "and it has no good spare copy: ",
	           spared ? "" : file->without);
	if (!strstr(text_string(&damage->notes), note))
		text_add(&damage->notes, "%s", note);
	if (!spared)
		damage->lost |= file->part;
	/* On disk before the evidence is moved, so that no power cut can hide the loss. */
	if (file_replace(path_of(folder, DAMAGE_NOTES, "").text, damage->notes.data,
	                 damage->notes.length) < 0)
		return;
	set_aside(folder, file->name, "");
	if (spared)
		return;
	set_aside(folder, file->name, SPARE);
	remove_file(marker_of(folder, file));
}

static bool load_part(struct state *state, const struct part *file, const char *folder,
                      struct state_damage *damage, struct refusal *why)
{
	struct path first = path_of(folder, file->name, "");
	struct path spare = path_of(folder, file->name, SPARE);
	struct refusal cause, spare_cause;
	int r = read_parts(state, file->part, first, &cause);

	if (r == 0) {
		if (!same_content(first, spare))
			save_part(state, file, folder);
		mark_as_stored(folder, file);
		return true;
	}
	if (is_out_of_reach(r))
		return refuse(why, "Cannot use %s: %s.", first.text, cause.text);

	int spare_r = read_parts(state, file->part, spare, &spare_cause);
	if (is_out_of_reach(spare_r))
		return refuse(why, "Cannot use %s: %s.", spare.text, spare_cause.text);
	if ((r == -ENOENT || r == -ENOTDIR) && spare_r == r &&
	    access(marker_of(folder, file).text, F_OK) < 0)
		return true;

	add_damage(damage, folder, file, r == -ENOENT ? "it is gone" : cause.text, spare_r == 0);
	if (spare_r == 0 && access(first.text, F_OK) < 0)
		write_parts(state, file->part, first);
	return true;
}

bool state_damage_has_lost(const struct state_damage *damage, enum state_part part)
{
	for (const struct part *file = files; file < files + ARRAY_SIZE(files); file++)
		if (file->part == part && strstr(text_string(&damage->notes), file->without))
			return true;
	return false;
}

static void load_damage(struct state_damage *damage, const char *folder)
{
	char *data;
	size_t size;

	if (file_read(path_of(folder, DAMAGE_NOTES, "").text, DOCUMENT_LIMIT, &data, &size) == 0)
		text_add(&damage->notes, "%s", data);
	free(data);
}

bool state_load(struct state *state, const char *folder, struct state_damage *damage,
                struct refusal *why)
{
	struct path pending = path_of(folder, PENDING, "");

	load_damage(damage, folder);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		if (!load_part(state, &files[i], folder, damage, why))
			return false;
	if (read_parts(state, PENDING_PARTS, pending, why) == 0 &&
	    save_parts(state, PENDING_PARTS, folder) == 0)
		remove_file(pending);
	return true;
}

void state_peek(struct state *state, enum state_part part, const char *folder)
{
	struct refusal why;

	for (const struct part *file = files; file < files + ARRAY_SIZE(files); file++)
		if (file->part == part &&
		    read_parts(state, part, path_of(folder, file->name, ""), &why) < 0)
			read_parts(state, part, path_of(folder, file->name, SPARE), &why);
}

int state_acknowledge(const char *folder)
{
	return remove_file(path_of(folder, DAMAGE_NOTES, ""));
}
