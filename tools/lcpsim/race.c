// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Each round takes every contender in turn through all the pages, in laps.
 * A lap's time is its best of any round, which leaves out interruptions
 * without letting a branch predictor learn the pages by heart.
 */
#include <stdlib.h>
#include <time.h>

#include "common/cli.h"
#include "pages.h"
#include "race.h"

/* Long beside a reading of the clock, and short beside a time slice */
#define LAP_PAGES	16
#define LINE_LAP_PAGES	128

/* zsmalloc's handle, class spacing and largest shared class, and a slot */
#define POOL_HEADER	8
#define POOL_STEP	16
#define POOL_HUGE	3264
#define POOL_SLOT	16

#define NO_MEMORY	"out of memory: try a smaller --sample"

struct stored {
	struct lcp_desc desc;
	const u8 *object;
};

struct runner {
	struct contender contender;
	struct stored *stored;
	u8 *objects;
	/* If the pages share: those to load, by number, and those of this round's stores */
	struct lcp_page_set *set, *fresh;
	u32 *compressed;	/* page numbers */
	u64 (*best_laps)[NR_RACE_EVENTS];
};

struct track {
	u8 buffer[CONTENDER_BUFFER] __attribute__((aligned(64)));
	struct race *race;
	bool out_of_memory;
	struct runner runners[NR_CONTENDERS];
};

static u64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static unsigned int pool_bytes(unsigned int size)
{
	size = DIV_ROUND_UP(size + POOL_HEADER, POOL_STEP) * POOL_STEP;
	return POOL_SLOT + (size > POOL_HUGE ? LCP_PAGE_SIZE : size);
}

static bool load(struct track *track, const struct runner *runner, size_t page)
{
	const struct stored *stored = &runner->stored[page];

	if (runner->set)
		return !lcp_page_set_read(runner->set, page, 0, LCP_PAGE_LINES, track->buffer);
	return contender_load(&runner->contender, &stored->desc, stored->object, track->buffer);
}

static void load_line(struct track *track, const struct runner *runner, size_t page)
{
	const struct stored *stored = &runner->stored[page];
	unsigned int line = (u32)(page * 0x9e3779b1) >> 26;	/* a multiplicative hash */

	if (runner->set)
		lcp_page_set_read(runner->set, page, line, 1, track->buffer);
	else
		lcp_page_read_lines(&runner->contender.coder, &stored->desc, stored->object, line,
				    1, track->buffer);
}

static bool keep(struct runner *runner, const u8 *page, struct stored *stored,
		 struct race_result *result)
{
	struct lcp_set_page added = { .object = runner->objects + result->bytes };
	unsigned int size;

	if (!runner->set) {
		contender_store(&runner->contender, page, &added.desc,
				runner->objects + result->bytes);
	} else if (lcp_page_set_add(runner->set, page, &added)) {
		cli_fail(NO_MEMORY);
		return false;
	}
	*stored = (struct stored){ added.desc, added.object };
	size = added.identical ? 0 : added.desc.size;
	result->bytes += size;
	result->pool_bytes += size ? pool_bytes(size) : POOL_SLOT;
	return true;
}

/* Stores every page for the loads to come, and checks that each comes back. */
static bool warm_up(struct track *track, struct runner *runner,
		    struct race_result *result)
{
	for (size_t i = 0; i < track->race->nr_pages; i++) {
		const u8 *page = track->race->pages + i * LCP_PAGE_SIZE;
		struct stored *stored = &runner->stored[i];

		if (!keep(runner, page, stored, result))
			return false;
		if (stored->desc.size < LCP_PAGE_SIZE)
			runner->compressed[result->compressed_pages++] = i;
		if (!load(track, runner, i) ||
		    memcmp(track->buffer, page, LCP_PAGE_SIZE) != 0) {
			cli_fail("%s did not give back a page that it stored",
				 contender_name(runner->contender.id));
			return false;
		}
	}
	if (runner->set) {
		result->bytes += lcp_page_set_usage(runner->set).index_bytes;
		result->pool_bytes += lcp_page_set_usage(runner->set).index_bytes;
	}
	return true;
}

static bool enter(struct track *track, unsigned int id)
{
	struct runner *runner = &track->runners[id];
	size_t pages = track->race->nr_pages;

	if (!contender_open(&runner->contender, id, track->race->simd) ||
	    (!track->race->alone && !renew_page_set(&runner->set, &runner->contender.coder)))
		return false;
	runner->stored = calloc(pages, sizeof(*runner->stored));
	runner->objects = malloc(pages * LCP_PAGE_SIZE + CONTENDER_BUFFER);
	runner->compressed = calloc(pages, sizeof(*runner->compressed));
	runner->best_laps = calloc(DIV_ROUND_UP(pages, LAP_PAGES),
				   sizeof(*runner->best_laps));
	if (runner->stored && runner->objects && runner->compressed &&
	    runner->best_laps)
		return warm_up(track, runner, &track->race->results[id]);
	cli_fail(NO_MEMORY);
	return false;
}

static void leave(struct runner *runner)
{
	lcp_page_set_free(runner->set);
	lcp_page_set_free(runner->fresh);
	contender_close(&runner->contender);
	free(runner->stored);
	free(runner->objects);
	free(runner->compressed);
	free(runner->best_laps);
}

static void step(struct track *track, const struct runner *runner,
		 enum race_event event, size_t i)
{
	const u8 *page = track->race->pages + i * LCP_PAGE_SIZE;
	struct lcp_set_page added;

	switch (event) {
	case RACE_STORE:
		if (!runner->fresh)
			contender_store(&runner->contender, page, &added.desc, track->buffer);
		else if (lcp_page_set_add(runner->fresh, page, &added))
			track->out_of_memory = true;
		break;
	case RACE_LOAD:
		load(track, runner, i);
		break;
	case RACE_LINE:
	case RACE_COLD_LINE:
		load_line(track, runner, i);
		break;
	case RACE_LOAD_COMPRESSED:
		load(track, runner, runner->compressed[i]);
		break;
	default:
		load(track, &track->runners[CONTENDER_LZ4],
		     runner->compressed[i]);
	}
}

/* Brings objects into the cache without teaching the branch predictor. */
static void touch(const struct runner *runner, size_t first, size_t end)
{
	for (const struct stored *stored = runner->stored + first; first < end; first++, stored++) {
		const volatile u8 *object = stored->object;

		for (size_t at = 0; at < stored->desc.size; at += LCP_LINE_SIZE)
			(void)object[at];
		(void)object[stored->desc.size - 1];
	}
}

static void run_event(struct track *track, unsigned int id,
		      enum race_event event)
{
	struct race_result *result = &track->race->results[id];
	size_t pages = event < RACE_LOAD_COMPRESSED ? track->race->nr_pages :
						      result->compressed_pages;
	struct runner *runner = &track->runners[id];
	size_t lap = event == RACE_LINE || event == RACE_COLD_LINE ?
		     LINE_LAP_PAGES : LAP_PAGES;
	u64 total = 0;

	if (event == RACE_STORE && runner->set &&
	    !renew_page_set(&runner->fresh, &runner->contender.coder))
		track->out_of_memory = true;
	for (size_t first = 0; first < pages; first += lap) {
		u64 *best = &runner->best_laps[first / lap][event];
		size_t end = first + lap < pages ? first + lap : pages;
		u64 time;

		if (event == RACE_LINE)
			touch(runner, first, end);
		time = now_ns();
		for (size_t i = first; i < end; i++)
			step(track, runner, event, i);
		time = now_ns() - time;
		if (!*best || time < *best)
			*best = time;
		total += *best;
	}
	result->ns[event] = pages ? (double)total / pages : 0;
}

static void run_round(struct track *track)
{
	for (unsigned int event = 0; event < NR_RACE_EVENTS; event++) {
		unsigned int end = event <= RACE_LOAD ? NR_CONTENDERS :
							LCP_NR_FORMATS;

		for (unsigned int id = 0; id < end; id++) {
			if (track->race->entrants >> id & 1)
				run_event(track, id, event);
		}
	}
}

bool race_run(struct race *race)
{
	struct track track = { .race = race };
	bool ready = true;

	for (unsigned int id = 0; id < NR_CONTENDERS && ready; id++)
		ready = !(race->entrants >> id & 1) || enter(&track, id);
	for (u64 round = 0; round < race->rounds && ready; round++)
		run_round(&track);
	if (track.out_of_memory)
		cli_fail(NO_MEMORY);
	for (unsigned int id = 0; id < NR_CONTENDERS; id++)
		leave(&track.runners[id]);
	return ready && !track.out_of_memory;
}
