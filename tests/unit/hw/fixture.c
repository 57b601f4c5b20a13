#include "fixture.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEVICES "/sys/bus/iio/devices"

static bool write_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");
	if (!file)
		return false;
	fputs(text, file);
	return fclose(file) == 0;
}

static bool map_id(const char *path, unsigned int id)
{
	char line[32];
	snprintf(line, sizeof(line), "0 %u 1", id);
	return write_text(path, line);
}

static bool enter_namespace(void)
{
	unsigned int user = geteuid(), group = getegid();

	if (unshare(CLONE_NEWNS) == 0)
		return true;
	return unshare(CLONE_NEWUSER | CLONE_NEWNS) == 0 && map_id("/proc/self/uid_map", user) &&
	       write_text("/proc/self/setgroups", "deny") && map_id("/proc/self/gid_map", group);
}

static int cover_sysfs(void)
{
	return mount("none", "/sys", "tmpfs", 0, NULL);
}

/* Meson takes cmocka's own way of skipping a test for a failure. */
void sysfs_isolate(void)
{
	if (enter_namespace() && mount("none", "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0 &&
	    cover_sysfs() == 0)
		return;
	printf("1..0 # SKIP this user may not make a mount namespace: %s\n", strerror(errno));
	exit(EXIT_SUCCESS);
}

void sysfs_reset(void)
{
	static const char *const folders[] = { STATE_DIR, "/sys/bus", "/sys/bus/iio", DEVICES };

	assert_int_equal(cover_sysfs(), 0);
	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		assert_int_equal(mkdir(folders[i], 0755), 0);
}

static const char *device_path(char path[PATH_SIZE], int device, const char *attribute)
{
	snprintf(path, PATH_SIZE, DEVICES "/iio:device%d/%s", device, attribute);
	return path;
}

void sysfs_write(int device, const char *attribute, const char *value)
{
	char path[PATH_SIZE], line[64];
	snprintf(line, sizeof(line), "%s\n", value);
	assert_true(write_text(device_path(path, device, attribute), line));
}

long sysfs_read(int device, const char *attribute)
{
	char path[PATH_SIZE], *data;
	size_t size;
	assert_int_equal(file_read(device_path(path, device, attribute), 64, &data, &size), 0);
	long value = strtol(data, NULL, 10);
	free(data);
	return value;
}

void sysfs_add_dac(int device)
{
	static const char *const files[][2] = {
		{ "name", "ad5755" },
		{ "out_current0_scale", "0.000305175" },
		{ "out_current0_offset", "0" },
		{ "out_current0_powerdown", "1" },
		{ "out_current0_raw", "-1" },
		{ "out_current1_scale", "0.000244140" },
		{ "out_current1_offset", "16384" },
		{ "out_current1_powerdown", "1" },
		{ "out_current1_raw", "-1" },
		{ "out_voltage2_scale", "0.076293945" },
		{ "out_voltage2_raw", "-1" },
	};
	char path[PATH_SIZE];

	assert_int_equal(mkdir(device_path(path, device, ""), 0755), 0);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		sysfs_write(device, files[i][0], files[i][1]);
}

void sysfs_remove_dac(int device)
{
	char path[PATH_SIZE];
	assert_int_equal(rename(device_path(path, device, ""), "/sys/removed"), 0);
}

const struct conf *plant(const char *sections)
{
	static struct conf conf;
	struct report report = { 0 };
	struct text text = { 0 };

	text_add(&text,
	         "buses = { front = { device = \"/dev/null\"; }; };"
	         "channels = { basin = { bus = \"front\"; probe = \"insite-4000\"; measure = "
	         "\"do\"; }; };"
	         "%s",
	         sections);
	conf_parse(&conf, "test.conf", text.data, text.length, &report);
	conf_resolve(&conf, &report);
	assert_string_equal(text_string(&report.errors), "");
	report_clear(&report);
	text_clear(&text);
	return &conf;
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" is not in \"%s\"", part, text);
}
