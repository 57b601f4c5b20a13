/* Reading the archive. */
#include "database.h"

/* NULL when the database cannot be opened. */
static sqlite3_stmt *start(struct archive *archive, enum statement which,
                           const struct selection *selection)
{
	const struct position *resume = &selection->resume;
	bool skips = which != SQL_EVENTS && resume->id != 0;
	sqlite3_stmt *statement;

	if (!database_open(archive))
		return NULL;

	/* Binding more than a statement takes does no harm. */
	statement = archive->statements[which];
	sqlite3_bind_int64(statement, 1, skips ? resume->wall_ms : selection->from_ms);
	sqlite3_bind_int64(statement, 2, selection->to_ms);
	sqlite3_bind_int64(statement, 3, resume->wall_ms);
	sqlite3_bind_int64(statement, 4, resume->id);
	sqlite3_bind_text(statement, 5, selection->subject, -1, SQLITE_STATIC);
	sqlite3_bind_text(statement, 6, selection->kind, -1, SQLITE_STATIC);
	return statement;
}

static struct position column_position(sqlite3_stmt *statement)
{
	return (struct position){ sqlite3_column_int64(statement, 0),
		                  sqlite3_column_int64(statement, 1) };
}

static struct quantity column_quantity(sqlite3_stmt *statement, int first)
{
	struct quantity quantity;

	copy_text(quantity.measure, sizeof(quantity.measure), column_text(statement, first));
	copy_text(quantity.unit, sizeof(quantity.unit), column_text(statement, first + 1));
	return quantity;
}

static struct spread column_spread(sqlite3_stmt *statement, int first)
{
	return (struct spread){
		.count = sqlite3_column_int(statement, first),
		.min = sqlite3_column_double(statement, first + 1),
		.max = sqlite3_column_double(statement, first + 2),
		.sum = sqlite3_column_double(statement, first + 3),
	};
}

/* Where one channel lies in the rows being read. */
struct lens {
	const char *channel;
	int64_t layout_id;
	struct layout layout;
	int index;
	struct quantity quantity;
};

static int decode_sample(struct archive *archive, sqlite3_stmt *statement, struct lens *lens,
                         struct sample_record *sample)
{
	int64_t layout_id = sqlite3_column_int64(statement, 2);
	const uint8_t *points = sqlite3_column_blob(statement, 4);
	int count = sqlite3_column_bytes(statement, 4) / PACKED_POINT_SIZE;

	if (layout_id != lens->layout_id) {
		int code = database_layout(archive, layout_id, &lens->layout);

		if (code != SQLITE_OK)
			return code;
		lens->layout_id = layout_id;
		lens->index = layout_find(&lens->layout, lens->channel, &lens->quantity);
	}
	*sample = (struct sample_record){
		.position = column_position(statement),
		.interval_ms = lens->layout.interval_ms,
		.relays = lens->layout.relays,
		.relays_on = (uint32_t)sqlite3_column_int64(statement, 3),
	};
	if (lens->index == NONE)
		return SQLITE_OK;
	sample->quantity = &lens->quantity;
	if (lens->index >= count ||
	    !point_unpack(points + (ptrdiff_t)lens->index * PACKED_POINT_SIZE, &sample->point))
		return SQLITE_CORRUPT;
	return SQLITE_OK;
}

bool archive_read_samples(struct archive *archive, const struct selection *selection,
                          sample_fn *visit, void *userdata)
{
	sqlite3_stmt *statement = start(archive, SQL_SAMPLES, selection);
	struct lens lens = { .channel = selection->subject, .index = NONE };
	int code;

	if (!statement)
		return false;
	while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
		struct sample_record sample;

		code = decode_sample(archive, statement, &lens, &sample);
		if (code != SQLITE_OK || !visit(&sample, userdata))
			break;
	}
	return database_finish(archive, statement, code);
}

bool archive_read_hours(struct archive *archive, const struct selection *selection, hour_fn *visit,
                        void *userdata)
{
	sqlite3_stmt *statement = start(archive, SQL_HOURS, selection);
	int code;

	if (!statement)
		return false;
	while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
		struct hour_record hour = {
			.position = column_position(statement),
			.quantity = column_quantity(statement, 2),
			.summary.samples = sqlite3_column_int(statement, 4),
			.summary.held = sqlite3_column_int(statement, 5),
			.summary.faulted = sqlite3_column_int(statement, 6),
			.summary.value = column_spread(statement, 7),
			.summary.temperature_c = column_spread(statement, 11),
		};

		if (!visit(&hour, userdata))
			break;
	}
	return database_finish(archive, statement, code);
}

bool archive_read_events(struct archive *archive, const struct selection *selection,
                         event_record_fn *visit, void *userdata)
{
	sqlite3_stmt *statement = start(archive, SQL_EVENTS, selection);
	int code;

	if (!statement)
		return false;
	while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
		struct event_record event = {
			.position = column_position(statement),
			.kind = column_text(statement, 2),
			.subject = column_text(statement, 3),
			.text = column_text(statement, 4),
		};

		if (!visit(&event, userdata))
			break;
	}
	return database_finish(archive, statement, code);
}

bool archive_survey(struct archive *archive, const struct selection *selection,
                    struct survey *survey)
{
	sqlite3_stmt *statement = start(archive, SQL_LATEST_QUANTITY, selection);
	int code;

	if (!statement)
		return false;
	code = sqlite3_step(statement);
	*survey = (struct survey){ .known = code == SQLITE_ROW };
	if (survey->known)
		survey->latest = column_quantity(statement, 0);
	if (!database_finish(archive, statement, code))
		return false;

	statement = start(archive, SQL_ANY_PRUNED, selection);
	code = sqlite3_step(statement);
	survey->pruned = code == SQLITE_ROW;
	return database_finish(archive, statement, code);
}
