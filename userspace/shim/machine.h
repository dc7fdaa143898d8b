/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The machine that one store runs on in liblcp: a clock, a list of work and a disk.
 *
 * Time stands still until the owner moves it on, and work runs only when the owner
 * asks, or when the store waits for something. The disk takes no time, unless a
 * test stalls it. So a run depends on its requests alone, and can be repeated.
 *
 * The kernel's calls do not say which machine they mean. Like its "current", that
 * belongs to the thread, and the owner sets it before each call into the store.
 */
#ifndef LCP_SHIM_MACHINE_H
#define LCP_SHIM_MACHINE_H

#include "format/bytes.h"
#include "list.h"

#define LCP_SIZE_BIN_BYTES	256
#define LCP_SIZE_BINS		(LCP_PAGE_SIZE / LCP_SIZE_BIN_BYTES + 1)

struct block_device {
	u8 **blocks;		/* each is NULL until it is written */
	u64 nr_blocks, nr_written;
	bool stalled;
	struct list_head held;	/* the requests that have come since it stalled */
};

struct lcp_machine {
	u64 now_ns;
	u64 work_ns;			/* what the running work has taken */
	struct list_head pending;	/* work, by the time that it is due */
	struct lcp_running *running;
	struct block_device disk;
	u64 pages_by_size[LCP_SIZE_BINS];
	struct shrinker *shrinker;
	struct list_head oom_notifiers;
	struct notifier_block *pm_notifier;
	const char *warning;

	/* For tests. Whether the kernel has no memory available */
	bool is_short;
	bool has_only_reserves;		/* and the caller is in reclaim */
	u64 movable_bytes;		/* beside the pool; zero for no end of them */
	/* Acts as the other tasks, while one waits for a stalled disk. After that it moves. */
	void (*while_stalled)(struct lcp_machine *machine);
	/* Whether an allocation, or a request to the disk, is to fail */
	bool (*fails)(struct lcp_machine *machine, bool disk);
	/* With LCP_CHECK_LOCKS: acts as another CPU, before a cell is locked, or at a rest. */
	void (*other_cpu)(struct lcp_machine *machine);
	unsigned int locks, atomic;
};

extern __thread struct lcp_machine *lcp_machine;

/* Runs the next work that is due by @until_ns, at its time. False if there is none. */
bool lcp_machine_step(u64 until_ns);
/* For a task that waits: runs some work that is due. False if there is none. */
bool lcp_machine_yield(void);

/* Finishes the requests that the disk holds, and lets it serve new ones. */
void lcp_machine_end_stall(void);
/* For a task that only the disk can wake. Without a stall, that is a deadlock. */
void lcp_machine_sit_out_stall(void);

#define lcp_machine_wait_for(done) \
	({ might_sleep(); while (!(done)) if (!lcp_machine_yield()) lcp_machine_sit_out_stall(); })

/* Returns whether @done came true. If no work makes it so, the time passes. */
#define lcp_machine_wait_at_most(done, timeout) ({					\
	bool _done;									\
											\
	might_sleep();									\
	while (!(_done = (done)) && lcp_machine_yield())				\
		;									\
	lcp_machine->now_ns += _done ? 0 : (timeout) * (NSEC_PER_SEC / HZ);		\
	_done;										\
})

#ifdef LCP_CHECK_LOCKS
#define lcp_check(rule)		assert(rule)
void lcp_machine_let_in(void);
#else
#define lcp_check(rule)		((void)(false && (rule)))
#define lcp_machine_let_in()	((void)0)
#endif

static inline void lcp_note_size(unsigned int size, s64 pages)
{
	lcp_machine->pages_by_size[DIV_ROUND_UP(size, LCP_SIZE_BIN_BYTES)] += pages;
}

/* The clock */

/* Work takes no time but for this, which is what recompressing a page takes a device. */
#define LCP_ENCODE_NS	200000

static inline void lcp_machine_encodes(void)
{
	if (lcp_machine->running)
		lcp_machine->work_ns += LCP_ENCODE_NS;
}

#define HZ				250
#define NSEC_PER_USEC			1000L
#define NSEC_PER_MSEC			1000000L
#define NSEC_PER_SEC			1000000000L
#define ktime_get_ns()			(lcp_machine->now_ns + lcp_machine->work_ns)
#define nsecs_to_jiffies(ns)		((ns) / (NSEC_PER_SEC / HZ))
#define get_jiffies_64()		nsecs_to_jiffies(lcp_machine->now_ns)
#define time_after_eq64(a, b)		((a) >= (b))

/* Work. A queue is just its flags, and an ordered one the line that made it too. */

struct workqueue_struct;

enum { WQ_UNBOUND = 0, WQ_MEM_RECLAIM = 0, WQ_DISK_TIER = 1, WQ_HIGHPRI = 2, WQ_ORDERED = 4 };

struct work_struct {
	void (*run)(struct work_struct *work);
	struct list_head link;
	struct workqueue_struct *queue;
	u64 due_ns;
	bool pending;
};

struct delayed_work {
	struct work_struct work;
};

void lcp_work_queue(struct workqueue_struct *queue, struct work_struct *work, u64 delay);
void lcp_work_cancel(struct work_struct *work);

#define lcp_unbound_wq			NULL
#define alloc_workqueue(name, flags, ...) \
	((struct workqueue_struct *)(uintptr_t)((flags) | WQ_DISK_TIER))
#define alloc_ordered_workqueue(name, ...) alloc_workqueue(name, WQ_ORDERED | __LINE__ << 3)
#define destroy_workqueue(queue)	do {} while (lcp_machine_yield())
#define INIT_WORK(at, function)		(*(at) = (struct work_struct){ .run = (function) })
#define queue_work(queue, work)		lcp_work_queue(queue, work, 0)
#define flush_work(work)		lcp_machine_wait_for(!(work)->pending)
#define cancel_work_sync		lcp_work_cancel
#define INIT_DELAYED_WORK(at, function)	INIT_WORK(&(at)->work, function)
#define delayed_work_pending(at)	((at)->work.pending)
#define cancel_delayed_work_sync(at)	lcp_work_cancel(&(at)->work)
#define flush_delayed_work(at) \
	lcp_machine_wait_for(!(at)->work.pending || (at)->work.due_ns > lcp_machine->now_ns)
#define queue_delayed_work(queue, at, delay) lcp_work_queue(queue, &(at)->work, delay)
#define mod_delayed_work(queue, at, delay) \
	(cancel_delayed_work_sync(at), queue_delayed_work(queue, at, delay))

/* The disk. A request is for whole blocks, and ends at once unless the disk is stalled. */

#define SECTOR_SHIFT			9
#define BIO_MAX_BLOCKS			32

typedef u64 sector_t;

enum { REQ_OP_READ = 0, REQ_OP_WRITE = 1, REQ_SYNC = 0, REQ_SWAP = 0 };

struct bio {
	struct { sector_t bi_sector; } bi_iter;
	void (*bi_end_io)(struct bio *bio);
	void *bi_private;
	struct list_head link;
	bool bi_status, write;
	unsigned int count;
	void *blocks[BIO_MAX_BLOCKS];
};

struct bio_set {};
struct blk_plug {};

struct bio *lcp_bio_alloc(bool write);
void submit_bio(struct bio *bio);

#define bdev_nr_bytes(disk)		((disk)->nr_blocks * LCP_PAGE_SIZE)
#define bio_alloc_bioset(disk, count, op, gfp, set) lcp_bio_alloc(op)
#define __bio_add_page(at, page, size, offset) ((at)->blocks[(at)->count++] = (page))
#define vmalloc_to_page(address)	(address)
#define bio_put				free
#define bioset_init(...)		0
#define bioset_exit(set)		((void)0)
#define blk_start_plug(plug)		((void)(plug))
#define blk_finish_plug(plug)		((void)0)
#define flush_kernel_vmap_range(...)	((void)0)
#define invalidate_kernel_vmap_range(...) ((void)0)

#endif /* LCP_SHIM_MACHINE_H */
