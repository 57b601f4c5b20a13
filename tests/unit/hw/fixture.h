/*
 * The real libiio, on files laid out as the kernel's drivers lay them out, in a mount namespace of
 * the test's own. GPIO chips cannot be imitated so: tests/board drives those.
 */
#pragma once

#include "../assertions.h"
#include "aquad/hw/hw.h"

#define UNWRITTEN (-1)

/* A folder that is empty at the start of each test. */
#define STATE_DIR "/sys/state"

/* main() starts with it. Where the kernel gives no namespace, it ends the program as skipped. */
void sysfs_isolate(void);

/* Each test starts with it. */
void sysfs_reset(void);

/* An AD5755, powered down: current0 is 0-20 mA, current1 is 4-20 mA, and voltage2 is 0-5 V. */
void sysfs_add_dac(int device);
void sysfs_remove_dac(int device);

void sysfs_write(int device, const char *attribute, const char *value);
long sysfs_read(int device, const char *attribute);

/* One oxygen channel, "basin", and these sections. It lasts until the next call. */
const struct conf *plant(const char *sections);

/* An entry of `outputs` that spans 0 to 10 mg/L. */
#define OUTPUT(name, keys)                                                                         \
	name " = { channel = \"basin\"; min = 0; max = 10; dac_bits = 16; " keys " };"
#define LOOP(keys) "outputs = {" OUTPUT("loop", keys) "};"

void assert_contains(const char *text, const char *part);
