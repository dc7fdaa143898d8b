// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>
#include <linux/log2.h>
#include <linux/moduleparam.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "ring.h"

#define RECORD_BYTES	sizeof(struct lcp_capture_record)

/* Waking the reader for each record would cost more than the record does. */
#define WAKE_FRACTION	16
#define WAKE_DELAY	(HZ / 10)

#define MIN_RING_KB	64
#define MAX_RING_KB	(SZ_1G / SZ_1K)

static unsigned int capture_buffer_kb = SZ_8M / SZ_1K;

static int capture_buffer_kb_set(const char *value,
				 const struct kernel_param *param)
{
	return param_set_uint_minmax(value, param, MIN_RING_KB, MAX_RING_KB);
}

static const struct kernel_param_ops capture_buffer_kb_ops = {
	.set = capture_buffer_kb_set,
	.get = param_get_uint,
};
module_param_cb(capture_buffer_kb, &capture_buffer_kb_ops, &capture_buffer_kb,
		0644);
MODULE_PARM_DESC(capture_buffer_kb, "KiB that a capture buffers (default 8192)");

static void put_record(struct lcp_capture *capture, enum lcp_capture_type type,
		       u64 offset, u32 length)
{
	struct lcp_capture_record record = {
		.time_ns = ktime_get_ns() - capture->start_ns,
		.offset = offset,
		.length = length,
		.type = type,
	};

	kfifo_in(&capture->ring, (u8 *)&record, sizeof(record));
}

static void mark_gap(struct lcp_capture *capture)
{
	if (capture->unmarked_losses)
		put_record(capture, LCP_CAPTURE_GAP, capture->unmarked_losses, 0);
	capture->unmarked_losses = 0;
}

/* Room for a gap before the record, and for one that ends the stream */
static bool has_room(struct lcp_capture *capture, unsigned int data_bytes)
{
	return kfifo_avail(&capture->ring) >= 3 * RECORD_BYTES + data_bytes;
}

static void lose_record(struct lcp_capture *capture)
{
	lockdep_assert_held(&capture->lock);
	capture->unmarked_losses++;
	WRITE_ONCE(capture->ever_lost, true);
	lcp_stat_inc(capture->store->stats, LCP_STAT_CAPTURE_LOST);
}

static void wake_reader(struct lcp_capture *capture)
{
	if (!wq_has_sleeper(&capture->readable))
		return;
	if (kfifo_len(&capture->ring) >= kfifo_size(&capture->ring) / WAKE_FRACTION)
		wake_up_interruptible(&capture->readable);
	else
		schedule_delayed_work(&capture->wake_work, WAKE_DELAY);
}

static void wake_work(struct work_struct *work)
{
	struct lcp_capture *capture = container_of(to_delayed_work(work),
						   struct lcp_capture, wake_work);

	wake_up_interruptible(&capture->readable);
}

static void record(struct lcp_capture *capture, const struct lcp_span *span,
		   enum lcp_capture_type type)
{
	bool has_data = type == LCP_CAPTURE_STORE || type == LCP_CAPTURE_CONTENTS;
	unsigned int data_bytes = has_data ? lcp_span_bytes(span) : 0;
	bool fits;

	spin_lock(&capture->lock);
	fits = has_room(capture, data_bytes);
	if (fits) {
		mark_gap(capture);
		put_record(capture, type,
			   span->page * LCP_PAGE_SIZE + span->first * LCP_LINE_SIZE,
			   lcp_span_bytes(span));
		if (has_data)
			kfifo_in(&capture->ring, span->data, data_bytes);
		lcp_stat_inc(capture->store->stats, LCP_STAT_CAPTURE_RECORDS);
	} else {
		lose_record(capture);
	}
	spin_unlock(&capture->lock);

	/* After a lost change, the page's next use shows it again. */
	if (type != LCP_CAPTURE_LOAD && !fits)
		clear_bit(span->page, capture->seen);
	else if (type != LCP_CAPTURE_LOAD && lcp_span_is_page(span))
		set_bit(span->page, capture->seen);
	wake_reader(capture);
}

void __lcp_capture(struct lcp_store *store, const struct lcp_span *span,
		   enum lcp_capture_type type)
{
	struct lcp_capture *capture;

	rcu_read_lock();
	capture = rcu_dereference(store->capture);
	if (capture)
		record(capture, span, type);
	rcu_read_unlock();
}

void lcp_capture_contents(struct lcp_store *store, const struct lcp_span *span,
			  bool held)
{
	struct lcp_capture *capture;

	rcu_read_lock();
	capture = rcu_dereference(store->capture);
	if (capture && !test_bit(span->page, capture->seen)) {
		/* An empty page needs no record, unless its free was lost. */
		if (held)
			record(capture, span, LCP_CAPTURE_CONTENTS);
		else if (READ_ONCE(capture->ever_lost))
			record(capture, span, LCP_CAPTURE_FREE);
		else
			set_bit(span->page, capture->seen);
	}
	rcu_read_unlock();
}

bool __lcp_capture_needs_contents(struct lcp_store *store, u64 page)
{
	struct lcp_capture *capture;
	bool needed = false;

	rcu_read_lock();
	capture = rcu_dereference(store->capture);
	if (capture && !test_bit(page, capture->seen)) {
		/* Do not decode a page only to drop it. */
		spin_lock(&capture->lock);
		needed = has_room(capture, LCP_PAGE_SIZE);
		if (!needed)
			lose_record(capture);
		spin_unlock(&capture->lock);
	}
	rcu_read_unlock();
	return needed;
}

static void put_header(struct lcp_capture *capture)
{
	const struct lcp_store *store = capture->store;
	struct lcp_capture_header header = {
		.magic = LCP_CAPTURE_MAGIC,
		.version = LCP_CAPTURE_VERSION,
		.disksize = lcp_store_bytes(store),
		.md_cache_entries = store->md_tags.entries,
	};

	strscpy(header.format, lcp_format_name(store->coder.format),
		sizeof(header.format));
	strscpy(header.size_classes, lcp_size_classes_name(store->coder.classes),
		sizeof(header.size_classes));
	kfifo_in(&capture->ring, (u8 *)&header, sizeof(header));
}

/* The caller makes sure that a store has one capture at a time. */
struct lcp_capture *lcp_capture_start(struct lcp_store *store)
{
	size_t ring_bytes = roundup_pow_of_two(READ_ONCE(capture_buffer_kb)) * SZ_1K;
	gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	struct lcp_capture *capture;
	void *ring;

	capture = kzalloc(sizeof(*capture), GFP_KERNEL);
	if (!capture)
		return NULL;
	capture->seen = __vmalloc(BITS_TO_LONGS(store->nr_pages) * sizeof(long),
				  gfp | __GFP_ZERO);
	ring = lcp_can_spare(ring_bytes) ? __vmalloc(ring_bytes, gfp) : NULL;
	if (!capture->seen || !ring || kfifo_init(&capture->ring, ring, ring_bytes)) {
		vfree(ring);
		vfree(capture->seen);
		kfree(capture);
		return NULL;
	}
	capture->store = store;
	capture->start_ns = ktime_get_ns();
	spin_lock_init(&capture->lock);
	init_waitqueue_head(&capture->readable);
	INIT_DELAYED_WORK(&capture->wake_work, wake_work);
	put_header(capture);

	rcu_assign_pointer(store->capture, capture);
	return capture;
}

/* Once this returns, the ring gains nothing more. */
void lcp_capture_stop(struct lcp_capture *capture)
{
	RCU_INIT_POINTER(capture->store->capture, NULL);
	synchronize_rcu();
	cancel_delayed_work_sync(&capture->wake_work);
	mark_gap(capture);
}

void lcp_capture_free(struct lcp_capture *capture)
{
	vfree(capture->ring.kfifo.data);
	vfree(capture->seen);
	kfree(capture);
}
