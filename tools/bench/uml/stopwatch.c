// SPDX-License-Identifier: GPL-2.0
/*
 * Times 4 KiB requests to block devices from inside the kernel, as UML's system
 * calls would take longer than the requests. Loading it runs the benchmark.
 *
 * Every device gets the pages of one file, but for those that are same-filled. The
 * devices take turns, so that a change in the machine's speed falls on all alike.
 * No page is in the processor's cache when it is stored or loaded into.
 */
#define pr_fmt(fmt) "stopwatch: " fmt

#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/sort.h>
#include <linux/vmalloc.h>

#define MOST_DEVICES	12
#define TURN		128
#define LONE_LOADS	512

/* Before a lone load: a millisecond of scalar work, on more than fits in L2 */
#define PAUSE_NS	NSEC_PER_MSEC
#define PAUSE_BYTES	SZ_2M

static char *file;
static char *devices[MOST_DEVICES];
static unsigned int nr_devices, churn;
module_param(file, charp, 0);
module_param_array(devices, charp, &nr_devices, 0);
module_param(churn, uint, 0);
MODULE_PARM_DESC(churn, "Instead, replace half of the first device's pages so many times");

static struct file *disks[MOST_DEVICES];
static u32 *cycles[MOST_DEVICES];
static struct rnd_state random;
static u8 *pages, *clutter;
static u32 *order, nr_pages;
static struct page *frame;
static u64 cycles_per_ms;

static u64 read_clock(void)
{
	u32 low, high;

	asm volatile("lfence; rdtsc; lfence" : "=a" (low), "=d" (high) :: "memory");
	return (u64)high << 32 | low;
}

static void flush_frame(void)
{
	unsigned int i;

	for (i = 0; i < PAGE_SIZE; i += 64)
		asm volatile("clflush (%0)" :: "r" (page_address(frame) + i) : "memory");
	asm volatile("mfence" ::: "memory");
}

static void end_request(struct bio *bio)
{
	bio->bi_private = bio;
}

/* Moves the file's page @number to or from @place. Both drivers finish before they return. */
static int request(unsigned int device, enum req_op op, u32 place, u32 number, u32 *took)
{
	const u8 *data = pages + (size_t)number * PAGE_SIZE;
	struct bio_vec piece;
	struct bio bio;
	u64 start;

	if (op == REQ_OP_WRITE)
		memcpy(page_address(frame), data, PAGE_SIZE);
	bio_init(&bio, file_bdev(disks[device]), &piece, 1, op);
	__bio_add_page(&bio, frame, PAGE_SIZE, 0);
	bio.bi_iter.bi_sector = (sector_t)place * PAGE_SECTORS;
	bio.bi_end_io = end_request;
	flush_frame();

	start = read_clock();
	submit_bio(&bio);
	*took = read_clock() - start;

	cond_resched();
	if (bio.bi_private && !bio.bi_status && !memcmp(page_address(frame), data, PAGE_SIZE))
		return 0;
	pr_err("%s failed on page %u\n", devices[device], place);
	return -EIO;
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

static int time_requests(void)
{
	int err = measure("store", REQ_OP_WRITE, nr_pages, false);

	shuffle(order, nr_pages);
	err = err ?: measure("load", REQ_OP_READ, nr_pages, false);
	shuffle(order, nr_pages);
	return err ?: measure("lone", REQ_OP_READ, min(nr_pages, LONE_LOADS), true);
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
	for (round = 0; round <= churn; round++) {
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

	frame = alloc_page(GFP_KERNEL);
	clutter = vmalloc(PAUSE_BYTES);
	order = vmalloc_array(nr_pages, sizeof(*order));
	if (!frame || !clutter || !order)
		return -ENOMEM;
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

static int __init stopwatch_init(void)
{
	int err = file && nr_devices > !!churn ? read_pages() ?: set_up() : -EINVAL;
	unsigned int i;

	if (!err)
		err = churn ? trade_pages() : time_requests();
	for (i = 0; i < nr_devices; i++) {
		if (!IS_ERR_OR_NULL(disks[i]))
			fput(disks[i]);
		vfree(cycles[i]);
	}
	vfree(order);
	vfree(clutter);
	vfree(pages);
	if (frame)
		__free_page(frame);
	return err;
}
module_init(stopwatch_init);

static void __exit stopwatch_exit(void)
{
}
module_exit(stopwatch_exit);

MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("Times requests to lcp and zram");
