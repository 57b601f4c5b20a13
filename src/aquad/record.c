#include "record.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/base/log.h"
#include "aquad/hw/hw.h"

struct record_job {
	struct job job;
	char path[PATH_SIZE];
	struct text text;
	int result;
};

static void write_record(struct job *job)
{
	struct record_job *record = (struct record_job *)job;
	char *present;
	size_t size;

	file_read(record->path, record->text.length, &present, &size);
	if (record->text.failed)
		record->result = -ENOMEM;
	else if (!present || strcmp(present, text_string(&record->text)) != 0)
		record->result = file_replace(record->path, record->text.data, record->text.length);
	free(present);
}

static void written(struct job *job)
{
	struct record_job *record = (struct record_job *)job;

	if (record->result < 0)
		log_warning("Cannot write %s: %s. --safe-outputs then depends on the config file.",
		            record->path, strerror(-record->result));
	text_clear(&record->text);
	free(record);
}

void record_update(struct worker *worker, const struct conf *conf, const struct analyzer *analyzer)
{
	struct record_job *record = calloc(1, sizeof(*record));

	if (!record)
		return;
	record->job = (struct job){ write_record, written };
	path_join(record->path, conf->top.state_dir, HW_RECORD_NAME);
	hw_record(conf, analyzer, &record->text);
	worker_submit(worker, &record->job);
}

uint32_t record_aerators(const struct analyzer *analyzer)
{
	const struct loop_state *loop;
	uint32_t aerators = 0;

	for (int i = 0; (loop = analyzer_loop(analyzer, i)); i++)
		aerators |= (uint32_t)(loop->duty == DUTY_AERATOR) << i;
	return aerators;
}
