/* Any file as a description. One that is taken must then run, on replies made of the same bytes. */
#include "../../src/sensors/description.h"
#include "sensor_line.h"

#define REPLY_BYTES 256

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct report report = { 0 };
	const struct probe *probe =
		description_load("probe", "probe.conf", (const char *)data, size, &report);

	require(!probe->driver == (report.error_count > 0));
	if (probe->driver) {
		require(probe->info.measures != 0 && probe->info.title[0]);
		play_device(probe, FRAMING_RTU, &(struct input){ data, 0 });
		play_device(probe, FRAMING_RTU,
		            &(struct input){ data, size < REPLY_BYTES ? size : REPLY_BYTES });
	}
	probe_unref(probe);
	report_clear(&report);
	return 0;
}
