/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Moves pages from the pool to the backing device. Pages that fail stay in RAM.
 */
#ifndef LCP_BACKING_WRITEBACK_H
#define LCP_BACKING_WRITEBACK_H

#include "store/scan.h"
#include "writer.h"

/*
 * Sends off the scan's next few pages, stopping once they come to @wanted
 * bytes, and takes them from @wanted. The writer commits with lcp_commit_move().
 */
int lcp_writeback_batch(struct lcp_writer *writer, struct lcp_scan *scan, s64 *wanted);

struct lcp_page_range {
	u64 first;
	u64 end;
};

/* What an administrator asks for: all that @scan finds in each of @ranges */
struct lcp_writeback_job {
	struct lcp_scan scan;
	unsigned int nr_ranges;

	/* Private */
	struct kref users;
	struct work_struct work;
	struct lcp_writer writer;
	struct completion done;
	bool abandoned;
	int err;

	struct lcp_page_range ranges[];
};

struct lcp_writeback_job *lcp_writeback_job_alloc(struct lcp_store *store,
						  unsigned int max_ranges);
void lcp_writeback_job_put(struct lcp_writeback_job *job);
/* Has a worker do it and compact the pool. Ends early as lcp_scan_check() does. */
int lcp_writeback_job_run(struct lcp_writeback_job *job);

#endif /* LCP_BACKING_WRITEBACK_H */
