/* Whatever an EZO circuit may say. */
#include "sensor_line.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	play_device(&ezo_probe, FRAMING_RTU, &(struct input){ data, size });
	return 0;
}
