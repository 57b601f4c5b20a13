/* One sensor's samples, made into a status and a reading that may be held. */
#pragma once

#include "aquad/core/analyzer.h"
#include "average.h"
#include "convert.h"
#include "frozen.h"

/* What a vote remembers from one step to the next. */
struct vote {
	bool split;          /* its sources disagree, and nobody knows which is right */
	uint32_t outvoted;   /* the sources that were apart from the others when last compared */
	int64_t apart_us;    /* since when any two have disagreed; or NEVER */
	int64_t turns_us;    /* when `split` changes, if nothing else does; or NEVER */
	int64_t gathered_us; /* when it stops waiting for sources that warm up or return; or NEVER
	                      */
	bool waits;          /* for the first sample of a source */
	enum do_unit unit;   /* of the values in its average */
};

struct channel {
	struct channel_state state;

	/* The sensor itself, whatever a hold lets through. */
	struct verdict verdict;
	struct measurement measurement; /* of the last sample; x is NaN where it gave none */
	double lent_c;                  /* another channel's temperature at that sample; or NaN */
	bool present;                   /* a sample has come since the start or the last outage */
	int failed_polls;
	int64_t heard_us;
	int64_t appeared_us;
	bool sample_was_held;
	struct frozen frozen;

	char reported_serial[SERIAL_SIZE]; /* the sample's own, where the settings may lend one */
	bool serial_is_shared;             /* with another connected sensor */
	bool drives;                       /* a relay, an output or a limit depends on it */
	uint32_t bus_channels;      /* the enabled ones on its bus, if it is enabled and has one */
	uint32_t device_channels;   /* those that one probe, board or ADC gives with it */
	enum measure first_measure; /* that it saw, while it drives and `measure` is not set */
	const struct calibration *page; /* in the analyzer's book; NULL for factory values */
	struct low_limit {
		double value; /* the lowest of its low set points and limits; NaN for none */
		char name[NAME_SIZE];
		bool on_a_vote; /* that it is a source of */
	} low_limit;
	double anoxic_reading; /* where a calibration's offset lifts that above 0; else NaN */
	bool is_blinded;       /* by that, to its low limit */

	struct average average;
	int64_t averaged_us;
	int64_t refresh_us;
	double temperature_c; /* of the last sample that was not held */
	bool reading_is_good; /* false from a fault until a live sample; a hold keeps it as it is */

	bool faulted; /* and no live reading since */

	struct vote vote;

	struct holds holds;
	bool unsaved;
	bool calibrating;       /* its own step is averaging, or being stored */
	bool in_bucket;         /* for that step */
	bool probe_calibrating; /* it, or another channel of its probe */
	bool cleaning;
	bool resting;            /* since a cleaning, it has not yet been live for long enough */
	int64_t released_us;     /* when the last hold ended */
	int64_t hidden_since_us; /* NEVER once the water has been seen again */
};

/* What a channel needs from the rest of the analyzer. */
struct channel_context {
	const struct calibration_book *book;
	const struct channel_state *lender; /* of its temperature; or NULL */
	int64_t now_us;
};

void channel_init(struct channel *channel, const struct channel_settings *settings, int64_t now_us);

/* Returns whether the channel had to start afresh. Call channel_reconsider() afterwards. */
bool channel_configure(struct channel *channel, const struct channel_settings *settings,
                       int64_t now_us);

/* Says what it has seen before, which counts only if it drives something. */
void channel_expect(struct channel *channel, enum measure first_measure, bool drives,
                    int64_t now_us);

/* Works the last sample out again, after a change of settings or of calibration. */
void channel_reconsider(struct channel *channel, const struct channel_context *context);

void channel_sample(struct channel *channel, const struct sample *sample,
                    const struct channel_context *context);
void channel_poll_failed(struct channel *channel, const char *cause);

/* Returns when it must run again. */
int64_t channel_step(struct channel *channel, int64_t now_us);

/* The two halves of that which a vote shares. */
void channel_set_verdict(struct channel *channel, struct verdict verdict);
void channel_publish_status(struct channel *channel);

/* Its device gives no reply. A board that answers for a sensor that is away is not silent. */
bool channel_is_silent(const struct channel *channel);

/* Its reading is older than a hold by hand or for calibration. */
bool channel_held_by_a_person(const struct channel_state *channel);

/* The water may be worse than it reads, and nothing is frozen: aerators run, and dosing is off. */
bool channel_may_mislead(const struct channel_state *channel);

/* The worst that applies. `checked`: a test, or the like, keeps it from its work. */
enum health channel_health(const struct channel_state *state, bool checked, bool past_rating,
                           bool trouble);

/* Sets the NE107 state, and the calibration reminder. */
void channel_assess(struct channel *channel, int64_t now_us, int64_t wall_s,
                    const struct setup_troubles *troubles, bool tested);

/* The reading or the temperature; NaN if there has been none. */
double channel_source(const struct channel_state *channel, enum source source);
