// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "kernel.h"

/* As a workspace needs */
#define ALIGNMENT	64

/* Work that waits runs other work, so these form a stack. */
struct lcp_running {
	struct work_struct *work;
	struct workqueue_struct *queue;
	struct lcp_running *outer;
};

__thread struct lcp_machine *lcp_machine;
const u8 lcp_zero_page[PAGE_SIZE];

static bool fails(bool disk)
{
	return lcp_machine->fails && lcp_machine->fails(lcp_machine, disk);
}

void *kcalloc(size_t count, size_t size, gfp_t gfp)
{
	void *memory;

	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (gfp & __GFP_NOMEMALLOC || fails(false))
		return NULL;
	if (size < PAGE_SIZE)
		return calloc(count, size);
	return posix_memalign(&memory, ALIGNMENT, count * size) ? NULL :
	       memset(memory, 0, count * size);
}

void lcp_work_queue(struct workqueue_struct *queue, struct work_struct *work, u64 delay)
{
	struct list_head *pending = &lcp_machine->pending, *before = pending->prev;

	if (work->pending)
		return;
	work->pending = true;
	work->queue = queue;
	work->due_ns = delay ? ktime_get_ns() + delay * (NSEC_PER_SEC / HZ) : lcp_machine->now_ns;
	while (before != pending &&
	       list_entry(before, struct work_struct, link)->due_ns > work->due_ns)
		before = before->prev;
	insque(&work->link, before);
}

void lcp_work_cancel(struct work_struct *work)
{
	if (work->pending)
		remque(&work->link);
	work->pending = false;
}

static bool must_wait(const struct work_struct *work)
{
	const struct lcp_running *running = lcp_machine->running;
	bool ordered = (uintptr_t)work->queue & WQ_ORDERED;

	while (running && running->work != work && !(ordered && running->queue == work->queue))
		running = running->outer;
	return running;
}

/* The first work that is due by @until_ns, on a queue with these flags */
static bool run_first(u64 until_ns, uintptr_t flags)
{
	struct lcp_running running = { .outer = lcp_machine->running };
	struct work_struct *work, *next;

	might_sleep();
	list_for_each_entry_safe(work, next, &lcp_machine->pending, link) {
		if (work->due_ns > until_ns)
			break;
		if (((uintptr_t)work->queue & flags) != flags || must_wait(work))
			continue;
		lcp_work_cancel(work);
		lcp_machine->now_ns = max(lcp_machine->now_ns, work->due_ns);
		running.work = work;
		running.queue = work->queue;
		lcp_machine->running = &running;
		work->run(work);
		lcp_machine->running = running.outer;
		return true;
	}
	return false;
}

bool lcp_machine_step(u64 until_ns)
{
	lcp_machine->work_ns = 0;
	return run_first(until_ns, 0);
}

/* The disk's own work comes first, as other work might wait for what the caller holds. */
bool lcp_machine_yield(void)
{
	return run_first(lcp_machine->now_ns, WQ_HIGHPRI) ||
	       run_first(lcp_machine->now_ns, WQ_DISK_TIER);
}

#ifdef LCP_CHECK_LOCKS
void lcp_machine_let_in(void)
{
	void (*other_cpu)(struct lcp_machine *machine) = lcp_machine->other_cpu;
	unsigned int atomic = lcp_machine->atomic;

	if (!other_cpu || lcp_machine->locks)
		return;
	lcp_machine->other_cpu = NULL;
	lcp_machine->atomic = 0;
	other_cpu(lcp_machine);
	lcp_machine->atomic = atomic;
	lcp_machine->other_cpu = other_cpu;
}
#endif

static bool transfer(struct block_device *disk, u64 number, void *data, bool write)
{
	u8 **block = &disk->blocks[number];

	if (write && !*block) {
		*block = malloc(PAGE_SIZE);
		disk->nr_written += !!*block;
	}
	if (*block)
		memcpy(write ? *block : data, write ? data : *block, PAGE_SIZE);
	return *block;
}

/* As a bio_set does, this never fails. */
struct bio *lcp_bio_alloc(bool write)
{
	struct bio *bio = malloc(sizeof(*bio));

	if (!bio)
		abort();
	*bio = (struct bio){ .write = write };
	return bio;
}

static void finish(struct bio *bio)
{
	u64 first = bio->bi_iter.bi_sector >> (PAGE_SHIFT - SECTOR_SHIFT);

	bio->bi_status = fails(true);
	for (unsigned int i = 0; i < bio->count && !bio->bi_status; i++)
		bio->bi_status = !transfer(&lcp_machine->disk, first + i, bio->blocks[i],
					   bio->write);
	bio->bi_end_io(bio);
}

void submit_bio(struct bio *bio)
{
	might_sleep();
	if (lcp_machine->disk.stalled)
		list_add_tail(&bio->link, &lcp_machine->disk.held);
	else
		finish(bio);
}

/* The last come first, as a disk keeps no order. */
void lcp_machine_end_stall(void)
{
	struct list_head *held = &lcp_machine->disk.held;

	lcp_machine->disk.stalled = false;
	while (!list_empty(held)) {
		struct bio *bio = list_entry(held->prev, struct bio, link);

		list_del(&bio->link);
		finish(bio);
	}
}

void lcp_machine_sit_out_stall(void)
{
	if (list_empty(&lcp_machine->disk.held))
		abort();
	if (lcp_machine->while_stalled)
		lcp_machine->while_stalled(lcp_machine);
	lcp_machine_end_stall();
}
