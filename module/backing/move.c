// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The three moves that end on the disk.
 *
 * A page of the pool goes as it is. If it needs a dictionary, it keeps that in RAM. The
 * disk has a copy of a shared object for each of its pages.
 *
 * Repacking makes room on a full disk, by moving the pages that are left in sparse blocks
 * into fewer blocks. It runs only then, so a disk with room is spared the wear.
 *
 * And the last few pages of an old dictionary are written again without it.
 */
#include "format/bytes.h"
#include "move.h"
#include "reader.h"
#include "store/entry.h"

/* Two sparse blocks fit in each spare one. */
#define MAX_VICTIMS	(2 * LCP_MAX_SPARE_BLOCKS)

/* Repacking */

/* A label proves nothing: its page may have gone, or the disk may be wrong. */
static void repack_if_live(struct lcp_backing *backing, struct lcp_cell *cell, u32 block,
			   const u8 *data, unsigned int offset)
{
	struct lcp_parcel parcel = { .cell = cell, .may_use_spare = true };
	struct lcp_entry entry;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK && lcp_ref_block(entry.ref) == block &&
	    lcp_ref_offset(entry.ref) == offset && !lcp_cell_has(cell, LCP_CELL_CLAIMED)) {
		parcel.desc = entry.desc;
		parcel.object = lcp_block_object(data, &entry);
		parcel.dict = lcp_entry_dict(backing->store, &entry);
		if (parcel.object && lcp_packer_pack(backing->packer, &parcel) == LCP_PACKED)
			lcp_stat_inc(backing->store->stats, LCP_STAT_REPACKS);
	}
	lcp_cell_unlock(cell);
}

static void repack_block(struct lcp_backing *backing, u32 block)
{
	struct lcp_slot *slot = lcp_reader_get(backing->reader, block);
	const u8 *data = lcp_slot_data(backing->reader, slot);
	struct lcp_store *store = backing->store;
	unsigned int offset = LCP_LABEL_BYTES;

	while (data && offset < LCP_BLOCK_SIZE) {
		u64 label = lcp_get_le(data + offset - LCP_LABEL_BYTES, LCP_LABEL_BYTES);
		u64 page = FIELD_GET(LCP_LABEL_PAGE, label);

		if (!label || page >= store->nr_pages)
			break;
		repack_if_live(backing, &store->cells[page], block, data, offset);
		offset += FIELD_GET(LCP_LABEL_SIZE, label) + LCP_LABEL_BYTES;
	}
	lcp_reader_put(backing->reader, slot, LCP_BLOCK_SIZE);
}

static unsigned int choose_victims(struct lcp_backing *backing, u32 *victims)
{
	const struct lcp_space *space = &backing->space;
	unsigned int wanted = min_t(u64, 2ULL * READ_ONCE(space->nr_free), MAX_VICTIMS);
	unsigned int count = 0;
	u32 looked;

	for (looked = 0; looked < space->nr_blocks && count < wanted; looked++) {
		if (++backing->next_victim == space->nr_blocks)
			backing->next_victim = 0;
		if (lcp_space_is_sparse(space, backing->next_victim))
			victims[count++] = backing->next_victim;
		if (!(looked % 4096))
			cond_resched();
	}
	return count;
}

/* Returns whether it emptied more than one block, which is always a gain. */
static bool repack_some(struct lcp_backing *backing)
{
	unsigned int count, emptied = 0, i;
	u32 victims[MAX_VICTIMS];

	count = choose_victims(backing, victims);
	if (count < 2 || !lcp_packer_open(backing->packer))
		return false;
	for (i = 0; i < count; i++)
		lcp_reader_expect(backing->reader, victims[i]);
	for (i = 0; i < count; i++)
		repack_block(backing, victims[i]);
	lcp_packer_drain(backing->packer);

	for (i = 0; i < count; i++)
		emptied += !lcp_space_is_sparse(&backing->space, victims[i]);
	return emptied > 1;
}

/* Out of the pool */

static enum lcp_disk_state make_room(struct lcp_backing *backing)
{
	while (!lcp_space_has_room(&backing->space)) {
		if (lcp_disk_is_paused(backing))
			return LCP_DISK_PAUSED;
		if (lcp_budget_is_spent(&backing->settings->budget))
			return LCP_DISK_OUT_OF_BUDGET;
		if (!lcp_space_can_repack(&backing->space))
			return LCP_DISK_FULL;
		/* If there are still blocks to repack, the disk has kept it from them. */
		if (!repack_some(backing) && lcp_space_can_repack(&backing->space) &&
		    !lcp_disk_is_paused(backing) &&
		    !lcp_budget_is_spent(&backing->settings->budget))
			return LCP_DISK_FAILING;
	}
	return LCP_DISK_READY;
}

/*
 * Decodes the page, and packs it raw, or compressed with no dictionary. @object is NULL for
 * a page in RAM. Returns false if the page is damaged.
 */
static bool pack_afresh(struct lcp_backing *backing, struct lcp_parcel parcel,
			const struct lcp_entry *entry, const void *object, enum lcp_packing *packing)
{
	struct lcp_buffer *buffer = lcp_buffer_get(&backing->store->buffers);
	struct lcp_span span = lcp_whole_page(0, buffer->object);
	bool decoded = !lcp_object_decode(backing->store, entry, object, buffer, &span);
	struct lcp_coder coder = buffer->coder;

	coder.format = LCP_FORMAT_LCPZ_DENSE;
	parcel.desc = (struct lcp_desc) { .size = LCP_PAGE_SIZE, .encoding = LCP_ENC_RAW };
	parcel.object = buffer->object;
	if (decoded && backing->settings->compressed)
		lcp_page_encode(&coder, buffer->object, &parcel.desc, buffer->object);
	if (decoded)
		*packing = lcp_packer_pack(backing->packer, &parcel);
	lcp_buffer_put(buffer);
	return decoded;
}

static enum lcp_packing pack_from_pool(struct lcp_backing *backing, struct lcp_cell *cell)
{
	struct lcp_store *store = backing->store;
	struct lcp_parcel parcel = { .cell = cell };
	enum lcp_packing packing;
	struct lcp_entry entry;

	lcp_cell_get(cell, &entry);
	parcel.gain = DIV_ROUND_UP(entry.desc.size, lcp_cell_users(cell));
	if (!backing->settings->compressed && pack_afresh(backing, parcel, &entry, NULL, &packing))
		return packing;
	parcel.desc = entry.desc;
	parcel.dict = lcp_entry_dict(store, &entry);
	parcel.object = lcp_entry_map(store, &entry);
	packing = lcp_packer_pack(backing->packer, &parcel);
	lcp_entry_unmap(store, &entry, parcel.object);
	return packing;
}

enum lcp_disk_state lcp_move_out(struct lcp_backing *backing, struct lcp_cell *cell,
				 lcp_choose_fn *choose, void *context)
{
	enum lcp_disk_state state = LCP_DISK_READY;
	enum lcp_packing packing;

	while (state == LCP_DISK_READY) {
		if (!lcp_packer_open(backing->packer))
			return LCP_DISK_PAUSED;
		lcp_cell_lock(cell);
		packing = choose(cell, context) ? pack_from_pool(backing, cell) : LCP_PACKED;
		lcp_cell_unlock(cell);
		if (packing == LCP_PACKED)
			break;
		lcp_packer_send(backing->packer);
		if (packing == LCP_NO_BUDGET)
			state = LCP_DISK_OUT_OF_BUDGET;
		else if (packing == LCP_NO_FREE_BLOCK)
			state = make_room(backing);
	}
	return state;
}

/* Off a dictionary */

static bool keeps_unwanted(struct lcp_store *store, struct lcp_cell *cell)
{
	struct lcp_entry entry;
	struct lcp_dict *dict;
	bool keeps;

	if (lcp_cell_tier(cell) != LCP_TIER_DISK || lcp_cell_encoding(cell) != LCP_ENC_LEARNED)
		return false;
	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	dict = lcp_entry_dict(store, &entry);
	keeps = dict && READ_ONCE(dict->unwanted);
	lcp_cell_unlock(cell);
	return keeps;
}

/* Returns whether there is any use in going on. */
static bool rewrite_alone(struct lcp_backing *backing, u64 page)
{
	struct lcp_parcel parcel = { .cell = &backing->store->cells[page] };
	enum lcp_packing packing = LCP_PACKED;
	struct lcp_entry entry;
	struct lcp_fetch fetch;

	if (lcp_budget_is_spent(&backing->settings->budget) ||
	    !lcp_space_has_room(&backing->space) || !lcp_packer_open(backing->packer) ||
	    lcp_fetch(backing, page, 0, &fetch) != LCP_DONE)
		return false;
	lcp_cell_lock(parcel.cell);
	lcp_cell_get(parcel.cell, &entry);
	if (lcp_is_fetched(&fetch.fetched, &entry) && !lcp_cell_has(parcel.cell, LCP_CELL_CLAIMED) &&
	    pack_afresh(backing, parcel, &entry, fetch.fetched.object, &packing))
		lcp_stat_add(backing->store->stats, LCP_STAT_REENCODINGS, packing == LCP_PACKED);
	lcp_cell_unlock(parcel.cell);
	lcp_fetch_end(backing, &fetch);
	return packing == LCP_PACKED;
}

/* One batch at most, so that eviction is not held up. The store asks again. */
void lcp_move_off_dictionaries(struct lcp_backing *backing)
{
	struct lcp_store *store = backing->store;
	u64 page;

	for (page = 0; page < store->nr_pages; page++) {
		if (keeps_unwanted(store, &store->cells[page]) && !rewrite_alone(backing, page))
			break;
		if (!(page % 1024))
			cond_resched();
	}
	lcp_packer_send(backing->packer);
}
