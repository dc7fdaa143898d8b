// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/simd.h"
#include "hosted.h"
#include "store/assemble.h"
#include "store/entry.h"

/* Freed blocks that the disk may keep the bytes of, beyond one for each that is in use */
#define UNTRIMMED_BLOCKS	1024

/* As when the module loads. Every user of a store passes through this file. */
__attribute__((constructor)) static void init_store(void)
{
	lcp_formats_init();
	lcp_sharing_init();
}

void lcp_hosted_init(struct lcp_hosted *hosted, enum lcp_format format)
{
	*hosted = (struct lcp_hosted){
		.settings = lcp_default_settings,
		.backing.compressed = true,
	};
	hosted->settings.format = format;
	INIT_LIST_HEAD(&hosted->machine.pending);
	INIT_LIST_HEAD(&hosted->machine.oom_notifiers);
	INIT_LIST_HEAD(&hosted->machine.disk.held);
}

int lcp_hosted_start(struct lcp_hosted *hosted, u64 nr_pages, u64 disk_blocks)
{
	struct block_device *disk = &hosted->machine.disk;
	struct lcp_store *store;

	lcp_hosted_enter(hosted);
	store = hosted->store = lcp_store_create("liblcp", nr_pages, &hosted->settings);
	if (!store)
		return -ENOMEM;
	store->buffers.each->coder.simd = store->coder.simd = lcp_simd_best();
	if (store->hints)
		lcp_index_init(store->hints->index, store->hints->index->capacity,
			       LCP_HINT_NAMES(LCP_HOSTED_MAX_PAGES));
	if (!disk_blocks)
		return 0;
	disk->blocks = calloc(disk_blocks, sizeof(*disk->blocks));
	if (!disk->blocks)
		return -ENOMEM;
	disk->nr_blocks = disk_blocks;
	return lcp_backing_attach(store, disk, &hosted->backing);
}

void lcp_hosted_stop(struct lcp_hosted *hosted)
{
	struct block_device *disk = &hosted->machine.disk;
	struct lcp_store *store = lcp_hosted_enter(hosted);

	if (store) {
		lcp_backing_detach(store);
		lcp_store_destroy(store);
	}
	while (disk->nr_blocks)
		free(disk->blocks[--disk->nr_blocks]);
	free(disk->blocks);
	lcp_machine = NULL;
}

/* Returns NULL if out of memory, and @array then stays as it is. */
static void *extend(void *array, size_t size, u64 count, u64 new_count)
{
	array = reallocarray(array, new_count, size);
	if (array)
		memset(array + count * size, 0, (new_count - count) * size);
	return array;
}

static int extend_disk(struct block_device *disk, struct lcp_space *space, u64 more)
{
	u64 count = disk->nr_blocks;
	u8 **blocks = extend(disk->blocks, sizeof(*blocks), count, count + more);
	struct lcp_space old = *space;

	if (!blocks)
		return -ENOMEM;
	disk->blocks = blocks;
	disk->nr_blocks += more;
	if (lcp_space_init(space, old.nr_blocks + more)) {
		*space = old;
		return -ENOMEM;
	}
	memcpy(space->used, old.used, BITS_TO_LONGS(old.nr_blocks) * sizeof(*old.used));
	memcpy(space->live, old.live, old.nr_blocks * sizeof(*old.live));
	space->nr_free = old.nr_free + more;
	lcp_space_destroy(&old);
	return 0;
}

int lcp_hosted_reach(struct lcp_hosted *hosted, u64 page)
{
	struct lcp_store *store = hosted->store;
	u64 old = store->nr_pages, count = clamp_t(u64, 2 * old, page + 1, LCP_HOSTED_MAX_PAGES);
	struct lcp_cell *cells;

	if (page < old)
		return 0;
	cells = page < count ? extend(store->cells, sizeof(*cells), old, count) : NULL;
	if (!cells)
		return -ENOMEM;
	store->cells = cells;
	store->nr_pages = count;
	if (!store->backing)
		return 0;
	return extend_disk(&hosted->machine.disk, &store->backing->space, count - old);
}

/* Writes go round the whole disk, so without this it would come to be all in memory. */
static void trim_disk(struct block_device *disk, const struct lcp_space *space)
{
	if (disk->nr_written < 2 * lcp_space_used_blocks(space) + UNTRIMMED_BLOCKS)
		return;
	for (u32 block = 0; block < space->nr_blocks; block++) {
		if (!disk->blocks[block] || space->live[block])
			continue;
		free(disk->blocks[block]);
		disk->blocks[block] = NULL;
		disk->nr_written--;
	}
}

void lcp_hosted_run(struct lcp_hosted *hosted, u64 until_ns)
{
	while (lcp_machine_step(until_ns))
		;
	hosted->machine.now_ns = max(hosted->machine.now_ns, until_ns);
	if (hosted->store->backing)
		trim_disk(&hosted->machine.disk, &hosted->store->backing->space);
}

/* The shim's objects never move, so they can be read after they are unmapped. */
static const u8 *object_at(struct lcp_store *store, u64 handle, unsigned int size)
{
	const u8 *object;

	preempt_disable();
	object = lcp_pool_read_begin(&store->pool, handle, size);
	lcp_pool_read_end(&store->pool, handle, size, object);
	preempt_enable();
	return object;
}

const u8 *lcp_hosted_peek(struct lcp_hosted *hosted, u64 page, struct lcp_entry *entry)
{
	struct lcp_cell *cell = &hosted->store->cells[page];

	/* No lock is held between requests, so this cannot fail. */
	lcp_cell_trylock(cell);
	lcp_cell_get(cell, entry);
	lcp_cell_unlock(cell);
	if (entry->tier == LCP_TIER_DISK)
		return hosted->machine.disk.blocks[lcp_ref_block(entry->ref)] +
		       lcp_ref_offset(entry->ref);
	return entry->desc.size ?
	       object_at(hosted->store, lcp_entry_handle(entry), lcp_entry_pool_size(entry)) : NULL;
}
