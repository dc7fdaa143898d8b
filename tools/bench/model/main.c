// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * bench-model TRACE...: the model's speed and memory, on one core. The name
 * "random" stands for a worst case, in which nearly every access misses.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "format/bytes.h"
#include "lcp.h"

#define ROUNDS		3
#define BATCH		1024
#define RANDOM_EVENTS	(4 << 20)
#define RANDOM_BYTES	(64 << 20)

struct source {
	struct lcp_trace *trace;	/* NULL for "random" */
	u64 count, seed;
	struct lcp_event events[BATCH];
	u8 data[BATCH][8];
};

static struct lcp_error error;

static void require(bool success)
{
	if (success)
		return;
	fprintf(stderr, "bench-model: %s\n", error.message);
	exit(1);
}

static double cpu_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* One access in four stores a small number. */
static int next_batch(struct source *source, const struct lcp_event **events)
{
	unsigned int i;

	if (source->trace)
		return lcp_trace_read(source->trace, events, &error);
	for (i = 0; i < BATCH && source->count < RANDOM_EVENTS; i++) {
		bool store = ++source->count % 4 == 0;

		source->seed = source->seed * 6364136223846793005 + 1;
		lcp_put_le(source->data[i], source->seed >> 57, 8);
		source->events[i] = (struct lcp_event){
			(source->seed >> 24) % RANDOM_BYTES & -8, 3 * source->count,
			store ? source->data[i] : NULL, 8,
			store ? LCP_EVENT_STORE : LCP_EVENT_LOAD,
		};
	}
	*events = source->events;
	return i;
}

/* Only reads the trace if @results is NULL. Returns the seconds taken. */
static double replay(const char *path, const struct lcp_config *config,
		     struct lcp_results **results)
{
	static const struct lcp_trace_info program = { LCP_SOURCE_PROGRAM, true, true, "", "", 0 };
	const struct lcp_trace_info *info = &program;
	double start = cpu_seconds();
	struct source source = { 0 };
	const struct lcp_event *events;
	struct lcp_model *model;
	int count;

	if (strcmp(path, "random") != 0) {
		source.trace = lcp_trace_open(path, &error);
		require(source.trace);
		info = lcp_trace_info(source.trace);
	}
	model = lcp_model_new(config, &info, 1, &error);
	require(model);
	while ((count = next_batch(&source, &events)) > 0)
		require(!results || !lcp_model_feed(model, 0, events, count, &error));
	require(!count);
	if (results) {
		lcp_results_free(*results);
		*results = lcp_model_results(model, &error);
		require(*results);
	}
	lcp_model_free(model);
	lcp_trace_close(source.trace);
	return cpu_seconds() - start;
}

static double metric(const struct lcp_results *results, const char *key)
{
	return lcp_results_find(results, key)->real;
}

static void print_row(const char *path, const char *preset)
{
	struct lcp_config *config = lcp_config_new(&error);
	struct lcp_results *results = NULL;
	double best, reading, millions;
	struct rusage usage;
	int round;

	require(config && !lcp_config_set(config, "preset", preset, &error));
	/* Pages that are written so thinly would otherwise never be compressed. */
	if (!strcmp(path, "random"))
		require(!lcp_config_set(config, "memory.staging_pages", "256", &error));
	best = replay(path, config, &results);
	getrusage(RUSAGE_SELF, &usage);
	for (round = 1; round < ROUNDS; round++)
		best = fmin(best, replay(path, config, &results));
	reading = replay(path, config, NULL);
	millions = metric(results, "l1.accesses") / 1e6;
	printf("%-14s %-9s %8.1f %7.1f%% %7.1f%% %8.1f %8.1f %9.1f %8.1f\n", basename(path),
	       preset, millions, metric(results, "l1.misses") / millions / 1e4,
	       metric(results, "llc.misses") / millions / 1e4, millions / best,
	       millions / reading,
	       metric(results, "memory.peak_pages") / 256, usage.ru_maxrss / 1024.0);
	lcp_results_free(results);
	lcp_config_free(config);
}

/* Each row has a process of its own, so that its peak memory is its own. */
static bool run_row(const char *path, const char *preset)
{
	int status;
	pid_t pid;

	fflush(stdout);
	pid = fork();
	if (!pid) {
		print_row(path, preset);
		exit(0);
	}
	return pid > 0 && waitpid(pid, &status, 0) == pid && !status;
}

int main(int argc, char **argv)
{
	int i;

	printf("%24s %8s %17s %17s %18s\n", "", "accesses", "that miss", "million a second", "MiB");
	printf("%-14s %-9s %8s %8s %8s %8s %8s %9s %8s\n", "trace", "preset", "million", "L1",
	       "LLC", "replay", "reading", "footprint", "peak RSS");
	for (i = 1; i < argc; i++) {
		if (!run_row(argv[i], "baseline") || !run_row(argv[i], "full"))
			return 1;
	}
	return 0;
}
