// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Does to a store all that a device's users can, and the same to an array.
 *
 * Background work runs only when a step says so, and so requests also meet work that
 * is overdue. Races come from "the other CPU", which the shim lets in before a cell
 * is locked, and where a long job rests. It makes a request of its own, to a claimed
 * page if there is one. The disk may stall, and while a task waits for it, others make
 * requests that must not need it.
 */
#include "backing/writeback.h"
#include "store/sharing.h"
#include "store/recompress.h"
#include "store_rig.h"

#define OWNERS		4	/* of which the first is LCP_NO_OWNER */
#define VARIANTS	6
#define DIALECT_LINES	48
#define STEPS_PER_CHECK	1024
#define NO_PAGE		U64_MAX

static u32 next(u64 *seed, u32 bound)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*seed >> 33) % bound;
}

static u32 below(struct store_rig *rig, u32 bound)
{
	return next(&rig->seed, bound);
}

/* Zeros, a fill, noise, and so much of names in records, noise, pointers or small numbers */
static void make_family(u8 *page, unsigned int family)
{
	unsigned int size = family < 4 ? LCP_PAGE_SIZE : 256 + family * family * 3;
	u64 seed = family;

	memset(page, family == 1 ? 0x5a : 0, LCP_PAGE_SIZE);
	for (unsigned int at = 0; family > 1 && at < size; at++) {
		if (family < 4 || family % 4 == 0)
			page[at] = next(&seed, 256);
		else if (family % 4 == 1)
			page[at] = "eeeetttaaoin s  "[at % 16 < 10 ? next(&seed, 16) : at % 16];
		else if (family % 4 == 2)
			page[at] = at % 8 < 2 ? next(&seed, 256) : at % 8 < 6 ? 0x40 + family : 0;
		else
			page[at] = at % 4 ? 0 : next(&seed, 100);
	}
}

static void make_dialect(u8 *page, unsigned int family, unsigned int variant)
{
	u64 seed = variant * LCP_HASH_FACTOR, line = 0;

	memset(page, 0, LCP_PAGE_SIZE);
	for (unsigned int at = 0; at < LCP_PAGE_SIZE / 2; at += 2) {
		if (!(at % LCP_LINE_SIZE))
			line = (family * DIALECT_LINES + next(&seed, DIALECT_LINES)) * LCP_HASH_FACTOR;
		lcp_put_le(page + at, next(&line, 1 << 16), 2);
	}
}

void rig_make_page(u8 *page, unsigned int family, unsigned int variant)
{
	static u8 families[RIG_FAMILIES][LCP_PAGE_SIZE];

	if (family >= RIG_FAMILIES) {
		make_dialect(page, family, variant);
		return;
	}
	if (!*families[1]) {
		for (unsigned int i = 0; i < RIG_FAMILIES; i++)
			make_family(families[i], i);
	}
	memcpy(page, families[family], LCP_PAGE_SIZE);
	if (family > 1)
		lcp_put_le(page + 200, variant, 2);
}

/* Returns whether the request took effect. */
static bool ended(struct store_rig *rig, enum lcp_result result, bool write, bool is_swap)
{
	struct lcp_backing *backing = rig->store->backing;

	if (result == LCP_DISK_ERROR)
		rig_require(rig->disk_odds);
	else if (result == LCP_NO_MEMORY)
		rig_require(write && rig->memory_odds);
	else if (result == LCP_AT_LIMIT)
		rig_require(write && rig->store->pool.limit && !(backing && is_swap));
	else if (result == LCP_AT_CGROUP_LIMIT)
		rig_require(write && rig->hosted.settings.cgroup_limit);
	else
		rig_require(result == LCP_DONE);
	rig->uses += result == LCP_DONE;
	return result == LCP_DONE;
}

static bool is_on_disk(struct store_rig *rig, u64 page)
{
	return lcp_cell_tier(&rig->store->cells[page]) == LCP_TIER_DISK;
}

static u8 *place_of(struct store_rig *rig, const struct lcp_span *span)
{
	return rig->pages[span->page] + span->first * LCP_LINE_SIZE;
}

/* A piece may give a page to its writer, but only if that gives nothing away. */
static bool takes_over(struct store_rig *rig, const struct lcp_span *span)
{
	struct lcp_entry entry = rig_entry(rig, span->page);

	return !memchr_inv(rig->pages[span->page], 0, LCP_PAGE_SIZE) &&
	       lcp_entry_owner(rig->store, &entry) == span->owner;
}

/* A piece that is written in place leaves the page in its account. */
static void note_account(struct store_rig *rig, const struct lcp_span *span)
{
	struct lcp_account *now = lcp_account_of(&rig->store->accounts, span->page);
	u32 key = span->account ? span->account->key : 0;

	if (lcp_span_is_page(span) || (now && now->key == key))
		rig->keys[span->page] = key;
}

static void note_write(struct store_rig *rig, const struct lcp_span *span)
{
	if (lcp_span_is_page(span) || takes_over(rig, span))
		rig->owners[span->page] = span->owner;
	note_account(rig, span);
	memcpy(place_of(rig, span), span->data, lcp_span_bytes(span));
}

/* As the driver does for a cgroup. NULL for key 0, or without memory. */
static struct lcp_account *open_account(struct store_rig *rig, u32 key)
{
	struct lcp_account *parent = key > 1 ? open_account(rig, key / 2) : NULL, *account;

	if (!key || (key > 1 && !parent))
		return NULL;
	account = lcp_account_open(&rig->store->accounts, key, parent);
	lcp_account_put(&rig->store->accounts, parent);
	if (account)
		account->limit = rig->limits[key] ?: LCP_NO_LIMIT;
	return account;
}

/* The other CPU cannot wait, as what it has interrupted may be what it would wait for. */
enum asker { ANY_TASK, SWAP, OTHER_CPU };

static enum lcp_result write_for(struct store_rig *rig, u32 key, struct lcp_span span,
				 enum asker asker)
{
	enum lcp_result result;

	span.account = open_account(rig, key);
	result = asker == OTHER_CPU ? lcp_write(rig->store, &span) :
				      lcp_serve_write(rig->store, &span, asker == SWAP);
	/* A whole page needs nothing of the disk. */
	rig_require(result != LCP_DISK_ERROR || !lcp_span_is_page(&span));
	if ((asker != OTHER_CPU || result != LCP_ON_DISK) && ended(rig, result, true, asker == SWAP))
		note_write(rig, &span);
	lcp_account_put(&rig->store->accounts, span.account);
	return result;
}

static enum lcp_result write_span(struct store_rig *rig, const struct lcp_span *span,
				  enum asker asker)
{
	return write_for(rig, (span->page + rig->steps) % (RIG_ACCOUNTS + 1), *span, asker);
}

static enum lcp_result read_span(struct store_rig *rig, struct lcp_span span, enum asker asker)
{
	enum lcp_result result;

	/* To size, so that ASan sees a step outside */
	span.data = malloc(lcp_span_bytes(&span));
	rig_require(span.data);
	result = asker == OTHER_CPU ? lcp_read(rig->store, &span) :
				      lcp_serve_read(rig->store, &span, 0);
	if ((asker != OTHER_CPU || result != LCP_ON_DISK) && ended(rig, result, false, false))
		rig_require(!memcmp(span.data, place_of(rig, &span), lcp_span_bytes(&span)));
	free(span.data);
	return result;
}

static enum lcp_result write_page(struct store_rig *rig, struct lcp_span span, unsigned int family,
				  unsigned int variant, enum asker asker)
{
	u8 data[LCP_PAGE_SIZE];

	rig_make_page(data, family, variant);
	span.data = data;
	return write_span(rig, &span, asker);
}

enum lcp_result rig_write(struct store_rig *rig, u64 page, unsigned int family,
			  unsigned int variant, u32 owner)
{
	struct lcp_span span = { .page = page, .count = LCP_PAGE_LINES, .owner = owner };

	return write_page(rig, span, family, variant, ANY_TASK);
}

enum lcp_result rig_swap_out(struct store_rig *rig, u64 page, unsigned int family,
			     unsigned int variant)
{
	struct lcp_span span = { .page = page, .count = LCP_PAGE_LINES, .owner = LCP_ONLY_OWNER };

	return write_page(rig, span, family, variant, SWAP);
}

enum lcp_result rig_swap_out_for(struct store_rig *rig, u32 key, u64 page, unsigned int family,
				 unsigned int variant)
{
	u8 data[LCP_PAGE_SIZE];
	struct lcp_span span = lcp_whole_page(page, data);

	rig_make_page(data, family, variant);
	span.owner = key;
	return write_for(rig, key, span, SWAP);
}

enum lcp_result rig_write_span(struct store_rig *rig, const struct lcp_span *span)
{
	return write_span(rig, span, ANY_TASK);
}

enum lcp_result rig_read(struct store_rig *rig, u64 page)
{
	return read_span(rig, lcp_whole_page(page, NULL), ANY_TASK);
}

int rig_write_back(struct store_rig *rig, u64 first, bool only_idle)
{
	struct lcp_page_range range = { first, rig->store->nr_pages };
	struct lcp_scan scan = lcp_scan_all(rig->store);

	scan.idle = only_idle;
	return lcp_write_back(rig->store, &scan, &range, 1);
}

void rig_notify(struct store_rig *rig, unsigned long event)
{
	struct notifier_block *notifier = rig->hosted.machine.pm_notifier;

	notifier->notifier_call(notifier, event, NULL);
}

void rig_free(struct store_rig *rig, u64 page)
{
	lcp_free(rig->store, page);
	memset(rig->pages[page], 0, LCP_PAGE_SIZE);
}

void rig_pass_time(struct store_rig *rig, u64 ms)
{
	lcp_hosted_run(&rig->hosted, rig->hosted.machine.now_ns + ms * NSEC_PER_MSEC);
}

void rig_reclaim(struct store_rig *rig)
{
	struct shrinker *shrinker = rig->hosted.machine.shrinker;

	if (shrinker && shrinker->count_objects(shrinker, NULL))
		rig_require(shrinker->scan_objects(shrinker, NULL) == SHRINK_STOP);
}

unsigned long rig_run_out_of_memory(struct store_rig *rig)
{
	struct notifier_block *notifier, *next;
	unsigned long freed = 0;

	list_for_each_entry_safe(notifier, next, &rig->hosted.machine.oom_notifiers, link)
		notifier->notifier_call(notifier, 0, &freed);
	return freed;
}

/* Of the page, or of a few of its lines, with contents for them in @data */
static struct lcp_span any_span(struct store_rig *rig, u64 page, bool whole, u8 *data)
{
	struct lcp_span span = lcp_whole_page(page, data);

	span.owner = below(rig, OWNERS);
	if (data)
		rig_make_page(data, below(rig, RIG_FAMILIES), below(rig, VARIANTS));
	if (!whole) {
		span.count = 1 + below(rig, below(rig, 8) ? 4 : LCP_PAGE_LINES - 1);
		span.first = below(rig, LCP_PAGE_LINES - span.count + 1);
	}
	return span;
}

/* A discard is several requests, so the other CPU must keep off. */
static void zero_span(struct store_rig *rig, const struct lcp_span *span)
{
	bool held = lcp_cell_tier(&rig->store->cells[span->page]) != LCP_TIER_NONE;

	rig->private_page = span->page;
	if (ended(rig, lcp_serve_zero(rig->store, span), true, false)) {
		rig->uses -= !held || lcp_span_is_page(span);
		note_account(rig, span);
		memset(place_of(rig, span), 0, lcp_span_bytes(span));
	}
}

static void other_cpu(struct lcp_machine *machine)
{
	struct store_rig *rig = container_of(machine, struct store_rig, hosted.machine);
	u64 page, count = rig->store->nr_pages;
	u8 data[LCP_PAGE_SIZE];
	struct lcp_span span;

	if (below(rig, machine->running ? 12 : 64))
		return;
	page = below(rig, count);
	while (count-- && !lcp_cell_has(&rig->store->cells[page], LCP_CELL_CLAIMED))
		page = (page + 1) % rig->store->nr_pages;
	if (page == rig->private_page)
		return;
	span = any_span(rig, page, below(rig, 2), data);
	if (!below(rig, 4))
		rig_free(rig, page);
	else if (below(rig, 2))
		read_span(rig, span, OTHER_CPU);
	else if (write_span(rig, &span, OTHER_CPU) == LCP_DONE)
		rig->races += lcp_cell_has(&rig->store->cells[page], LCP_CELL_CLAIMED);
}

static bool fails(struct lcp_machine *machine, bool disk)
{
	struct store_rig *rig = container_of(machine, struct store_rig, hosted.machine);
	u32 odds = disk ? rig->disk_odds : rig->memory_odds;

	return odds && !below(rig, odds);
}

/* Swap's requests, and reads of what is in RAM. None may fail, or wait for long. */
static void while_stalled(struct lcp_machine *machine)
{
	struct store_rig *rig = container_of(machine, struct store_rig, hosted.machine);
	struct lcp_machine was = *machine;

	machine->while_stalled = NULL;
	machine->other_cpu = NULL;
	machine->fails = NULL;
	rig->stalls++;
	for (u32 step = 0; step < rig->stall_steps && machine->disk.stalled; step++) {
		u64 page = below(rig, rig->store->nr_pages), start_ns = machine->now_ns;
		u8 data[LCP_PAGE_SIZE];
		struct lcp_span span = any_span(rig, page, true, data);

		if (page == rig->private_page)
			continue;
		if (below(rig, 2)) {
			rig_require(write_span(rig, &span, SWAP) == LCP_DONE ||
				    rig->hosted.settings.cgroup_limit);
			rig_require(machine->now_ns - start_ns <= NSEC_PER_SEC / 10);
		} else if (is_on_disk(rig, page) || !below(rig, 4)) {
			rig_free(rig, page);
		} else {
			rig_require(read_span(rig, span, ANY_TASK) == LCP_DONE);
			rig_require(machine->now_ns == start_ns && machine->disk.stalled);
		}
		rig->steps_in_stalls++;
	}
	machine->while_stalled = was.while_stalled;
	machine->other_cpu = was.other_cpu;
	machine->fails = was.fails;
}

/* Nothing is written while the machine sleeps, whatever is swapped out. */
static void sleep_a_while(struct store_rig *rig)
{
	u64 written;

	lcp_machine_end_stall();
	rig_notify(rig, PM_SUSPEND_PREPARE);
	written = rig_stat(rig, LCP_STAT_DISK_WRITES) + rig_stat(rig, LCP_STAT_DISK_ERRORS);
	for (unsigned int i = 0; i < 32; i++)
		rig_swap_out(rig, below(rig, rig->store->nr_pages), below(rig, RIG_FAMILIES), i);
	rig_pass_time(rig, 1000);
	rig_require(written ==
		    rig_stat(rig, LCP_STAT_DISK_WRITES) + rig_stat(rig, LCP_STAT_DISK_ERRORS));
	rig_notify(rig, PM_POST_SUSPEND);
}

static void use_disk(struct store_rig *rig, u32 choice)
{
	int err;

	if (choice % 4) {
		rig->hosted.machine.disk.stalled = true;
		rig->stall_steps = 1 << below(rig, 8);
	}
	if (choice == 0) {
		sleep_a_while(rig);
	} else if (choice > 2) {
		err = rig_write_back(rig, below(rig, rig->store->nr_pages), below(rig, 2));
		rig_require(!err || err == -ENOSPC || (err == -ENOMEM && rig->memory_odds) ||
			    (err == -EIO && (rig->disk_odds || rig->hosted.backing.budget.enabled)));
	}
}

static bool read_family(struct lcp_samples *samples, unsigned int number, u8 *page)
{
	rig_make_page(page, RIG_FAMILIES - 1 - number / 2 - samples->count / 2, number);
	return true;
}

/* As the worker would for an owner of many pages, which would make a run slow */
static void learn(struct store_rig *rig)
{
	struct lcp_samples samples = { 4 + below(rig, 8), read_family };
	u32 owner = rig->hosted.settings.share == LCP_SHARE_ALL ? LCP_ONLY_OWNER :
								  1 + below(rig, OWNERS - 1);
	bool cold = rig->store->coder.format != LCP_FORMAT_LCPZ_DENSE || below(rig, 2);
	struct lcp_dict *dict = lcp_dict_create(owner, cold, LCP_LEAST_TEXT);
	void *scratch = lcp_dicts_alloc(lcp_learning_bytes(LCP_LEAST_TEXT));

	if (dict && scratch)
		lcp_learn(dict->contents, dict->index, LCP_LEAST_TEXT, cold, &samples, scratch);
	if (dict && (!scratch || lcp_dicts_adopt(rig->store->dicts, dict)))
		lcp_dict_destroy(dict);
	free(scratch);
}

/* What an administrator writes to sysfs, and what befalls the machine */
static void administer(struct store_rig *rig, u32 choice)
{
	const struct lcp_settings *settings = &rig->hosted.settings;
	struct lcp_budget *budget = &rig->hosted.backing.budget;
	struct lcp_store *store = rig->store;
	struct lcp_scan scan = lcp_scan_all(store);
	int err = 0;

	if (choice == 0) {
		lcp_scan_mark_idle(store, below(rig, 3));
	} else if (choice == 1) {
		scan.idle = below(rig, 2);
		scan.next = below(rig, store->nr_pages);
		err = lcp_recompress(store, &scan, below(rig, 16));
	} else if (choice == 2) {
		err = lcp_recompress_after(store, below(rig, 4) ? settings->recompress_after : 0);
	} else if (choice == 3) {
		store->pool.limit = PAGE_ALIGN(settings->mem_limit >> below(rig, 2));
		budget->pages = below(rig, 64);
		budget->enabled = store->pool.limit && !below(rig, 8);
		lcp_backing_reconsider(store);
	} else if (choice == 4) {
		lcp_pool_compact(&store->pool);
		rig->limits[1 + below(rig, RIG_ACCOUNTS)] = below(rig, 8) * 4 * LCP_PAGE_SIZE;
		rig->hosted.settings.cgroup_limit = !below(rig, 4);
	} else if (choice == 5) {
		rig->memory_odds = below(rig, 3) ? 0 : 1 << below(rig, 6);
		rig->disk_odds = below(rig, 4) ? 0 : 1 << below(rig, 4);
	} else if (choice == 6) {
		rig->hosted.machine.is_short = below(rig, 2);
		rig->hosted.machine.has_only_reserves = !below(rig, 8);
		rig_reclaim(rig);
		if (!below(rig, 8))
			rig_run_out_of_memory(rig);
	} else if (choice == 7) {
		if (store->dicts && !below(rig, 2))
			learn(rig);
	} else if (store->backing) {
		use_disk(rig, below(rig, 6));
	}
	rig_require(!err || (err == -ENOMEM && rig->memory_odds));
}

void rig_step(struct store_rig *rig, u32 choice)
{
	unsigned int kind = choice % 256;
	u64 page = (choice >> 8) % rig->store->nr_pages;
	u8 data[LCP_PAGE_SIZE];
	struct lcp_span span;

	rig->seed = choice * LCP_HASH_FACTOR + rig->steps;
	rig->private_page = NO_PAGE;
	rig->hosted.machine.other_cpu = other_cpu;
	span = any_span(rig, page, kind % 4, kind < 64 ? data : NULL);
	if (kind < 64)
		write_span(rig, &span, kind < 32 && lcp_span_is_page(&span) ? SWAP : ANY_TASK);
	else if (kind < 192)
		read_span(rig, span, ANY_TASK);
	else if (kind < 208)
		rig_free(rig, page);
	else if (kind < 220)
		zero_span(rig, &span);
	else if (kind < 222)
		rig_recompress_one(rig, page);
	else if (kind < 240)
		lcp_machine_step(rig->hosted.machine.now_ns);
	else if (kind < 254)
		rig_pass_time(rig, 1 << below(rig, 9));
	else
		administer(rig, below(rig, 10));
	if (!(++rig->steps % STEPS_PER_CHECK))
		rig_check(rig);
}

void rig_open(struct store_rig *rig, const struct rig_setup *setup)
{
	struct lcp_settings *settings = &rig->hosted.settings;

	*rig = (struct store_rig){
		.pages = calloc(setup->pages, LCP_PAGE_SIZE),
		.owners = calloc(setup->pages, sizeof(*rig->owners)),
		.keys = calloc(setup->pages, sizeof(*rig->keys)),
	};
	rig_require(rig->pages && rig->owners && rig->keys && setup->pages <= RIG_MAX_PAGES);
	lcp_hosted_init(&rig->hosted, setup->format);
	settings->classes = setup->classes;
	settings->share = setup->share;
	settings->md_cache_entries = 20;
	settings->has_accounts = true;
	settings->mem_limit = setup->limit_kib << 10;
	settings->recompress_after = setup->recompress_after;
	rig->hosted.backing.compressed = !setup->raw_writeback;
	rig_require(!lcp_hosted_start(&rig->hosted, setup->pages, setup->disk_blocks));
	rig->hosted.machine.fails = fails;
	rig->hosted.machine.while_stalled = while_stalled;
	rig->store = rig->hosted.store;
}

void rig_close(struct store_rig *rig)
{
	struct lcp_store *store = rig->store;

	rig->hosted.machine.fails = NULL;
	rig->hosted.machine.other_cpu = NULL;
	rig_check(rig);
	for (u64 page = 0; page < store->nr_pages; page++)
		rig_free(rig, page);
	rig_pass_time(rig, 6000);
	rig_check(rig);
	rig_require(!rig_stat(rig, LCP_STAT_PAGES) && !lcp_pool_bytes(&store->pool));
	rig_require(!store->accounts.nr_open);

	lcp_hosted_stop(&rig->hosted);
	rig_require(list_empty(&rig->hosted.machine.pending));
	free(rig->keys);
	free(rig->owners);
	free(rig->pages);
}
