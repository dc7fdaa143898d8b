/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Times contenders on the same pages.
 */
#ifndef LCPSIM_RACE_H
#define LCPSIM_RACE_H

#include "contenders.h"

enum race_event {
	RACE_STORE,
	RACE_LOAD,
	/* The rest are for formats only. */
	RACE_LINE,		/* from an object that is in the cache */
	RACE_COLD_LINE,
	RACE_LOAD_COMPRESSED,	/* just the pages that it did not store raw */
	RACE_LZ4_LOAD_COMPRESSED,	/* liblz4 on those same pages */
	NR_RACE_EVENTS
};

struct race_result {
	u64 bytes;
	u64 pool_bytes;		/* an estimate of what a device would use */
	size_t compressed_pages;
	double ns[NR_RACE_EVENTS];	/* for one page; 0 if not run */
};

struct race {
	u8 *pages;
	size_t nr_pages;
	u64 rounds;
	unsigned int simd;
	bool alone;		/* no pages share */
	unsigned int entrants;	/* a bit for each contender; LZ4 must be one */
	struct race_result results[NR_CONTENDERS];
};

/* Fills in the results, or says why not. */
bool race_run(struct race *race);

#endif /* LCPSIM_RACE_H */
