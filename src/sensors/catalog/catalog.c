#include "catalog.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../description.h"
#include "aquad/base/data.h"

#define SUFFIX ".conf"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

static const struct probe *const built_in[] = {
	&insite_4000_probe,
	&insite_dca24_probe,
	&insite_1000_probe,
	&ezo_probe,
};

/* A description may have had one of these names first, and keeps it. */
static const struct probe *const without_bus[PROBES_WITHOUT_BUS] = {
	&analog_probe,
	&current_loop_probe,
	&w1_probe,
	&vote_probe,
};

const struct probe *catalog_find(const struct catalog *catalog, const char *name)
{
	for (size_t i = 0; i < catalog->count; i++)
		if (strcasecmp(catalog->probes[i]->info.name, name) == 0)
			return catalog->probes[i];
	return NULL;
}

/* Hidden files are editors' and file managers' own. */
static int is_description(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcasecmp(suffix, SUFFIX) == 0;
}

/* The probes from `first_sibling` on are of the same folder. False when out of memory. */
static bool add_file(struct catalog *catalog, const char *folder, const char *file_name,
                     size_t first_sibling, struct report *report)
{
	size_t length = strlen(file_name) - strlen(SUFFIX);
	char path[PATH_SIZE];
	char name[NAME_SIZE];
	struct place place = { path };

	snprintf(name, sizeof(name), "%.*s", (int)length, file_name);
	const struct probe *known = catalog_find(catalog, name);
	bool is_sibling = false;
	for (size_t i = first_sibling; i < catalog->count; i++)
		is_sibling |= catalog->probes[i] == known;

	if (path_join(path, folder, file_name) < 0)
		report_error(report, (struct place){ folder }, "the path is too long; move it");
	else if (length >= NAME_SIZE || strspn(name, NAME_CHARACTERS) != length)
		report_error(report, place,
		             "the file's name is the probe's; use at most %d letters, digits and "
		             "hyphens",
		             NAME_SIZE - 1);
	else if (known && (is_sibling || !known->description))
		report_error(report, place, "%s has this name; rename the file",
		             is_sibling ? known->info.file : "a built-in driver");
	else if (!known && catalog->count == MAX_PROBES)
		report_error(report, place, "one probe too many; the limit is %d", MAX_PROBES);
	else if (!known)
		return (catalog->probes[catalog->count++] =
		                description_load(name, path, NULL, 0, report)) != NULL;
	return true;
}

static bool add_folder(struct catalog *catalog, const char *folder, struct report *report)
{
	size_t first = catalog->count;
	struct dirent **entries;
	int count = scandir(folder, &entries, is_description, alphasort);
	bool enough_memory = true;

	if (count < 0) {
		if (errno != ENOENT && errno != ENOTDIR)
			report_error(report, (struct place){ folder },
			             "cannot read this folder: %s", strerror(errno));
		return true;
	}
	for (int i = 0; i < count; i++) {
		enough_memory = enough_memory &&
		                add_file(catalog, folder, entries[i]->d_name, first, report);
		free(entries[i]);
	}
	free((void *)entries);
	return enough_memory;
}

static int by_name(const void *a, const void *b)
{
	const struct probe *const *probe_a = a;
	const struct probe *const *probe_b = b;

	return strcasecmp((*probe_a)->info.name, (*probe_b)->info.name);
}

struct catalog *catalog_load(const char *conf_path, struct report *report)
{
	struct catalog *catalog = calloc(1, sizeof(*catalog));
	char beside[PATH_SIZE];
	char installed[PATH_SIZE];

	if (!catalog)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(built_in); i++)
		catalog->probes[catalog->count++] = built_in[i];

	/* Of two descriptions with one name, the first is taken and the other never read. */
	path_folder(beside, conf_path);
	if ((path_join(catalog->own_folder, beside, "probes") == 0 &&
	     !add_folder(catalog, catalog->own_folder, report)) ||
	    (path_join(installed, data_folder(), "probes") == 0 &&
	     !add_folder(catalog, installed, report))) {
		catalog_free(catalog);
		return NULL;
	}
	for (size_t i = 0; i < ARRAY_SIZE(without_bus); i++)
		if (!catalog_find(catalog, without_bus[i]->info.name))
			catalog->probes[catalog->count++] = without_bus[i];
	qsort((void *)catalog->probes, catalog->count, sizeof(const struct probe *), by_name);
	return catalog;
}

void catalog_free(struct catalog *catalog)
{
	for (size_t i = 0; catalog && i < catalog->count; i++)
		probe_unref(catalog->probes[i]);
	free(catalog);
}

bool catalog_probe(const struct catalog *catalog, size_t index, struct probe_info *info)
{
	if (index >= catalog->count)
		return false;
	*info = catalog->probes[index]->info;
	return true;
}
