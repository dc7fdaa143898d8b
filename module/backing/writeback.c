// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Moves the pages that an administrator names.
 *
 * The caller could be throttled or frozen while it held a batch, so the mover does the
 * work. It does so in slices, between which eviction has its turn. The caller may be
 * killed while a slice is stuck on the disk, so both hold a reference to the job.
 */
#include "move.h"
#include "writeback.h"

#define SLICE_PAGES	1024
/* The freezer does not wake a task that only a fatal signal may interrupt. */
#define FREEZER_POLL	(HZ / 20)

struct job {
	struct lcp_backing *backing;
	struct kref users;
	struct work_struct slice;
	struct completion slice_done;
	enum lcp_disk_state state;
	unsigned int failed_before;
	struct lcp_scan scan;
	unsigned int next_range, nr_ranges;
	struct lcp_page_range ranges[];
};

static void free_job(struct kref *users)
{
	kfree(container_of(users, struct job, users));
}

static bool is_over(const struct job *job)
{
	return job->state != LCP_DISK_PAUSED &&
	       (job->state != LCP_DISK_READY || job->next_range > job->nr_ranges);
}

static struct lcp_cell *next_cell(struct job *job)
{
	struct lcp_cell *cell;

	while (!(cell = lcp_scan_next(job->backing->store, &job->scan)) &&
	       job->next_range++ < job->nr_ranges) {
		job->scan.next = job->ranges[job->next_range - 1].first;
		job->scan.end = job->ranges[job->next_range - 1].end;
	}
	return cell;
}

static bool matches(struct lcp_cell *cell, void *scan)
{
	return lcp_scan_matches(scan, cell);
}

static bool has_failed(const struct job *job)
{
	return lcp_packer_failed_batches(job->backing->packer) != job->failed_before;
}

static void run_slice(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, slice);
	unsigned int left = SLICE_PAGES;
	struct lcp_cell *cell;

	job->state = LCP_DISK_READY;
	while (job->state == LCP_DISK_READY && !has_failed(job) && left-- &&
	       (cell = next_cell(job))) {
		job->state = lcp_move_out(job->backing, cell, matches, &job->scan);
		if (job->state == LCP_DISK_PAUSED)
			job->scan.next--;
		cond_resched();
	}
	lcp_packer_send(job->backing->packer);
	if (is_over(job) || has_failed(job))
		lcp_packer_drain(job->backing->packer);
	if (has_failed(job))
		job->state = LCP_DISK_FAILING;
	complete(&job->slice_done);
	kref_put(&job->users, free_job);
}

static int run_job(struct job *job)
{
	struct lcp_store *store = job->backing->store;
	int err = 0;

	while (!err && !is_over(job)) {
		if (job->state == LCP_DISK_PAUSED)
			schedule_timeout_uninterruptible(FREEZER_POLL);
		kref_get(&job->users);
		queue_work(job->backing->mover, &job->slice);
		while (!err &&
		       wait_for_completion_killable_timeout(&job->slice_done, FREEZER_POLL) <= 0)
			err = lcp_scan_check(store);
		if (!err && !is_over(job))
			err = lcp_scan_check(store);
	}
	if (err || job->state == LCP_DISK_READY)
		return err;
	return job->state == LCP_DISK_FULL ? -ENOSPC : -EIO;
}

int lcp_write_back(struct lcp_store *store, const struct lcp_scan *scan,
		   const struct lcp_page_range *ranges, unsigned int nr_ranges)
{
	struct job *job;
	int err;

	if (!store->backing)
		return -ENODEV;
	job = kzalloc(struct_size(job, ranges, nr_ranges), GFP_KERNEL);
	if (!job)
		return -ENOMEM;
	job->backing = store->backing;
	kref_init(&job->users);
	INIT_WORK(&job->slice, run_slice);
	init_completion(&job->slice_done);
	job->failed_before = lcp_packer_failed_batches(store->backing->packer);
	job->scan = *scan;
	job->scan.end = 0;
	job->nr_ranges = nr_ranges;
	memcpy(job->ranges, ranges, nr_ranges * sizeof(*ranges));
	err = run_job(job);
	kref_put(&job->users, free_job);
	return err;
}
