// SPDX-License-Identifier: GPL-2.0
/*
 * Times 4 KiB requests to block devices from inside the kernel, as UML's system
 * calls would take longer than the requests. Loading it runs the benchmark.
 *
 * Every device gets the pages of one file, but for those that are same-filled. The
 * devices take turns, so that a change in the machine's speed falls on all alike.
 * No page is in the processor's cache when it is stored or loaded into, and every
 * page is checked. There are four modes:
 *
 *   stores      times each store, one at a time.
 *   loads       does the same for loads, of what the mode above has stored.
 *   throughput  times batches of them. The devices come in pairs: one CPU serves
 *               the first of a pair, and two CPUs at once serve the second.
 *   churn       times nothing, but ages a device, for its capacity to be read.
 */
#define pr_fmt(fmt) "stopwatch: " fmt

#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/sort.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#define MOST_DEVICES	12
#define TURN		128
#define LONE_LOADS	512
#define CHURN_ROUNDS	5

/* CPUs take a batch's pages a few at a time, so that they finish together. */
#define MOST_CPUS	2
#define BATCH		2048
#define HELPING		8

/* Before a lone load: a millisecond of scalar work, on more than fits in L2 */
#define PAUSE_NS	NSEC_PER_MSEC
#define PAUSE_BYTES	SZ_2M

struct batch {
	unsigned int device;
	enum req_op op;
	const u32 *numbers;
	u32 count;
	atomic_t taken;
	atomic_t absent_cpus;
};

struct runner {
	struct work_struct work;
	struct batch *batch;
	u64 cycles;
	int err;
};

static char *file, *mode;
static char *devices[MOST_DEVICES];
static unsigned int nr_devices;
module_param(file, charp, 0);
module_param(mode, charp, 0);
module_param_array(devices, charp, &nr_devices, 0);

static struct file *disks[MOST_DEVICES];
static u32 *cycles[MOST_DEVICES];
static struct rnd_state random;
static u8 *pages, *clutter;
static u32 *order, nr_pages;
static struct page *frames[BATCH];
static u64 cycles_per_ms;

static u64 read_clock(void)
{
	u32 low, high;

	asm volatile("lfence; rdtsc; lfence" : "=a" (low), "=d" (high) :: "memory");
	return (u64)high << 32 | low;
}

static const u8 *page_data(u32 number)
{
	return pages + (size_t)number * PAGE_SIZE;
}

static void prepare_frame(struct page *frame, enum req_op op, u32 number)
{
	unsigned int i;

	/* The frame may hold this very page, from another device's turn. */
	if (op == REQ_OP_READ)
		memset(page_address(frame), 0, PAGE_SIZE);
	else
		memcpy(page_address(frame), page_data(number), PAGE_SIZE);
	for (i = 0; i < PAGE_SIZE; i += 64)
		asm volatile("clflush (%0)" :: "r" (page_address(frame) + i) : "memory");
	asm volatile("mfence" ::: "memory");
}

static int check_frame(struct page *frame, unsigned int device, u32 number)
{
	if (!memcmp(page_address(frame), page_data(number), PAGE_SIZE))
		return 0;
	pr_err("%s has changed page %u\n", devices[device], number);
	return -EIO;
}

static void end_request(struct bio *bio)
{
	bio->bi_private = bio;
}

/* Both drivers finish before they return. */
static int submit(unsigned int device, enum req_op op, u32 place, struct page *frame, u32 *took)
{
	struct bio_vec piece;
	struct bio bio;
	u64 start;

	bio_init(&bio, file_bdev(disks[device]), &piece, 1, op);
	__bio_add_page(&bio, frame, PAGE_SIZE, 0);
	bio.bi_iter.bi_sector = (sector_t)place * PAGE_SECTORS;
	bio.bi_end_io = end_request;

	start = read_clock();
	submit_bio(&bio);
	*took = read_clock() - start;

	cond_resched();
	if (bio.bi_private && !bio.bi_status)
		return 0;
	pr_err("%s failed on page %u\n", devices[device], place);
	return -EIO;
}

/* Moves the file's page @number to or from @place. */
static int request(unsigned int device, enum req_op op, u32 place, u32 number, u32 *took)
{
	prepare_frame(frames[0], op, number);
	return submit(device, op, place, frames[0], took) ?: check_frame(frames[0], device, number);
}

static void pause(void)
{
	u64 end = read_clock() + cycles_per_ms * PAUSE_NS / NSEC_PER_MSEC;
	unsigned int i;

	while (read_clock() < end) {
		for (i = 0; i < PAUSE_BYTES; i += 64)
			WRITE_ONCE(clutter[i], i);
	}
}

static int compare(const void *a, const void *b)
{
	return (*(u32 *)a > *(u32 *)b) - (*(u32 *)a < *(u32 *)b);
}

static u64 to_ns(u64 count)
{
	return count * NSEC_PER_MSEC / cycles_per_ms;
}

static void report(const char *what, unsigned int device, u32 count)
{
	u32 *times = cycles[device], i;
	u64 sum = 0;

	sort(times, count, sizeof(*times), compare, NULL);
	for (i = 0; i < count; i++)
		sum += times[i];
	pr_info("time %s %s %llu %llu %llu\n", devices[device], what, to_ns(sum / count),
		to_ns(times[count / 2]), to_ns(times[count * 99ULL / 100]));
}

static int measure(const char *what, enum req_op op, u32 count, bool lone)
{
	u32 turn = lone ? 1 : TURN, first, device, place, i;

	for (first = 0; first < count; first += turn) {
		for (place = 0; place < nr_devices; place++) {
			/* Whichever goes first is a little slower, so each does as often. */
			device = (place + first / turn) % nr_devices;
			for (i = first; i < min(first + turn, count); i++) {
				if (lone)
					pause();
				if (request(device, op, order[i], order[i], &cycles[device][i]))
					return -EIO;
			}
		}
	}
	for (device = 0; device < nr_devices; device++)
		report(what, device, count);
	return 0;
}

static void shuffle(u32 *numbers, u32 count)
{
	while (count > 1) {
		u32 other = prandom_u32_state(&random) % count--;

		swap(numbers[count], numbers[other]);
	}
}

static int time_loads(void)
{
	int err;

	shuffle(order, nr_pages);
	err = measure("load", REQ_OP_READ, nr_pages, false);
	shuffle(order, nr_pages);
	return err ?: measure("lone", REQ_OP_READ, min(nr_pages, LONE_LOADS), true);
}

static void run_batch(struct work_struct *work)
{
	struct runner *runner = container_of(work, struct runner, work);
	struct batch *batch = runner->batch;
	u32 first, i, took;
	int err = 0;
	u64 start;

	/* Waking a CPU is slow in UML, and is no part of a driver's time. */
	atomic_dec(&batch->absent_cpus);
	while (atomic_read(&batch->absent_cpus))
		cond_resched();

	start = read_clock();
	while (!err && (first = atomic_fetch_add(HELPING, &batch->taken)) < batch->count) {
		for (i = first; !err && i < min(first + HELPING, batch->count); i++)
			err = submit(batch->device, batch->op, batch->numbers[i], frames[i], &took);
	}
	runner->cycles = read_clock() - start;
	runner->err = err;
}

/* Adds to @total the time until the last CPU has finished. */
static int time_batch(struct batch *batch, u64 *total)
{
	unsigned int nr_cpus = 1 + batch->device % MOST_CPUS, cpu, i;
	struct runner runners[MOST_CPUS];
	u64 longest = 0;
	int err = 0;

	for (i = 0; i < batch->count; i++)
		prepare_frame(frames[i], batch->op, batch->numbers[i]);
	atomic_set(&batch->absent_cpus, nr_cpus);
	for (cpu = 0; cpu < nr_cpus; cpu++) {
		runners[cpu].batch = batch;
		INIT_WORK_ONSTACK(&runners[cpu].work, run_batch);
		schedule_work_on(cpu, &runners[cpu].work);
	}
	for (cpu = 0; cpu < nr_cpus; cpu++) {
		flush_work(&runners[cpu].work);
		destroy_work_on_stack(&runners[cpu].work);
		longest = max(longest, runners[cpu].cycles);
		err = err ?: runners[cpu].err;
	}
	*total += longest;
	for (i = 0; !err && i < batch->count; i++)
		err = check_frame(frames[i], batch->device, batch->numbers[i]);
	return err;
}

static int measure_rate(const char *what, enum req_op op)
{
	u64 totals[MOST_DEVICES] = {};
	u32 first, place, device;

	for (first = 0; first < nr_pages; first += BATCH) {
		for (place = 0; place < nr_devices; place++) {
			struct batch batch = {
				.device = (place + first / BATCH) % nr_devices,
				.op = op,
				.numbers = order + first,
				.count = min(nr_pages - first, BATCH),
			};

			if (time_batch(&batch, &totals[batch.device]))
				return -EIO;
		}
	}
	for (device = 0; device < nr_devices; device++)
		pr_info("rate %s %s %llu\n", devices[device], what,
			(u64)nr_pages * NSEC_PER_SEC / to_ns(totals[device]));
	return 0;
}

static int time_batches(void)
{
	int err;

	if (num_online_cpus() < MOST_CPUS)
		return -ENODEV;
	err = measure_rate("store", REQ_OP_WRITE);
	shuffle(order, nr_pages);
	return err ?: measure_rate("load", REQ_OP_READ);
}

/*
 * The first device holds half of the pages, and trades them at random for the
 * rest. The second is then given the same pages afresh.
 */
static int trade_pages(void)
{
	u32 held = nr_pages / 2, round, place, took;
	int err = 0;

	shuffle(order, nr_pages);
	for (round = 0; round <= CHURN_ROUNDS; round++) {
		shuffle(order + held, nr_pages - held);
		for (place = 0; !err && place < held; place++) {
			if (round && prandom_u32_state(&random) % 2)
				continue;
			swap(order[place], order[held + place]);
			err = request(0, REQ_OP_WRITE, place, order[place], &took);
		}
	}
	for (place = 0; !err && place < held; place++)
		err = request(0, REQ_OP_READ, place, order[place], &took) ?:
		      request(1, REQ_OP_WRITE, place, order[place], &took);
	return err;
}

static int read_pages(void)
{
	struct file *source = filp_open(file, O_RDONLY | O_LARGEFILE, 0);
	loff_t at = 0;
	u8 *page;

	if (IS_ERR(source))
		return PTR_ERR(source);
	pages = vmalloc(i_size_read(file_inode(source)) + PAGE_SIZE);
	for (page = pages; page && kernel_read(source, page, PAGE_SIZE, &at) == PAGE_SIZE;) {
		if (memcmp(page, page + 8, PAGE_SIZE - 8))
			page += PAGE_SIZE;
	}
	fput(source);
	nr_pages = (page - pages) / PAGE_SIZE;
	return nr_pages ? 0 : -ENODATA;
}

static void calibrate(void)
{
	u64 start_ns = ktime_get_ns(), start = read_clock();

	schedule_timeout_uninterruptible(HZ / 5);
	cycles_per_ms = (read_clock() - start) * NSEC_PER_MSEC / (ktime_get_ns() - start_ns);
}

static int set_up(void)
{
	u32 i;

	clutter = vmalloc(PAUSE_BYTES);
	order = vmalloc_array(nr_pages, sizeof(*order));
	if (!clutter || !order)
		return -ENOMEM;
	for (i = 0; i < BATCH; i++) {
		frames[i] = alloc_page(GFP_KERNEL);
		if (!frames[i])
			return -ENOMEM;
	}
	for (i = 0; i < nr_pages; i++)
		order[i] = i;
	for (i = 0; i < nr_devices; i++) {
		cycles[i] = vcalloc(nr_pages, sizeof(u32));
		if (!cycles[i])
			return -ENOMEM;
		disks[i] = bdev_file_open_by_path(devices[i], BLK_OPEN_READ | BLK_OPEN_WRITE,
						  NULL, NULL);
		if (IS_ERR(disks[i]))
			return PTR_ERR(disks[i]);
	}
	prandom_seed_state(&random, 1);
	calibrate();
	return 0;
}

static int run(void)
{
	if (!strcmp(mode, "stores"))
		return measure("store", REQ_OP_WRITE, nr_pages, false);
	if (!strcmp(mode, "loads"))
		return time_loads();
	if (!strcmp(mode, "throughput"))
		return time_batches();
	if (!strcmp(mode, "churn") && nr_devices == 2)
		return trade_pages();
	return -EINVAL;
}

static int __init stopwatch_init(void)
{
	int err = file && mode && nr_devices ? read_pages() ?: set_up() ?: run() : -EINVAL;
	unsigned int i;

	for (i = 0; i < nr_devices; i++) {
		if (!IS_ERR_OR_NULL(disks[i]))
			fput(disks[i]);
		vfree(cycles[i]);
	}
	vfree(order);
	vfree(clutter);
	vfree(pages);
	for (i = 0; i < BATCH && frames[i]; i++)
		__free_page(frames[i]);
	return err;
}
module_init(stopwatch_init);

static void __exit stopwatch_exit(void)
{
}
module_exit(stopwatch_exit);

MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("Times requests to lcp and zram");
