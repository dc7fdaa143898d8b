// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A line an interval, in vmstat's manner.
 */
#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/progress.h"
#include "common/units.h"
#include "format/port.h"
#include "lcpctl/quantity.h"
#include "stats.h"

#define ROW		"%10s %10s %8s %10s %11s %11s %9s\n"
#define ROWS_A_HEADING	20
#define MIN_INTERVAL	0.01

struct sample {
	json_t *counters;
	double seconds;
};

static struct sample take_sample(const struct device *device)
{
	struct sample sample = { .counters = device_read_counters(device, "stats") };

	sample.seconds = seconds_now();
	return sample;
}

static json_int_t value(const struct sample *sample, const char *key)
{
	return json_integer_value(json_object_get(sample->counters, key));
}

/* A reset in between has started the counter again from zero. */
static json_int_t growth(const struct sample *old, const struct sample *new,
			 const char *key)
{
	json_int_t before = value(old, key), after = value(new, key);

	return after < before ? after : after - before;
}

static void print_row(const struct sample *old, const struct sample *new)
{
	double seconds = new->seconds - old->seconds;
	char capacity[24];

	snprintf(capacity, sizeof(capacity), "%.2f",
		 value(new, "capacity_x1000") / 1000.0);
	printf(ROW, human_bytes(value(new, "pages") * LCP_PAGE_SIZE).text,
	       human_bytes(value(new, "ram_bytes")).text, capacity,
	       human_bytes(value(new, "disk_pages") * LCP_PAGE_SIZE).text,
	       human_count(llround(growth(old, new, "page_loads") / seconds)).text,
	       human_count(llround(growth(old, new, "page_stores") / seconds)).text,
	       human_count(growth(old, new, "failed_reads") +
			   growth(old, new, "failed_writes")).text);
}

static void print_json_line(const struct device *device,
			    const struct sample *sample, double start)
{
	json_t *json = json_pack("{ss sf}", "device", device->name,
				 "seconds", sample->seconds - start);

	json_object_update(json, sample->counters);
	json_dumpf(json, stdout, JSON_COMPACT | JSON_REAL_PRECISION(10));
	json_decref(json);
	putchar('\n');
}

int repetition_take_option(struct repetition *repetition, int option)
{
	if (option == '?')
		return cli_bad_option();
	if (option == 'i' && (!parse_decimal(optarg, &repetition->interval) ||
			      repetition->interval < MIN_INTERVAL))
		return cli_usage("--interval: '%s' is not a number of seconds from %g up", optarg,
				 MIN_INTERVAL);
	if (option == 'c' && (!parse_count(optarg, &repetition->count) || !repetition->count))
		return cli_usage("--count: '%s' is not a whole number from 1 up", optarg);
	return EXIT_SUCCESS;
}

void repetition_wait(const struct repetition *repetition)
{
	const struct timespec pause = { repetition->interval, fmod(repetition->interval, 1) * 1e9 };

	nanosleep(&pause, NULL);
}

int watch_device(const struct device *device, const struct repetition *repetition, bool as_json)
{
	struct sample old, new = take_sample(device);
	double start = new.seconds;
	uint64_t row, count = repetition->count;

	for (row = 0; new.counters && (!count || row < count); row++) {
		if (!as_json && (!row || (row % ROWS_A_HEADING == 0 &&
					  isatty(STDOUT_FILENO))))
			printf(ROW, "DATA", "RAM", "CAPACITY", "ON-DISK",
			       "LOADS/S", "STORES/S", "FAILURES");
		/* cli_main() reports the error. */
		if (fflush(stdout))
			break;
		repetition_wait(repetition);
		old = new;
		new = take_sample(device);
		if (new.counters && as_json)
			print_json_line(device, &new, start);
		else if (new.counters)
			print_row(&old, &new);
		json_decref(old.counters);
	}
	if (!new.counters)
		return EXIT_FAILURE;
	json_decref(new.counters);
	return EXIT_SUCCESS;
}
