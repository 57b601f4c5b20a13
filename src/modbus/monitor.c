#include "aquad/modbus/monitor.h"

#include <string.h>

#include "aquad/base/clock.h"

void monitor_trace(struct monitor *monitor, const char *line, bool sent, const uint8_t *bytes,
                   size_t size)
{
	if (monitor->trace_until_us == 0)
		return;

	int64_t now_us = clock_now_us();
	if (now_us > monitor->trace_until_us) {
		monitor->trace_until_us = 0;
		return;
	}

	struct traced_frame *frame = &monitor->trace[monitor->traced++ % TRACE_FRAMES];
	frame->at_us = now_us;
	copy_text(frame->line, sizeof(frame->line), line);
	frame->sent = sent;
	frame->size = size < TRACE_BYTES ? size : TRACE_BYTES;
	memcpy(frame->bytes, bytes, frame->size);
}
