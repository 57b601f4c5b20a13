#include "chip.h"

#include <stdlib.h>
#include <string.h>

#include "adc.h"
#include "aquad/base/clock.h"
#include "aquad/base/worker.h"
#include "w1.h"

/* The slowest ADC takes 333 ms. A DS18B20 takes 750, and may wait for others on its wire. */
#define ADC_TIMEOUT_US (2 * US_PER_S)
#define W1_TIMEOUT_US (4 * US_PER_S)

#define MOST_REST_FACTOR 10
#define LONGEST_REST_US (5 * US_PER_S)

struct chip_input {
	int channel;
	char iio[HARDWARE_NAME_SIZE]; /* empty on 1-Wire */
	enum measure measure;
	struct analog_circuit circuit;
	int64_t poll_us;

	int64_t due_us;
	bool has_range;
	struct adc_range range; /* at its last read */
};

/* The thread's while a read is under way, and the loop's otherwise. */
struct chip_job {
	struct job job;
	struct chip *owner;
	struct chip_input input;
	struct adc adc;

	bool succeeded;
	struct refusal why;
	int64_t code;
	struct w1_reading w1;
};

struct chip {
	const struct sensors_host *host;
	bool is_w1;
	char name[HARDWARE_NAME_SIZE]; /* an ADC's device, or a thermometer's id */
	struct worker *worker;
	sd_event_source *timer;
	int input_count;
	struct chip_input inputs[MAX_ENTRIES];
	int64_t reading_since_us; /* NEVER between reads */
	int failures;             /* in a row */
	int64_t rests_until_us;
	struct chip_job job;
};

static void name_chip(const struct conf_channel *channel, char name[HARDWARE_NAME_SIZE])
{
	if (channel->circuit.kind == CIRCUIT_W1)
		copy_text(name, HARDWARE_NAME_SIZE, channel->core.serial);
	else
		adc_split(channel->iio, name);
}

static const char *iio_of(const struct conf_channel *channel)
{
	return channel->circuit.kind == CIRCUIT_W1 ? "" : channel->iio;
}

static int find_input(const struct chip *chip, const char *iio)
{
	for (int i = 0; i < chip->input_count; i++)
		if (strcmp(chip->inputs[i].iio, iio) == 0)
			return i;
	return NONE;
}

static bool is_reading(const struct chip *chip)
{
	return chip->reading_since_us != NEVER;
}

static int64_t timeout_us(const struct chip *chip)
{
	return chip->is_w1 ? W1_TIMEOUT_US : ADC_TIMEOUT_US;
}

static void read_adc_on_thread(struct job *work)
{
	struct chip_job *job = (struct chip_job *)work;
	const struct iio_channel *input = adc_find(&job->adc, job->input.iio, &job->why);

	job->succeeded = input && adc_read_code(input, &job->code, &job->why) &&
	                 adc_read_range(&job->adc, input, job->input.circuit.adc_bits,
	                                &job->input.range, &job->why);
}

static void read_w1_on_thread(struct job *work)
{
	struct chip_job *job = (struct chip_job *)work;

	job->succeeded = w1_read(job->owner->name, &job->w1, &job->why);
}

static void fail_input(const struct chip *chip, const struct chip_input *input, const char *cause)
{
	chip->host->failed(chip->host->userdata, input->channel, cause);
}

static void hand_on(const struct chip *chip, struct chip_input *input)
{
	const struct chip_job *job = &chip->job;

	if (!job->succeeded) {
		fail_input(chip, input, job->why.text);
		return;
	}
	input->has_range = !chip->is_w1;
	input->range = job->input.range;

	struct sample sample = chip->is_w1 ? ds18b20_sample(job->w1.id, job->w1.millidegrees)
	                                   : circuit_sample(&input->circuit, input->measure,
	                                                    &input->range, job->code);
	chip->host->sampled(chip->host->userdata, input->channel, &sample);
}

/* NONE without inputs. */
static int next_input(const struct chip *chip)
{
	int next = NONE;

	for (int i = 0; i < chip->input_count; i++)
		if (next == NONE || chip->inputs[i].due_us < chip->inputs[next].due_us)
			next = i;
	return next;
}

/* Wakes for the next input that is due: to read it, or to fail it if the chip is stuck. */
static void arm(const struct chip *chip)
{
	int next = next_input(chip);
	int64_t ready_us =
		is_reading(chip) ? chip->reading_since_us + timeout_us(chip) : chip->rests_until_us;

	timer_arm(chip->timer, next == NONE ? NEVER : latest(chip->inputs[next].due_us, ready_us));
}

/* A dead AM335x spins through each read, and must not have a BeagleBone's only core. */
static void rest(struct chip *chip, int64_t took_us, int64_t now_us)
{
	if (chip->job.succeeded)
		chip->failures = 0;
	else if (chip->failures < MOST_REST_FACTOR)
		chip->failures++;
	chip->rests_until_us = now_us + earliest(chip->failures * took_us, LONGEST_REST_US);
}

/* The config may have changed meanwhile, so the input is looked up anew. */
static void read_done(struct job *work)
{
	struct chip_job *job = (struct chip_job *)work;
	struct chip *chip = job->owner;
	int64_t now_us = clock_now_us();
	int64_t took_us = now_us - chip->reading_since_us;
	int index = find_input(chip, job->input.iio);

	chip->reading_since_us = NEVER;
	rest(chip, took_us, now_us);
	/* Nobody knows how old a late value is. */
	if (index != NONE && (took_us < timeout_us(chip) || !job->succeeded))
		hand_on(chip, &chip->inputs[index]);
	arm(chip);
}

static void start_read(struct chip *chip, const struct chip_input *input, int64_t now_us)
{
	chip->job.job =
		(struct job){ chip->is_w1 ? read_w1_on_thread : read_adc_on_thread, read_done };
	chip->job.input = *input;
	chip->reading_since_us = now_us;
	worker_submit(chip->worker, &chip->job.job);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct chip *chip = userdata;
	struct chip_input *input = &chip->inputs[next_input(chip)];
	int64_t now_us = clock_now_us();

	/* Polls that were missed are not made up for. */
	input->due_us += input->poll_us;
	if (input->due_us < now_us)
		input->due_us = now_us + input->poll_us;

	if (is_reading(chip))
		fail_input(chip, input,
		           chip->is_w1 ? "the thermometer does not answer; check its wires"
		                       : "the ADC does not answer; check its wires and supply");
	else
		start_read(chip, input, now_us);
	arm(chip);
	return 0;
}

struct chip *chip_new(const struct sample_source *source, const struct conf_channel *channel)
{
	struct chip *chip = calloc(1, sizeof(*chip));

	if (!chip)
		return NULL;
	chip->host = source->host;
	chip->is_w1 = channel->circuit.kind == CIRCUIT_W1;
	name_chip(channel, chip->name);
	chip->reading_since_us = NEVER;
	chip->job.owner = chip;
	chip->worker = worker_new(source->event_loop);
	if (chip->worker && timer_new(source->event_loop, on_timer, chip, &chip->timer) >= 0)
		return chip;
	chip_free(chip);
	return NULL;
}

void chip_free(struct chip *chip)
{
	chip->timer = sd_event_source_disable_unref(chip->timer);
	if (is_reading(chip)) {
		worker_abandon(chip->worker);
		return;
	}
	worker_free(chip->worker);
	adc_close(&chip->job.adc);
	free(chip);
}

bool chip_serves(const struct chip *chip, const struct conf_channel *channel)
{
	char name[HARDWARE_NAME_SIZE];

	name_chip(channel, name);
	return channel->core.enabled && channel->circuit.kind != CIRCUIT_NONE &&
	       chip->is_w1 == (channel->circuit.kind == CIRCUIT_W1) &&
	       strcmp(chip->name, name) == 0;
}

static struct chip_input bind_input(const struct chip *chip, const struct conf *conf, int index)
{
	const struct conf_channel *channel = &conf->channels[index];
	int known = find_input(chip, iio_of(channel));
	struct chip_input input = known == NONE ? (struct chip_input){ 0 } : chip->inputs[known];

	if (input.poll_us != channel->core.poll_us)
		input.due_us = clock_now_us();
	input.channel = index;
	copy_text(input.iio, sizeof(input.iio), iio_of(channel));
	input.measure = channel->core.measure;
	input.circuit = channel->circuit;
	input.poll_us = channel->core.poll_us;
	return input;
}

void chip_configure(struct chip *chip, const struct conf *conf)
{
	struct chip_input inputs[MAX_ENTRIES];
	int count = 0;

	for (int i = 0; i < conf->channel_count; i++)
		if (chip_serves(chip, &conf->channels[i]))
			inputs[count++] = bind_input(chip, conf, i);
	memcpy(chip->inputs, inputs, (size_t)count * sizeof(inputs[0]));
	chip->input_count = count;
	arm(chip);
}

bool chip_is_unused(const struct chip *chip)
{
	return chip->input_count == 0 && !is_reading(chip);
}

bool chip_suits(const struct chip *chip, const struct conf_channel *channel, struct refusal *why)
{
	int index = find_input(chip, iio_of(channel));

	if (index == NONE || !chip->inputs[index].has_range)
		return true;

	/* One that is wrong already must not keep other settings from being changed. */
	const struct chip_input *input = &chip->inputs[index];
	return !circuit_fits(&input->circuit, &input->range, why) ||
	       circuit_fits(&channel->circuit, &input->range, why);
}
