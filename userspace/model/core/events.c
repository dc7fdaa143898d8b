// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs a core's events. A cycle runs core.width instructions, and covers one cycle
 * of their L1 accesses; everything else is a stall.
 */
#include <inttypes.h>

#include "error.h"
#include "format/bytes.h"
#include "model/model.h"

/* The part of a load or store that lies within one line */
struct piece {
	u64 address;
	const u8 *data;
	unsigned int size;
	bool is_store;
};

static inline void set_clock(struct lcp_model *model, struct core *core, u64 clock)
{
	core->clock = clock;
	if (unlikely(clock >= core->next_milestone))
		lcp_model_pass_milestone(model, core);
}

static inline void count_accesses(struct lcp_model *model, struct core *core,
				  unsigned int accesses)
{
	if (!model->trace.has_instructions)
		set_clock(model, core, core->clock + accesses);
}

/* The page that holds @address. Unless @touch, one that has no place is LCP_NO_LINE. */
static u64 page_of(struct lcp_model *model, const struct core *core, u64 address, bool touch)
{
	u64 number = lcp_unit_of(core->id, address, LCP_PAGE_SHIFT);
	const struct page *page;

	if (model->config.system.placement == LCP_PLACE_VIRTUAL)
		return number;
	if (!touch && !lcp_page_table_find(&model->placed, number))
		return LCP_NO_LINE;
	page = lcp_page_table_get(&model->placed, number);
	if (!page) {
		lcp_set_error(&model->failure, ENOMEM, "out of memory");
		return number;
	}
	return lcp_unit_of(core->id, (u64)page->ordinal << LCP_PAGE_SHIFT, LCP_PAGE_SHIFT);
}

static u64 line_of(struct lcp_model *model, const struct core *core, u64 address)
{
	return page_of(model, core, address, true) << (LCP_PAGE_SHIFT - model->line_shift) |
	       address % LCP_PAGE_SIZE >> model->line_shift;
}

static void check_piece(struct lcp_model *model, const struct core *core,
			const struct piece *piece, const u8 *bytes)
{
	if (!model->config.system.check || !model->trace.has_data)
		return;
	if (!piece->is_store)
		lcp_checker_load(&model->checker, core->id, piece->address, bytes,
				 piece->data, piece->size);
	else if (piece->data)
		lcp_checker_store(&model->checker, core->id, piece->address,
				  piece->data, piece->size);
}

static void apply(struct lcp_model *model, const struct core *core,
		  const struct piece *piece, u8 *line)
{
	u8 *bytes = line + (piece->address & (model->line_size - 1));

	if (piece->is_store && piece->data)
		lcp_store_bytes(bytes, piece->data, piece->size);
	check_piece(model, core, piece, bytes);
}

static bool replaces_line(const struct lcp_model *model, const struct piece *piece)
{
	return piece->is_store && piece->size == model->line_size &&
	       (piece->data || !model->trace.has_data);
}

/* A line that is written without being read is still news to the memory. */
static void name_page(struct lcp_model *model, u64 line)
{
	lcp_memory_page(&model->memory, lcp_memory_page_of(&model->memory, line));
}

static void access_shared(struct lcp_model *model, struct core *core,
			  const struct piece *piece, u64 line)
{
	bool whole = replaces_line(model, piece);
	u8 data[LCP_MAX_LINE_SIZE] = { 0 };

	if (whole)
		name_page(model, line);
	else
		lcp_shared_read(model, core, line, data);
	apply(model, core, piece, data);
	if (piece->is_store)
		lcp_shared_write(model, core, line, data, whole && !model->below_l1);
}

/* Returns true if L1 missed. */
static bool access_line(struct lcp_model *model, struct core *core,
			const struct piece *piece)
{
	u64 line = line_of(model, core, piece->address);
	struct plain_cache *l1 = &core->caches[0];
	struct plain_tag *tag;
	u64 dirty_victim;
	bool missed;
	u8 *data;

	if (!model->levels) {
		access_shared(model, core, piece, line);
		return false;
	}
	tag = lcp_plain_cache_search(l1, line);
	data = lcp_plain_cache_data(l1, tag->state);
	missed = tag->line != line;
	dirty_victim = lcp_dirty_line(tag);
	lcp_plain_cache_use(l1, tag, line, piece->is_store);
	/* A device does not read what it is about to overwrite. */
	if (missed && model->memory.is_device && replaces_line(model, piece)) {
		name_page(model, line);
		if (dirty_victim != LCP_NO_LINE)
			lcp_l1_write_back(model, core, dirty_victim, data);
	} else if (missed) {
		lcp_l1_exchange(model, core, data, line, dirty_victim);
	}
	apply(model, core, piece, data);
	return missed;
}

/*
 * An access no longer than a line counts once, and misses at most once, even if
 * it straddles two. That is how cachegrind counts. A longer one counts by lines.
 */
static void access_lines(struct lcp_model *model, struct core *core,
			 const struct lcp_event *event)
{
	struct piece piece = { event->address, event->data, 0,
			       event->type == LCP_EVENT_STORE };
	u32 left = event->size;
	bool missed = false;

	do {
		if (left == event->size || event->size > model->line_size) {
			count_accesses(model, core, 1);
			if (model->levels) {
				core->stats[0].accesses++;
				core->stall += model->config.l1.latency - 1;
			}
			missed = false;
		}
		piece.size = lcp_min(left, model->line_size -
					   (piece.address & (model->line_size - 1)));
		if (access_line(model, core, &piece) && !missed) {
			core->stats[0].misses++;
			missed = true;
		}
		piece.address += piece.size;
		piece.data = piece.data ? piece.data + piece.size : NULL;
		left -= piece.size;
	} while (left && !model->failure.code);
}

/* With no cache in the way, a capture's request reaches memory as it was made. */
static bool goes_whole(const struct lcp_model *model, const struct lcp_event *event)
{
	return model->memory.is_device && !model->levels && !model->config.llc.size &&
	       !model->tap.fn && model->line_size == LCP_LINE_SIZE && event->size &&
	       (event->address | event->size) % LCP_LINE_SIZE == 0 &&
	       event->address % LCP_PAGE_SIZE + event->size <= LCP_PAGE_SIZE &&
	       (event->data || event->type == LCP_EVENT_LOAD);
}

static void request_whole(struct lcp_model *model, struct core *core,
			  const struct lcp_event *event)
{
	const struct piece piece = { event->address, event->data, event->size,
				     event->type == LCP_EVENT_STORE };
	u64 line = line_of(model, core, event->address), done;
	unsigned int count = event->size / LCP_LINE_SIZE;
	u8 data[LCP_PAGE_SIZE];

	count_accesses(model, core, count);
	if (piece.is_store)
		done = lcp_memory_store(&model->memory, line, count, event->data,
					lcp_core_time(core));
	else
		done = lcp_memory_load(&model->memory, line, count, data,
				       lcp_core_time(core));
	lcp_core_wait(model, core, done);
	check_piece(model, core, &piece, data);
}

static bool is_aligned(struct lcp_model *model, const struct lcp_event *event,
		       unsigned int unit)
{
	if ((event->address | event->size) % unit == 0)
		return true;
	lcp_set_error(&model->failure, EINVAL,
		      "an event of %" PRIu32 " bytes at 0x%" PRIx64 " must cover whole units of %u",
		      event->size, event->address, unit);
	return false;
}

static void set_contents(struct lcp_model *model, struct core *core,
			 const struct lcp_event *event)
{
	u32 at, size;

	if (!event->data || !is_aligned(model, event, LCP_LINE_SIZE))
		return;
	for (at = 0; at < event->size; at += size) {
		u64 address = event->address + at;
		unsigned int offset = address % LCP_PAGE_SIZE;

		size = lcp_min(event->size - at, LCP_PAGE_SIZE - offset);
		lcp_hierarchy_set(model, core, page_of(model, core, address, true), offset, size,
				  event->data + at);
		check_piece(model, core,
			    &(struct piece){ address, event->data + at, size, true }, NULL);
	}
}

static void free_pages(struct lcp_model *model, struct core *core,
		       const struct lcp_event *event)
{
	u32 at;

	if (!is_aligned(model, event, LCP_PAGE_SIZE))
		return;
	for (at = 0; at < event->size; at += LCP_PAGE_SIZE) {
		u64 address = event->address + at;

		lcp_hierarchy_free(model, core, page_of(model, core, address, false));
		lcp_checker_free(&model->checker, lcp_unit_of(core->id, address, LCP_PAGE_SHIFT));
	}
}

/* A page that the trace will not show again must read as zeros again. */
static void free_unless_shown(struct lcp_model *model, struct core *core, u64 address)
{
	const struct page *page = lcp_page_table_find(&model->memory.pages,
						      page_of(model, core, address, false));
	u8 data[LCP_PAGE_SIZE];

	if (!page || page->shown)
		return;
	lcp_hierarchy_peek(model, page, data);
	if (!lcp_is_zero(data, sizeof(data)))
		free_pages(model, core,
			   &(struct lcp_event){ .address = address, .size = LCP_PAGE_SIZE });
}

void lcp_core_restart(struct lcp_model *model, struct core *core)
{
	bool placed = model->config.system.placement != LCP_PLACE_VIRTUAL;
	const struct page_table *named = placed ? &model->placed : &model->memory.pages;
	const struct page *page;
	size_t i;

	if (!core->restarts++)
		core->first_end = lcp_core_finish(core);
	core->pass_start = core->clock;
	model->running = core;
	lcp_for_each_page(page, i, named) {
		if (model->trace.has_data && lcp_core_of(page->number, LCP_PAGE_SHIFT) == core->id)
			free_unless_shown(model, core, page->number << LCP_PAGE_SHIFT);
	}
}

static void run_event(struct lcp_model *model, struct core *core,
		      const struct lcp_event *event)
{
	model->memory.request++;
	switch (event->type) {
	case LCP_EVENT_LOAD:
	case LCP_EVENT_STORE:
		if (model->below_l1 && event->type == LCP_EVENT_STORE &&
		    event->size > model->line_size)
			set_contents(model, core, event);
		else if (goes_whole(model, event))
			request_whole(model, core, event);
		else
			access_lines(model, core, event);
		break;
	case LCP_EVENT_FREE:
		free_pages(model, core, event);
		break;
	case LCP_EVENT_CONTENTS:
		set_contents(model, core, event);
		break;
	case LCP_EVENT_GAP:
		model->lost_events += event->address;
		break;
	default:
		lcp_set_error(&model->failure, EINVAL,
			      "an event has the unknown type %" PRIu32, event->type);
	}
}

size_t lcp_core_run(struct lcp_model *model, struct core *core,
		    const struct lcp_event *events, size_t count, u64 until)
{
	bool quick = model->levels && !model->config.system.check && !model->memory.is_device &&
		     model->config.system.placement == LCP_PLACE_VIRTUAL;
	size_t i = 0, done;

	model->running = core;
	while (i < count && !model->failure.code) {
		u64 clock;

		done = quick ? lcp_core_run_quickly(model, core, events + i, count - i, until) : 0;
		i += done;
		if (done)
			continue;
		clock = lcp_event_clock(model, core, &events[i]);
		if (lcp_core_time_at(core, clock) > until)
			break;
		set_clock(model, core, clock);
		run_event(model, core, &events[i++]);
	}
	return i;
}
