/* A register map is a table of rows. It is read, written and documented from that table alone. */
#pragma once

#include "view.h"
#include "write_actions.h"

/* What a row tells about. It is repeated for as many of them as the map has room for. */
enum subject { UNIT, CHANNEL, RELAY, OUTPUT, LOOP, CLEANING, BUS, INPUT, SUBJECT_COUNT };

enum cell { BIT, UINT16, INT16, UINT32, FLOAT32, TEXT16, TEXT32 };

/* One repeat of a row. */
struct row_ref {
	const struct view *view;
	int slot;  /* which of the unit's channels, relays, outputs or loops, from 0 */
	int index; /* the same entry in the config */
	int word;  /* of a text */
	union {
		const struct channel_state *channel;
		const struct relay_state *relay;
		const struct output_state *output;
		const struct loop_state *loop;
		const struct cleaning_state *cleaning;
		const struct line_counters *bus;
		const struct input_state *input;
	};
};

/*
 * A channel that the unit lacks is read as a disabled one. For anything else that it lacks neither
 * function is called: the row reads NaN, which is 0 in an integer, and a write gets exception 04.
 */
typedef double read_fn(const struct row_ref *at);
typedef enum exception write_fn(const struct row_ref *at, double value,
                                struct write_actions *actions);

struct row {
	uint16_t address;
	uint16_t stride; /* from one repeat to the next */
	enum subject subject;
	enum cell cell;
	const char *name;
	read_fn *read;   /* NULL: it reads 0 */
	write_fn *write; /* NULL: read-only */
	const char *meaning;
	int min; /* of a write; both 0: any value */
	int max;
};

/* Addresses run from 0 to `size` - 1. Those that no row covers read 0. */
struct table {
	const struct row *rows;
	size_t row_count;
	unsigned size;
};

#define TABLE(rows, size)                                                                          \
	{                                                                                          \
		rows, ARRAY_SIZE(rows), size                                                       \
	}

enum table_kind { COILS, DISCRETE_INPUTS, INPUT_REGISTERS, HOLDING_REGISTERS, TABLE_COUNT };

#define SERVES(function) (UINT64_C(1) << (function))

struct register_map {
	const char *title;
	const char *line; /* how the analyzer's own port is set; may be NULL */
	uint64_t functions;
	int room[SUBJECT_COUNT];
	struct table tables[TABLE_COUNT];
	bool low_word_first; /* whatever the unit's word_order */

	/* Function 17: puts what follows the byte count, and returns its size. */
	size_t (*report_id)(const struct view *view, uint8_t *data);
	const char *report_id_meaning;
};

const struct register_map *map_get(enum map map);
bool map_serves(const struct register_map *map, uint8_t function);
int map_repeats(const struct register_map *map, const struct row *row);

/* How many addresses it takes. */
unsigned cell_width(enum cell cell);

/* "channel" */
extern const char *const subject_names[];

/* A run of addresses in one table, with a word for each; a bit is 0 or 1. */
#define WINDOW_MAX 125

struct window {
	enum table_kind table;
	unsigned first;
	unsigned count;
	uint16_t words[WINDOW_MAX];
};

/* Whether the addresses lie in the table. The two calls after it need that. */
bool map_covers(const struct view *view, const struct window *window);
void map_read(const struct view *view, struct window *window);
enum exception map_write(const struct view *view, const struct window *window,
                         struct write_actions *actions);
