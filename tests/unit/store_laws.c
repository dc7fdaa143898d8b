// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What must be true of a store between requests. The counters, the records of shared
 * objects, the pool and the disk's blocks are all worked out afresh from the cells.
 */
#include <stdio.h>

#include "backing/packer.h"
#include "store/entry.h"
#include "store/recompress.h"
#include "store_rig.h"

struct tally {
	s64 stats[LCP_STAT_HUGE_PAGES_SINCE];
	u64 pool_bytes;
	int objects_by_dict[RIG_MAX_PAGES];
	struct lcp_account accounts[RIG_ACCOUNTS + 1];	/* by key */
	unsigned int nr_objects;
	struct object {
		struct lcp_shared *record;
		struct lcp_desc desc;
		int cells;
		u64 page;	/* any of them */
	} objects[RIG_MAX_PAGES];
};

void rig_fail(const char *law, const char *file, int line)
{
	fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, law);
	abort();
}

static struct object *find_object(struct tally *tally, struct lcp_shared *record,
				  struct lcp_desc desc)
{
	struct object *object = tally->objects;

	while (object < tally->objects + tally->nr_objects && object->record != record)
		object++;
	if (object == tally->objects + tally->nr_objects) {
		tally->nr_objects++;
		*object = (struct object){ .record = record, .desc = desc };
	}
	rig_require(object->desc.size == desc.size && object->desc.encoding == desc.encoding);
	return object;
}

/* A page that could share is its writer's, and stays so whatever moves it. */
static void two_owners_never_share(struct store_rig *rig, u64 page, const struct lcp_entry *entry)
{
	enum lcp_share share = rig->hosted.settings.share;

	if (!entry->indexed)
		return;
	rig_require(share != LCP_SHARE_OFF);
	if (share == LCP_SHARE_CGROUP)
		rig_require(rig->owners[page] &&
			    lcp_entry_owner(rig->store, entry) == rig->owners[page]);
}

/* @is_new says that no other page has counted the object. */
static void count_in_dict(struct store_rig *rig, struct tally *tally, u64 page,
			  const struct lcp_entry *entry, bool is_new)
{
	struct lcp_dict *dict = lcp_entry_dict(rig->store, entry);

	if (entry->desc.encoding != LCP_ENC_LEARNED)
		return;
	/* It is slower to load, so it must be in the device's format, or able to return to it. */
	if (entry->tier == LCP_TIER_RAM)
		rig_require(entry->indexed &&
			    (entry->cold || rig->store->coder.format == LCP_FORMAT_LCPZ_DENSE));
	rig_require(dict && dict->id < RIG_MAX_PAGES);
	rig_require(dict->owner == (rig->hosted.settings.share == LCP_SHARE_ALL ?
				    LCP_ONLY_OWNER : rig->owners[page]));
	tally->stats[LCP_STAT_DICTIONARY_PAGES]++;
	tally->objects_by_dict[dict->id] += is_new;
}

static void count_dicts(struct lcp_dicts *dicts, struct tally *tally)
{
	struct lcp_dict *dict;
	unsigned long id;

	xa_for_each(&dicts->by_id, id, dict) {
		bool current = xa_load(&dicts->by_owner, 2 * dict->owner + dict->cold) == dict;

		rig_require(dict->id == id && dict->objects == tally->objects_by_dict[id]);
		rig_require(current ? !dict->unwanted : !dict->index);
		/* None is forgotten: what is due to it has been asked for. */
		if (dict->index || !dict->objects)
			rig_require(delayed_work_pending(&dicts->tidying));
		if (dict->unwanted)
			rig_require(delayed_work_pending(&dicts->store->dictionary_release.work));
		tally->stats[LCP_STAT_DICTIONARIES]++;
		tally->stats[LCP_STAT_DICTIONARY_BYTES] += dict->index ?
			lcp_dict_ready_bytes(dict->text_size, dict->cold) : lcp_dict_bytes(dict->text_size);
	}
}

static void count_in_account(struct store_rig *rig, struct tally *tally, u64 page,
			     const struct lcp_entry *entry)
{
	struct lcp_account *sum = &tally->accounts[rig->keys[page]];

	rig_require(lcp_account_of(&rig->store->accounts, page)->key == rig->keys[page]);
	sum->count += 1LL << LCP_ACCOUNT_PAGE_SHIFT;
	if (entry->tier == LCP_TIER_DISK) {
		sum->disk_pages++;
		sum->disk_bytes += entry->desc.size;
	} else if (!entry->shared) {
		sum->ram_bytes += lcp_object_cost(entry->desc.size);
	}
}

/* Children first. An account is open exactly as long as something needs it. */
static void the_accounts_add_up(struct lcp_accounts *accounts, struct lcp_account *sums)
{
	sums[0].count += LCP_ONE_HOLD;
	for (int key = RIG_ACCOUNTS; key >= 0; key--) {
		struct lcp_account *account = key ? xa_load(&accounts->by_key, key) : &accounts->nobody;
		const struct lcp_account *sum = &sums[key];

		rig_require(!account == !sum->count);
		if (!account)
			continue;
		rig_require(account->count == sum->count && account->ram_bytes == sum->ram_bytes &&
			    account->ram_bytes_below == sum->ram_bytes_below);
		rig_require(account->disk_pages == sum->disk_pages &&
			    account->disk_bytes == sum->disk_bytes);
		if (key > 1) {
			sums[key / 2].count += LCP_ONE_HOLD;
			sums[key / 2].ram_bytes_below += sum->ram_bytes + sum->ram_bytes_below;
		}
	}
}

static void count_in_ram(struct store_rig *rig, struct tally *tally, u64 page,
			 const struct lcp_entry *entry)
{
	unsigned int size = entry->desc.size;

	tally->stats[LCP_STAT_SAME_FILLED_PAGES] += !size;
	tally->stats[LCP_STAT_HUGE_PAGES] += size >= rig->store->pool.huge_size;
	tally->stats[LCP_STAT_WARM_PAGES] += size && !entry->cold;
	two_owners_never_share(rig, page, entry);
	if (entry->shared) {
		struct object *object = find_object(tally, lcp_entry_shared(entry), entry->desc);

		count_in_dict(rig, tally, page, entry, !object->cells);
		object->cells++;
		object->page = page;
	} else {
		count_in_dict(rig, tally, page, entry, true);
		tally->stats[LCP_STAT_COMPRESSED_BYTES] += size;
		tally->pool_bytes += lcp_entry_pool_size(entry);
	}
}

/* One more copy, in a page that never held one, would share too. */
static void a_hint_outlives_any_user(struct store_rig *rig, const struct object *object)
{
	struct lcp_store *store = rig->store;
	u32 owner = object->record->owner;
	u64 key = lcp_hints_key(store->hints, rig->pages[object->page], owner);
	struct lcp_entry twin;

	rig_require(lcp_entry_find(store, key, owner, store->nr_pages, &twin));
	rig_require(lcp_entry_shared(&twin) == object->record);
	lcp_entry_release(store, &twin);
}

static void count_object(struct store_rig *rig, struct tally *tally, const struct object *object)
{
	int size = object->desc.size, twins = object->cells - 1;

	/* No pin is left over, and it is not seized. */
	rig_require(object->record->count == object->cells * LCP_ONE_USER);
	rig_require(xa_load(&rig->store->records, object->record->number) == object->record);
	if (twins)
		a_hint_outlives_any_user(rig, object);
	tally->accounts[object->record->account->key].count += LCP_ONE_HOLD;
	tally->accounts[object->record->account->key].ram_bytes += lcp_object_cost(size);
	tally->pool_bytes += lcp_size_with_trailer(&object->desc);
	tally->stats[LCP_STAT_COMPRESSED_BYTES] += size;
	tally->stats[LCP_STAT_IDENTICAL_PAGES] += twins;
	tally->stats[LCP_STAT_IDENTICAL_BYTES] += twins * size;
}

static void the_blocks_add_up(const struct lcp_space *space, const u16 *live)
{
	u64 used = 0, sparse = 0;

	for (u32 block = LCP_FIRST_BLOCK; block < space->nr_blocks; block++) {
		rig_require(space->live[block] == live[block] && live[block] <= LCP_BLOCK_SIZE);
		used += !!live[block];
		sparse += live[block] && live[block] <= LCP_BLOCK_SIZE / 2;
	}
	rig_require(lcp_space_used_blocks(space) == used && space->nr_sparse == sparse);
}

static void the_charge_adds_up(struct lcp_store *store, u64 records)
{
	u64 index = 0;

	if (store->hints)
		index = PAGE_ALIGN(lcp_index_bytes(store->hints->index->capacity)) -
			PAGE_ALIGN(lcp_index_bytes(lcp_index_capacity_for(0)));
	rig_require((u64)store->pool.charged == index + records * LCP_RECORD_BYTES +
		    lcp_stat_read(store->stats, LCP_STAT_DICTIONARY_BYTES));
}

static void the_counters_add_up(struct store_rig *rig)
{
	struct lcp_store *store = rig->store;
	u16 *live = calloc(rig->hosted.machine.disk.nr_blocks + 1, sizeof(*live));
	struct tally *tally = calloc(1, sizeof(*tally));

	rig_require(live && tally);
	for (u64 page = 0; page < store->nr_pages; page++) {
		struct lcp_entry entry;

		lcp_hosted_peek(&rig->hosted, page, &entry);
		rig_require(!lcp_cell_has(&store->cells[page], LCP_CELL_CLAIMED));
		tally->stats[LCP_STAT_PAGES] += entry.tier != LCP_TIER_NONE;
		tally->stats[LCP_STAT_DISK_PAGES] += entry.tier == LCP_TIER_DISK;
		if (entry.tier != LCP_TIER_NONE)
			count_in_account(rig, tally, page, &entry);
		if (entry.tier == LCP_TIER_DISK) {
			live[lcp_ref_block(entry.ref)] += lcp_block_footprint(entry.desc.size);
			count_in_dict(rig, tally, page, &entry, true);
		} else if (entry.tier == LCP_TIER_RAM) {
			count_in_ram(rig, tally, page, &entry);
		}
	}
	for (unsigned int i = 0; i < tally->nr_objects; i++)
		count_object(rig, tally, &tally->objects[i]);
	if (store->dicts)
		count_dicts(store->dicts, tally);

	/* Not through lcp_stat_read(), which would hide a counter below zero */
	for (unsigned int stat = 0; stat < ARRAY_SIZE(tally->stats); stat++) {
		if (store->stats->value[stat] != tally->stats[stat])
			rig_fail(lcp_stat_name(stat), __FILE__, __LINE__);
	}
	rig_require(lcp_zs_object_bytes(store->pool.zs) == tally->pool_bytes);
	rig_require(rig_stat(rig, LCP_STAT_MD_HITS) + rig_stat(rig, LCP_STAT_MD_MISSES) ==
		    rig->uses);
	the_charge_adds_up(store, tally->nr_objects);
	the_accounts_add_up(&store->accounts, tally->accounts);
	if (store->backing)
		the_blocks_add_up(&store->backing->space, live);
	free(tally);
	free(live);
}

static void every_page_reads_back(struct store_rig *rig)
{
	for (u64 page = 0; page < rig->store->nr_pages; page++) {
		struct lcp_entry entry;
		const u8 *object = lcp_hosted_peek(&rig->hosted, page, &entry);
		struct lcp_buffer *buffer = lcp_buffer_get(&rig->store->buffers);
		struct lcp_span span = lcp_whole_page(page, buffer->object);

		if (entry.tier == LCP_TIER_DISK)
			rig_require(lcp_block_checksum(object, entry.desc.size) == entry.checksum);
		else
			object = NULL;
		rig_require(!lcp_object_decode(rig->store, &entry, object, buffer, &span));
		rig_require(!memcmp(span.data, rig->pages[page], LCP_PAGE_SIZE));
		lcp_buffer_put(buffer);
	}
}

/* Once the disk has finished what it has, nothing is on its way there. */
static void the_disk_comes_to_rest(struct lcp_backing *backing)
{
	lcp_machine_end_stall();
	lcp_machine_wait_for(lcp_packer_is_idle(backing->packer));
	rig_require(!backing->leaving);
}

void rig_recompress_one(struct store_rig *rig, u64 page)
{
	struct lcp_machine *machine = &rig->hosted.machine;
	void (*other_cpu)(struct lcp_machine *machine) = xchg(&machine->other_cpu, NULL);
	struct lcp_scan scan = lcp_scan_all(rig->store);
	u64 recompressions, before, after, twins;

	/* Or work that is due would run while it waits for a dictionary. */
	lcp_machine_end_stall();
	rig_pass_time(rig, 0);
	recompressions = rig_stat(rig, LCP_STAT_RECOMPRESSIONS);
	before = lcp_zs_object_bytes(rig->store->pool.zs);
	twins = rig_stat(rig, LCP_STAT_IDENTICAL_PAGES);
	scan.next = page;
	lcp_recompress(rig->store, &scan, 1);
	after = lcp_zs_object_bytes(rig->store->pool.zs);
	/* What counts as recompressed has given bytes back, and the rest has cost none. */
	if (rig_stat(rig, LCP_STAT_RECOMPRESSIONS) > recompressions)
		rig_require(after < before);
	else
		rig_require(after == before);
	rig_require(rig_stat(rig, LCP_STAT_IDENTICAL_PAGES) >= twins);
	machine->other_cpu = other_cpu;
}

void rig_check(struct store_rig *rig)
{
	struct lcp_machine *machine = &rig->hosted.machine, was = *machine;

	machine->fails = NULL;
	machine->other_cpu = NULL;
	rig_require(!machine->locks && !machine->atomic);
	if (rig->store->backing)
		the_disk_comes_to_rest(rig->store->backing);
	the_counters_add_up(rig);
	every_page_reads_back(rig);
	rig_require(!rig_stat(rig, LCP_STAT_DECODE_FAILURES));
	machine->fails = was.fails;
	machine->other_cpu = was.other_cpu;

	for (unsigned int stat = 0; stat < LCP_NR_STATS; stat++)
		rig->most[stat] = max(rig->most[stat], rig_stat(rig, stat));
}
