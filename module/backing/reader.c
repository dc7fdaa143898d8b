// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads the disk, through a small cache of its blocks.
 *
 * Swap asks a synchronous device for one page at a time, so the cache is what keeps the
 * disk busy. A miss also reads the blocks of the pages around it. That window follows
 * how many hits the last one gave, so random reads take little more than their own block.
 * A block stays until each of its objects has been used, or its slot is needed.
 *
 * A task inside ->submit_bio() cannot wait for a bio of its own, so a worker submits them.
 * The slots are made ahead, because they are needed when memory is short.
 *
 * Nothing keeps a block from being freed and written again while it is read. But a write
 * makes the cache forget its block before any cell points there. So if the cell is as it
 * was, and after that the slot is still known, then wrong bytes are the disk's fault.
 */
#include "reader.h"

#define NR_SLOTS	128
#define RESERVED_BIOS	16
/* In pages. Powers of two, as a window is aligned. */
#define LEAST_WINDOW	2
#define MOST_WINDOW	64

enum slot_state { SLOT_IDLE, SLOT_QUEUED, SLOT_READING };

struct lcp_slot {
	struct lcp_reader *reader;
	enum slot_state state;
	bool failed;
	unsigned int users;
	int unused_bytes;
	u32 block;
	struct list_head link;
};

struct lcp_reader {
	u8 data[NR_SLOTS][LCP_BLOCK_SIZE];	/* first, to be aligned */
	struct lcp_backing *backing;
	struct bio_set bios;
	struct work_struct submission;
	wait_queue_head_t changed;

	spinlock_t lock;		/* guards the rest, and is taken in interrupts */
	u32 known[NR_SLOTS];		/* each slot's block, until that is forgotten */
	struct lcp_slot slots[NR_SLOTS];
	struct list_head queued;
	unsigned int hand, hits, window;
};

/* The disk */

static void end_read(struct bio *bio)
{
	struct lcp_slot *slot = bio->bi_private;
	struct lcp_reader *reader = slot->reader;
	bool failed = bio->bi_status;
	unsigned long flags;

	bio_put(bio);
	invalidate_kernel_vmap_range(reader->data[slot - reader->slots], LCP_BLOCK_SIZE);
	/* The reader may be freed as soon as this is unlocked. */
	spin_lock_irqsave(&reader->lock, flags);
	slot->state = SLOT_IDLE;
	slot->failed = failed;
	if (failed && !slot->users)
		reader->known[slot - reader->slots] = LCP_NO_BLOCK;
	wake_up_all(&reader->changed);
	spin_unlock_irqrestore(&reader->lock, flags);
}

static struct lcp_slot *next_queued(struct lcp_reader *reader)
{
	struct lcp_slot *slot = NULL;

	spin_lock_irq(&reader->lock);
	if (!list_empty(&reader->queued)) {
		slot = list_first_entry(&reader->queued, struct lcp_slot, link);
		list_del(&slot->link);
		slot->state = SLOT_READING;
	}
	spin_unlock_irq(&reader->lock);
	return slot;
}

/* The block layer merges those that are adjacent. */
static void submit_queued(struct work_struct *work)
{
	struct lcp_reader *reader = container_of(work, struct lcp_reader, submission);
	struct lcp_slot *slot;
	struct blk_plug plug;

	blk_start_plug(&plug);
	while ((slot = next_queued(reader))) {
		u8 *data = reader->data[slot - reader->slots];
		struct bio *bio = bio_alloc_bioset(reader->backing->bdev, 1, REQ_OP_READ, GFP_NOIO,
						   &reader->bios);

		__bio_add_page(bio, vmalloc_to_page(data), LCP_BLOCK_SIZE, offset_in_page(data));
		bio->bi_iter.bi_sector = (sector_t)slot->block * LCP_BLOCK_SECTORS;
		bio->bi_end_io = end_read;
		bio->bi_private = slot;
		lcp_stat_add(reader->backing->store->stats, LCP_STAT_DISK_BYTES_READ, LCP_BLOCK_SIZE);
		submit_bio(bio);
	}
	blk_finish_plug(&plug);
}

/* The cache */

static struct lcp_slot *find(struct lcp_reader *reader, u32 block)
{
	unsigned int i;

	lockdep_assert_held(&reader->lock);
	for (i = 0; i < NR_SLOTS; i++) {
		if (reader->known[i] == block)
			return &reader->slots[i];
	}
	return NULL;
}

static bool is_busy(const struct lcp_slot *slot)
{
	return slot->users || slot->state != SLOT_IDLE;
}

/* An empty one if there is any, and else each in turn. NULL if all are busy. */
static struct lcp_slot *find_spare(struct lcp_reader *reader)
{
	struct lcp_slot *spare = NULL;
	unsigned int i, at;

	for (i = 0; i < NR_SLOTS; i++) {
		at = (reader->hand + i) % NR_SLOTS;
		if (is_busy(&reader->slots[at]))
			continue;
		if (reader->known[at] == LCP_NO_BLOCK)
			return &reader->slots[at];
		spare = spare ?: &reader->slots[at];
	}
	if (spare)
		reader->hand = spare - reader->slots + 1;
	return spare;
}

static struct lcp_slot *find_or_queue(struct lcp_reader *reader, u32 block)
{
	struct lcp_slot *slot = find(reader, block);

	if (slot)
		return slot;
	slot = find_spare(reader);
	if (!slot)
		return NULL;
	reader->known[slot - reader->slots] = block;
	slot->block = block;
	slot->unused_bytes = lcp_space_live(&reader->backing->space, block);
	slot->state = SLOT_QUEUED;
	list_add_tail(&slot->link, &reader->queued);
	return slot;
}

void lcp_reader_expect(struct lcp_reader *reader, u32 block)
{
	spin_lock_irq(&reader->lock);
	find_or_queue(reader, block);
	spin_unlock_irq(&reader->lock);
}

static struct lcp_slot *try_to_hold(struct lcp_reader *reader, u32 block)
{
	struct lcp_slot *slot;

	spin_lock_irq(&reader->lock);
	slot = find_or_queue(reader, block);
	if (slot)
		slot->users++;
	if (!list_empty(&reader->queued))
		queue_work(reader->backing->io, &reader->submission);
	spin_unlock_irq(&reader->lock);
	return slot;
}

static bool is_idle(struct lcp_reader *reader, const struct lcp_slot *slot)
{
	bool idle;

	spin_lock_irq(&reader->lock);
	idle = slot->state == SLOT_IDLE;
	spin_unlock_irq(&reader->lock);
	return idle;
}

struct lcp_slot *lcp_reader_get(struct lcp_reader *reader, u32 block)
{
	struct lcp_slot *slot;

	io_wait_event(reader->changed, (slot = try_to_hold(reader, block)));
	io_wait_event(reader->changed, is_idle(reader, slot));
	return slot;
}

const u8 *lcp_slot_data(struct lcp_reader *reader, const struct lcp_slot *slot)
{
	return slot->failed ? NULL : reader->data[slot - reader->slots];
}

void lcp_reader_put(struct lcp_reader *reader, struct lcp_slot *slot, unsigned int used)
{
	spin_lock_irq(&reader->lock);
	slot->unused_bytes -= (int)used;
	if (slot->unused_bytes <= 0)
		reader->known[slot - reader->slots] = LCP_NO_BLOCK;
	slot->users--;
	spin_unlock_irq(&reader->lock);
	wake_up_all(&reader->changed);
}

void lcp_reader_forget(struct lcp_reader *reader, u32 block)
{
	struct lcp_slot *slot;

	spin_lock_irq(&reader->lock);
	slot = find(reader, block);
	if (slot)
		reader->known[slot - reader->slots] = LCP_NO_BLOCK;
	spin_unlock_irq(&reader->lock);
}

/* Pages */

/* Returns the pages to read around a miss, or zero for a hit. */
static unsigned int choose_window(struct lcp_reader *reader, u32 block)
{
	unsigned int window = 0;

	spin_lock_irq(&reader->lock);
	if (find(reader, block)) {
		reader->hits = min(reader->hits + 1, (unsigned int)MOST_WINDOW);
	} else {
		window = max(1U << fls(2 * reader->hits + 1), reader->window / 2);
		window = clamp_t(unsigned int, window, LEAST_WINDOW, MOST_WINDOW);
		reader->window = window;
		reader->hits = 0;
	}
	spin_unlock_irq(&reader->lock);
	return window;
}

static bool get_disk_entry(struct lcp_store *store, u64 page, struct lcp_entry *entry)
{
	struct lcp_cell *cell = &store->cells[page];

	if (lcp_cell_tier(cell) != LCP_TIER_DISK)
		return false;
	lcp_cell_lock(cell);
	lcp_cell_get(cell, entry);
	lcp_cell_unlock(cell);
	return entry->tier == LCP_TIER_DISK;
}

static void read_ahead(struct lcp_backing *backing, u64 page, u32 block, u64 more_pages)
{
	unsigned int window = choose_window(backing->reader, block);
	struct lcp_entry entry;
	u64 next, end;

	if (!window)
		return;
	lcp_reader_expect(backing->reader, block);
	next = more_pages ? page : page - page % window;
	end = max(next + window, page + 1 + min_t(u64, more_pages, MOST_WINDOW));
	for (; next < min(end, backing->store->nr_pages); next++) {
		/* A page that has been read is most likely in its reader's memory now. */
		if ((more_pages || !lcp_cell_has(&backing->store->cells[next], LCP_CELL_READ)) &&
		    get_disk_entry(backing->store, next, &entry))
			lcp_reader_expect(backing->reader, lcp_ref_block(entry.ref));
	}
}

/* The order matters: see the top of this file. */
static bool is_disks_fault(struct lcp_backing *backing, u64 page, const struct lcp_fetch *fetch)
{
	struct lcp_reader *reader = backing->reader;
	struct lcp_entry entry;

	return get_disk_entry(backing->store, page, &entry) &&
	       lcp_is_fetched(&fetch->fetched, &entry) &&
	       (fetch->slot->failed ||
		READ_ONCE(reader->known[fetch->slot - reader->slots]) != LCP_NO_BLOCK);
}

enum lcp_result lcp_fetch(struct lcp_backing *backing, u64 page, u64 more_pages,
			  struct lcp_fetch *fetch)
{
	struct lcp_entry *entry = &fetch->fetched.entry;
	struct lcp_store *store = backing->store;
	unsigned int faults = 0;
	const u8 *data = NULL;

	/* The second try is alone, as a bad block fails all that are merged with it. */
	while (faults < 2 && get_disk_entry(store, page, entry)) {
		if (!faults)
			read_ahead(backing, page, lcp_ref_block(entry->ref), more_pages);
		fetch->slot = lcp_reader_get(backing->reader, lcp_ref_block(entry->ref));
		data = lcp_slot_data(backing->reader, fetch->slot);
		fetch->fetched.object = data ? lcp_block_object(data, entry) : NULL;
		if (fetch->fetched.object) {
			lcp_stat_inc(store->stats, LCP_STAT_DISK_READS);
			return LCP_DONE;
		}
		faults += is_disks_fault(backing, page, fetch);
		lcp_reader_put(backing->reader, fetch->slot, LCP_BLOCK_SIZE);
	}
	*fetch = (struct lcp_fetch) {};
	if (faults < 2)
		return LCP_DONE;
	lcp_stat_inc(store->stats, LCP_STAT_DISK_ERRORS);
	if (!data)
		return LCP_DISK_ERROR;
	lcp_stat_inc(store->stats, LCP_STAT_CHECKSUM_FAILURES);
	return LCP_BAD_CHECKSUM;
}

void lcp_fetch_end(struct lcp_backing *backing, struct lcp_fetch *fetch)
{
	if (fetch->slot)
		lcp_reader_put(backing->reader, fetch->slot,
			       lcp_block_footprint(fetch->fetched.entry.desc.size));
}

/* Setting up */

u64 lcp_reader_ram_bytes(void)
{
	return PAGE_ALIGN(sizeof(struct lcp_reader));
}

struct lcp_reader *lcp_reader_create(struct lcp_backing *backing)
{
	struct lcp_reader *reader;
	unsigned int i;

	reader = __vmalloc(sizeof(*reader), GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!reader)
		return NULL;
	if (bioset_init(&reader->bios, RESERVED_BIOS, 0, BIOSET_NEED_BVECS)) {
		vfree(reader);
		return NULL;
	}
	reader->backing = backing;
	INIT_WORK(&reader->submission, submit_queued);
	init_waitqueue_head(&reader->changed);
	spin_lock_init(&reader->lock);
	INIT_LIST_HEAD(&reader->queued);
	for (i = 0; i < NR_SLOTS; i++)
		reader->slots[i].reader = reader;
	return reader;
}

void lcp_reader_destroy(struct lcp_reader *reader)
{
	unsigned int i;

	if (!reader)
		return;
	for (i = 0; i < NR_SLOTS; i++)
		wait_event(reader->changed, is_idle(reader, &reader->slots[i]));
	cancel_work_sync(&reader->submission);
	bioset_exit(&reader->bios);
	kvfree_sensitive(reader, sizeof(*reader));
}
