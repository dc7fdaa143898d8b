// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/bytes.h"
#include "reader.h"
#include "repack.h"
#include "writer.h"

/* Two sparse blocks fit in each spare one. */
#define MAX_VICTIMS	(2 * LCP_MAX_SPARE_BLOCKS)

/* After a round that gained nothing, as when the blocks cannot be read */
#define BACKOFF		(HZ / 2)

struct victim {
	struct lcp_block_read read;
	struct lcp_repacker *repacker;
};

struct lcp_repacker {
	spinlock_t add_lock;	/* guards the writer while victims arrive */
	struct completion arrived;
	struct mutex lock;	/* one round at a time; guards the rest */
	struct lcp_writer writer;
	u32 next_block;
	u64 not_before;		/* in jiffies */
	struct victim victims[MAX_VICTIMS];
};

/* A label proves nothing: its page may have gone, or the disk may be wrong. */
static void move_if_live(struct lcp_writer *writer, u64 page, u32 block,
			 const u8 *data, unsigned int offset)
{
	struct lcp_cell *cell = &writer->store->cells[page];
	struct lcp_batch_item item = { .page = page };
	const struct lcp_entry *entry = &item.entry;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &item.entry);
	if (entry->tier == LCP_TIER_DISK && lcp_ref_block(entry->ref) == block &&
	    lcp_ref_offset(entry->ref) == offset && lcp_block_object(data, entry) &&
	    lcp_cell_claim(cell)) {
		if (lcp_writer_pack(writer, &item, data + offset, NULL))
			lcp_cell_unclaim(cell);
		else
			lcp_stat_inc(writer->store->stats, LCP_STAT_REPACKS);
	}
	lcp_cell_unlock(cell);
}

static void victim_arrived(struct lcp_block_read *read, const u8 *data)
{
	struct lcp_repacker *repacker = container_of(read, struct victim, read)->repacker;
	struct lcp_writer *writer = &repacker->writer;
	unsigned int offset = LCP_LABEL_BYTES;

	spin_lock(&repacker->add_lock);
	while (data && offset < LCP_BLOCK_SIZE) {
		u64 label = lcp_get_le(data + offset - LCP_LABEL_BYTES, LCP_LABEL_BYTES);
		u64 page = FIELD_GET(LCP_LABEL_PAGE, label);

		if (!label || page >= writer->store->nr_pages)
			break;
		move_if_live(writer, page, read->block, data, offset);
		offset += FIELD_GET(LCP_LABEL_SIZE, label) + LCP_LABEL_BYTES;
	}
	spin_unlock(&repacker->add_lock);
	complete(&repacker->arrived);
}

static unsigned int choose_victims(struct lcp_repacker *repacker,
				   const struct lcp_space *space)
{
	unsigned int wanted = min_t(u64, 2ULL * READ_ONCE(space->nr_free), MAX_VICTIMS);
	unsigned int count = 0;
	u32 looked;

	for (looked = 0; looked < space->nr_blocks && count < wanted; looked++) {
		if (++repacker->next_block == space->nr_blocks)
			repacker->next_block = 0;
		if (lcp_space_is_sparse(space, repacker->next_block))
			repacker->victims[count++].read.block = repacker->next_block;
		if (!(looked % 4096))
			cond_resched();
	}
	return count;
}

/* Returns whether it emptied more than one block, which is always a gain. */
static bool run_round(struct lcp_store *store, const struct lcp_space *space)
{
	struct lcp_repacker *repacker = store->backing->repacker;
	unsigned int count = choose_victims(repacker, space), emptied = 0, i;

	if (count < 2)
		return false;
	lcp_writer_open(&repacker->writer);
	for (i = 0; i < count; i++)
		lcp_reader_queue(store->backing->reader, &repacker->victims[i].read);
	for (i = 0; i < count; i++)
		wait_for_completion_io(&repacker->arrived);
	lcp_writer_drain(&repacker->writer);

	for (i = 0; i < count; i++)
		emptied += !lcp_space_is_sparse(space, repacker->victims[i].read.block);
	return emptied > 1;
}

/* It stops for a hibernation, whose image records which blocks hold what. */
bool lcp_repack(struct lcp_store *store)
{
	const struct lcp_space *space = &store->space;
	struct lcp_repacker *repacker = store->backing->repacker;
	bool room;

	mutex_lock(&repacker->lock);
	while (!(room = lcp_space_has_room(space)) && lcp_space_can_repack(space) &&
	       !lcp_backing_is_paused(store) &&
	       time_after_eq64(get_jiffies_64(), repacker->not_before)) {
		if (!run_round(store, space))
			repacker->not_before = get_jiffies_64() + BACKOFF;
	}
	mutex_unlock(&repacker->lock);
	return room;
}

struct lcp_repacker *lcp_repacker_create(struct lcp_store *store)
{
	struct lcp_repacker *repacker = kzalloc(sizeof(*repacker), GFP_KERNEL);
	unsigned int i;

	if (!repacker)
		return NULL;
	spin_lock_init(&repacker->add_lock);
	init_completion(&repacker->arrived);
	mutex_init(&repacker->lock);
	repacker->writer.store = store;
	repacker->writer.commit = lcp_commit_move;
	repacker->writer.uses_spare_blocks = true;
	for (i = 0; i < MAX_VICTIMS; i++) {
		repacker->victims[i].read.done = victim_arrived;
		repacker->victims[i].repacker = repacker;
	}
	return repacker;
}

void lcp_repacker_destroy(struct lcp_repacker *repacker)
{
	kfree(repacker);
}
