// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Moves lines between the levels. A core waits for what it reads, and not for
 * what is written back. A miss fetches its line before its victim is written.
 * With core.overlap, it waits only for the read that it made so many reads ago.
 *
 * A trace may also set or free a page outright, and a report reads one. None of
 * these is an access: each acts on the page's lines wherever they are.
 */
#include "format/bytes.h"
#include "model/model.h"

static bool tapped_below_l1(const struct lcp_model *model)
{
	return model->tap.fn && model->tap.level == LCP_TAP_BELOW_L1;
}

/* Notes a read that ends at @done, and returns the cycle at which the core may go on. */
static u64 overlap_read(const struct lcp_model *model, struct core *core, u64 done)
{
	u64 oldest = core->read_ends[core->oldest_read];

	core->read_ends[core->oldest_read++] = done;
	if (core->oldest_read == model->config.core.overlap)
		core->oldest_read = 0;
	core->last_read_end = lcp_later(core->last_read_end, done);
	return lcp_later(oldest, lcp_core_time(core));
}

void lcp_shared_read(struct lcp_model *model, struct core *core, u64 line, u8 *data)
{
	u64 now = lcp_core_time(core), done;
	line_mask extra = 0;

	if (!model->config.llc.size) {
		done = lcp_memory_read(&model->memory, line, data, &extra, now);
	} else {
		done = lcp_llc_read(&model->llc, line, data, now);
		if (done == LCP_LLC_BYPASSED)
			done = now;
		else if (model->has_onchip_link)
			done += lcp_link_latency(&model->onchip,
						 lcp_link_send(&model->onchip, LINK_READ, data));
	}
	if (tapped_below_l1(model))
		lcp_tap_line(&model->tap, LCP_EVENT_LOAD, line, data, now);
	lcp_core_wait(model, core, core->read_ends ? overlap_read(model, core, done) : done);
}

void lcp_shared_write(struct lcp_model *model, struct core *core, u64 line,
		      const u8 *data, bool demand)
{
	u64 now = lcp_core_time(core);

	if (tapped_below_l1(model))
		lcp_tap_line(&model->tap, LCP_EVENT_STORE, line, data, now);
	if (!model->config.llc.size) {
		lcp_memory_write(&model->memory, line, data, now);
	} else {
		if (model->has_onchip_link)
			lcp_link_send(&model->onchip, LINK_WRITE, data);
		lcp_llc_write(&model->llc, line, data, demand, now);
	}
	lcp_core_wait(model, core, now);
}

/* Gives @line the @tag that its search found, and returns the place of its data. */
static u8 *l2_use(struct lcp_model *model, struct core *core, struct plain_tag *tag, u64 line,
		  bool writes)
{
	u8 *data = lcp_plain_cache_data(&core->caches[1], tag->state);

	if (tag->line != line && tag->state & PLAIN_DIRTY) {
		core->stats[1].writebacks++;
		lcp_shared_write(model, core, tag->line, data, false);
	}
	lcp_plain_cache_use(&core->caches[1], tag, line, writes);
	return data;
}

void lcp_l1_write_back(struct lcp_model *model, struct core *core, u64 line, const u8 *data)
{
	struct plain_tag *tag;

	core->stats[0].writebacks++;
	if (model->levels == 1) {
		lcp_shared_write(model, core, line, data, false);
		return;
	}
	tag = lcp_plain_cache_search(&core->caches[1], line);
	lcp_copy_line(l2_use(model, core, tag, line, true), data, model->line_size);
}

static noinline void l2_read(struct lcp_model *model, struct core *core, u64 line, u8 *data)
{
	struct plain_tag *tag = lcp_plain_cache_search(&core->caches[1], line);

	core->stats[1].accesses++;
	core->stall += model->config.l2.latency;
	if (tag->line == line) {
		lcp_copy_line(data, l2_use(model, core, tag, line, false), model->line_size);
		return;
	}
	core->stats[1].misses++;
	lcp_shared_read(model, core, line, data);
	lcp_copy_line(l2_use(model, core, tag, line, false), data, model->line_size);
}

void lcp_l1_exchange(struct lcp_model *model, struct core *core, u8 *data, u64 line,
		     u64 dirty_victim)
{
	u8 old[LCP_MAX_LINE_SIZE];

	if (dirty_victim != LCP_NO_LINE)
		lcp_copy_line(old, data, model->line_size);
	if (model->levels > 1)
		l2_read(model, core, line, data);
	else
		lcp_shared_read(model, core, line, data);
	if (dirty_victim != LCP_NO_LINE)
		lcp_l1_write_back(model, core, dirty_victim, old);
}

/* Whole pages */

static u64 line_at(const struct lcp_model *model, u64 page, unsigned int offset)
{
	return (page << (LCP_PAGE_SHIFT - model->line_shift)) +
	       (offset >> model->line_shift);
}

/* The copy in a private cache or, at the level after those, in the LLC */
static u8 *copy_at(const struct lcp_model *model, const struct core *core,
		   unsigned int level, u64 line)
{
	const struct plain_tag *tag;

	if (level == model->levels)
		return model->config.llc.size ? lcp_llc_peek(&model->llc, line) : NULL;
	tag = lcp_plain_cache_search(&core->caches[level], line);
	return tag->line == line ? lcp_plain_cache_data(&core->caches[level], tag->state) : NULL;
}

/* The page as a request that has passed the caches before @first_level finds it */
static void peek_from(struct lcp_model *model, unsigned int first_level,
		      const struct page *page, u8 *data)
{
	const struct core *core = &model->cores[lcp_core_of(page->number, LCP_PAGE_SHIFT)];
	unsigned int offset, level;

	lcp_memory_peek(&model->memory, page, 0, LCP_PAGE_SIZE, data);
	for (offset = 0; offset < LCP_PAGE_SIZE; offset += model->line_size) {
		u64 line = line_at(model, page->number, offset);
		const u8 *copy = NULL;

		for (level = first_level; !copy && level <= model->levels; level++)
			copy = copy_at(model, core, level, line);
		if (copy)
			lcp_copy_line(data + offset, copy, model->line_size);
	}
}

void lcp_hierarchy_peek(struct lcp_model *model, const struct page *page, u8 *data)
{
	peek_from(model, 0, page, data);
}

static void set_copies(struct lcp_model *model, struct core *core, u64 page,
		       unsigned int offset, unsigned int size, const u8 *data)
{
	u64 line = line_at(model, page, offset);
	unsigned int level;

	for (level = 0; level <= model->levels; level++) {
		u8 *copy = copy_at(model, core, level, line);

		if (!copy || !memcmp(copy + offset % model->line_size, data, size))
			continue;
		memcpy(copy + offset % model->line_size, data, size);
		if (level == model->levels)
			lcp_llc_changed(&model->llc, line, lcp_core_time(core));
	}
}

/* A line that is dirty in the LLC reaches memory when it is written back. */
static void set_in_memory(struct lcp_model *model, struct page *page, unsigned int offset,
			  unsigned int size, const u8 *data)
{
	unsigned int step = lcp_min(model->line_size, LCP_LINE_SIZE), at;
	u8 whole[LCP_PAGE_SIZE];

	lcp_memory_peek(&model->memory, page, 0, LCP_PAGE_SIZE, whole);
	for (at = 0; at < size; at += step) {
		if (!model->config.llc.size ||
		    !lcp_llc_is_dirty(&model->llc, line_at(model, page->number, offset + at)))
			memcpy(whole + offset + at, data + at, step);
	}
	lcp_memory_set(&model->memory, page, whole);
}

static void tap_contents(struct lcp_model *model, const struct page *page)
{
	u8 data[LCP_PAGE_SIZE];

	peek_from(model, model->levels + (model->tap.level == LCP_TAP_BELOW_LLC), page, data);
	lcp_tap_page(&model->tap, LCP_EVENT_CONTENTS, page->number, data);
}

/* A page that was never written stays so if a part of it is only shown to be zeros. */
static bool tells_nothing(struct lcp_model *model, const struct page *page, unsigned int offset,
			  unsigned int size, const u8 *data)
{
	u8 old[LCP_PAGE_SIZE];

	if (page->written || size == LCP_PAGE_SIZE || !lcp_is_zero(data, size))
		return false;
	lcp_hierarchy_peek(model, page, old);
	return lcp_is_zero(old + offset, size);
}

void lcp_hierarchy_set(struct lcp_model *model, struct core *core, u64 number,
		       unsigned int offset, unsigned int size, const u8 *data)
{
	bool is_new = !lcp_page_table_find(&model->memory.pages, number);
	unsigned int step = lcp_min(model->line_size, LCP_LINE_SIZE), at;
	struct page *page = lcp_memory_page(&model->memory, number);

	if (!page || tells_nothing(model, page, offset, size, data))
		return;
	/* Caches first: a block that grows may push an old line out to memory. */
	for (at = 0; !is_new && at < size; at += step)
		set_copies(model, core, number, offset + at, step, data + at);
	page->written = true;
	if (is_new && size == LCP_PAGE_SIZE) {
		page->shown = true;
		lcp_memory_set(&model->memory, page, data);
	} else {
		set_in_memory(model, page, offset, size, data);
	}
	if (model->tap.fn)
		tap_contents(model, page);
}

void lcp_hierarchy_free(struct lcp_model *model, struct core *core, u64 number)
{
	struct page *page = lcp_page_table_find(&model->memory.pages, number);
	unsigned int offset, level;

	if (!page)
		return;
	for (offset = 0; offset < LCP_PAGE_SIZE; offset += model->line_size) {
		u64 line = line_at(model, number, offset);

		for (level = 0; level < model->levels; level++)
			lcp_plain_cache_drop(&core->caches[level], line);
		if (model->config.llc.size)
			lcp_llc_drop(&model->llc, line);
	}
	lcp_memory_free(&model->memory, page);
	if (model->tap.fn)
		lcp_tap_page(&model->tap, LCP_EVENT_FREE, number, NULL);
}
