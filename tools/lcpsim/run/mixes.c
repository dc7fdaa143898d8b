// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The thesis has two ways to class a program, both with a BDI cache of 2 MiB:
 *
 * By sensitivity (section 3.8.2), it has high compressibility (HC) if that cache's
 * effective capacity is above 1.5, and high sensitivity (HS) if a plain cache of
 * 2 MiB gives it over 10% more IPC than one of 512 KiB.
 *
 * By sizes (section 4.6.2), it is heterogeneous if more than two block sizes each
 * have over a tenth as many accesses as the commonest.
 *
 * Each pair of classes then gets its own mixes, with half of the cores from either.
 */
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "common/cli.h"
#include "mixes.h"
#include "model/config/config.h"

#define HIGH_COMPRESSIBILITY	1.5
#define HIGH_SENSITIVITY	1.1
#define PEAK_SHARE		0.1
#define MOST_HOMOGENEOUS_PEAKS	2

#define MAX_CLASSES		4
/* Draws for each mix wanted, after which a pair is taken to have no more to give */
#define ATTEMPTS		20

enum probe { PROBE_BDI, PROBE_SMALL, PROBE_LARGE, NR_PROBES };

/* Each is the baseline with another LLC. */
static const struct {
	const char *name, *size, *codec;
} probes[NR_PROBES] = {
	[PROBE_BDI] = { "a BDI cache of 2M", "2M", "bdi" },
	[PROBE_SMALL] = { "a plain cache of 512K", "512K", "none" },
	[PROBE_LARGE] = { "a plain cache of 2M", "2M", "none" },
};

static const struct {
	const char *name;
	unsigned int nr_probes;
	const char *classes[MAX_CLASSES];
} schemes[] = {
	[BY_SENSITIVITY] = { "sensitivity", NR_PROBES, { "LCLS", "HCLS", "LCHS", "HCHS" } },
	[BY_SIZES] = { "sizes", 1, { "Homo", "Hetero" } },
	[BY_NONE] = { "none", 0, { "" } },
};

struct drawing {
	const struct mix_request *request;
	const struct experiment *all;
	json_t *found;
	uint8_t class_of[MAX_SUITE_TRACES];
	uint64_t draws;
};

const char *mix_classes_name(unsigned int by)
{
	return by < ARRAY_SIZE(schemes) ? schemes[by].name : NULL;
}

/* NAN if the trace does not support it */
static double figure(const struct report *report, enum probe probe, const char *key)
{
	json_t *row = rows_get(&report->designs, probe);
	double number = report_number(row, key);

	json_decref(row);
	return number;
}

static unsigned int count_peaks(const struct report *report)
{
	json_t *row = rows_get(&report->designs, PROBE_BDI);
	double accesses[LCP_MAX_LINE_SIZE + 1], most = 0;
	unsigned int peaks = 0, size;
	char bin[8];

	for (size = 0; size < ARRAY_SIZE(accesses); size++) {
		snprintf(bin, sizeof(bin), "%u", size);
		accesses[size] =
			json_number_value(json_object_get(report_find(row, "llc.block_sizes"), bin)) +
			json_number_value(json_object_get(report_find(row, "llc.hits_by_size"), bin));
		most = fmax(most, accesses[size]);
	}
	for (size = 0; size < ARRAY_SIZE(accesses); size++)
		peaks += accesses[size] > PEAK_SHARE * most;
	json_decref(row);
	return peaks;
}

/* Returns the class, and adds the figures that gave it to @found. -1 if there are none. */
static int find_class(unsigned int by, const struct report *report, json_t *found)
{
	double capacity = figure(report, PROBE_BDI, "llc.effective_capacity"), sensitivity;

	if (isnan(figure(report, PROBE_BDI, "llc.compression_ratio")))
		return -1;
	if (by == BY_SIZES) {
		unsigned int peaks = count_peaks(report);

		json_object_set_new(found, "peaks", json_integer(peaks));
		return peaks > MOST_HOMOGENEOUS_PEAKS;
	}
	sensitivity = figure(report, PROBE_LARGE, "system.ipc") /
		      figure(report, PROBE_SMALL, "system.ipc");
	if (isnan(sensitivity))
		return -1;
	json_object_set_new(found, "compressibility", report_real(capacity));
	json_object_set_new(found, "sensitivity", report_real(sensitivity));
	return (capacity > HIGH_COMPRESSIBILITY) + 2 * (sensitivity > HIGH_SENSITIVITY);
}

static int take_probes(void *context, const struct workload *workload, struct report *report)
{
	struct drawing *drawing = context;
	unsigned int by = drawing->request->by, trace = workload->traces[0];
	json_t *found = json_object();
	int class = find_class(by, report, found);

	json_array_append_new(drawing->found, found);
	if (class < 0)
		return cli_fail("%s: a class by %s needs data%s and accesses to the LLC; --by none mixes any traces",
				drawing->all->paths[trace], schemes[by].name,
				by == BY_SENSITIVITY ? ", instruction counts" : "");
	json_object_set_new(found, "class", json_string(schemes[by].classes[class]));
	drawing->class_of[trace] = class;
	return EXIT_SUCCESS;
}

static int add_probe(struct experiment *experiment, struct layers *layers, enum probe probe)
{
	struct lcp_config *config;
	int status = spec_build(NULL, layers, NULL, &config);

	if (status)
		return status;
	lcp_config_set(config, "llc.size", probes[probe].size, NULL);
	lcp_config_set(config, "llc.codec", probes[probe].codec, NULL);
	lcp_config_set(config, "llc.policy", "lru", NULL);
	lcp_config_set(config, "link.codec", "none", NULL);
	return experiment_add(experiment, probes[probe].name, config);
}

static int classify(struct drawing *drawing, struct run *run)
{
	unsigned int nr_probes = schemes[drawing->request->by].nr_probes, trace, probe;
	struct experiment *experiment;
	int status = EXIT_SUCCESS;
	struct batch batch;

	batch_start(&batch, drawing->all, nr_probes, drawing->all->nr_traces, take_probes, drawing);
	for (trace = 0; !status && nr_probes && trace < drawing->all->nr_traces; trace++) {
		status = batch_add(&batch, &(struct workload){ .cores = 1, .traces = { trace } },
				   &experiment);
		for (probe = 0; !status && probe < nr_probes; probe++)
			status = add_probe(experiment, &run->layers, probe);
	}
	return batch_finish(&batch, status);
}

/* The same on every machine */
static unsigned int random_below(struct drawing *drawing, unsigned int bound)
{
	uint64_t draw = htole64(drawing->draws++);

	return XXH3_64bits_withSeed(&draw, sizeof(draw), drawing->request->seed) % bound;
}

static int compare_traces(const void *one, const void *other)
{
	return *(const uint16_t *)one - *(const uint16_t *)other;
}

/* No trace is drawn again until its whole class has been. False if the class is empty. */
static bool draw_traces(struct drawing *drawing, unsigned int class, uint16_t *traces,
			unsigned int count)
{
	unsigned int members = 0, left = 0, i;
	uint16_t pool[MAX_SUITE_TRACES];

	for (i = 0; i < drawing->all->nr_traces; i++) {
		if (drawing->class_of[i] == class)
			pool[members++] = i;
	}
	for (i = 0; members && i < count; i++) {
		unsigned int place;

		left = left ?: members;
		place = random_below(drawing, left--);
		traces[i] = pool[place];
		pool[place] = pool[left];
		pool[left] = traces[i];
	}
	qsort(traces, i, sizeof(*traces), compare_traces);
	return members;
}

static bool draw_mix(struct drawing *drawing, unsigned int first, unsigned int second,
		     struct workload *mix)
{
	const char *const *names = schemes[drawing->request->by].classes;
	unsigned int cores = drawing->request->cores;
	unsigned int of_first = first == second ? cores : cores - cores / 2;

	*mix = (struct workload){ .cores = cores };
	if (*names[first])
		snprintf(mix->class, sizeof(mix->class), "%s-%s", names[first], names[second]);
	return draw_traces(drawing, first, mix->traces, of_first) &&
	       draw_traces(drawing, second, mix->traces + of_first, cores - of_first);
}

/* Returns how many there are. They all differ. */
static size_t draw_pair(struct drawing *drawing, unsigned int first, unsigned int second,
			struct workload *mixes)
{
	size_t wanted = drawing->request->count, count = 0, attempt, i;

	for (attempt = 0; count < wanted && attempt < ATTEMPTS * wanted; attempt++) {
		if (!draw_mix(drawing, first, second, &mixes[count]))
			break;
		for (i = 0; memcmp(mixes[i].traces, mixes[count].traces, sizeof(mixes->traces)) != 0;)
			i++;
		count += i == count;
	}
	return count;
}

int mixes_draw(const struct mix_request *request, struct run *run, json_t *found,
	       struct workload *workloads, size_t *count)
{
	struct drawing drawing = { .request = request, .all = &run->experiment, .found = found };
	const char *const *classes = schemes[request->by].classes;
	int status = classify(&drawing, run);
	unsigned int first, second;

	*count = 0;
	for (first = 0; !status && first < MAX_CLASSES; first++) {
		for (second = first; second < MAX_CLASSES && classes[second]; second++)
			*count += draw_pair(&drawing, first, second, workloads + *count);
	}
	return status;
}
