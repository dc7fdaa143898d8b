// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "chunk.h"
#include "format/bytes.h"

static bool is_valid_range(u64 address, u32 size)
{
	return size - 1 < EVENT_MAX_SIZE && address + (size - 1) >= address;
}

static bool is_lines_of_one_page(const struct lcp_event *event)
{
	return !((event->address | event->size) % LCP_LINE_SIZE) &&
	       event->address % LCP_PAGE_SIZE + event->size <= LCP_PAGE_SIZE;
}

bool lcp_event_valid(const struct lcp_trace_info *info,
		     const struct lcp_event *event)
{
	if (event->type == LCP_EVENT_GAP)
		return !event->size;
	if (!is_valid_range(event->address, event->size))
		return false;

	switch (event->type) {
	case LCP_EVENT_LOAD:
	case LCP_EVENT_STORE:
		return info->source != LCP_SOURCE_CAPTURE ||
		       is_lines_of_one_page(event);
	case LCP_EVENT_FREE:
		return event->size == LCP_PAGE_SIZE &&
		       is_lines_of_one_page(event);
	case LCP_EVENT_CONTENTS:
		return info->has_data && is_lines_of_one_page(event);
	default:
		return false;
	}
}

void lcp_chunk_start(struct chunk_cursor *cursor, const u8 *columns,
		     const struct chunk_sizes *sizes)
{
	cursor->controls = columns;
	cursor->controls_end = columns + sizes->events * sizeof(u32);
	cursor->operands = cursor->controls_end;
	cursor->operands_end = cursor->operands + sizes->operand_bytes;
	cursor->data = cursor->operands_end;
	cursor->data_end = cursor->data + sizes->data_bytes;
}

static inline u64 get_operand(struct chunk_cursor *at, u32 bytes)
{
	u64 value;

	memcpy(&value, at->operands, sizeof(value));
	at->operands += bytes;
	/* Two shifts, since one of 64 bits is undefined. */
	return le64toh(value) & ~(~0ULL << 4 * bytes << 4 * bytes);
}

/* Fills in all but the data. */
static inline bool get_event(struct chunk_cursor *at, u64 *addresses,
			     u64 *clock, struct lcp_event *event)
{
	u32 control, bytes, code;
	u64 zigzag, ticks, *last;

	memcpy(&control, at->controls, sizeof(control));
	at->controls += sizeof(control);
	control = le32toh(control);

	bytes = control >> CONTROL_DELTA_SHIFT & CONTROL_DELTA_MASK;
	if (unlikely(bytes > sizeof(u64)))
		return false;
	zigzag = get_operand(at, bytes);
	last = &addresses[control >> CONTROL_SLOT_SHIFT];
	*last += zigzag >> 1 ^ -(zigzag & 1);
	event->address = *last;
	event->type = control & CONTROL_TYPE_MASK;

	code = (u8)control >> CONTROL_SIZE_SHIFT;
	event->size = 1U << code;
	if (unlikely(code == CONTROL_SIZE_ESCAPE))
		event->size = get_operand(at, 2);

	ticks = (u8)(control >> CONTROL_CLOCK_SHIFT);
	if (unlikely(ticks == CONTROL_CLOCK_ESCAPE))
		ticks = get_operand(at, 8);
	if (unlikely(__builtin_add_overflow(*clock, ticks, clock)))
		return false;
	event->clock = *clock;
	return at->operands <= at->operands_end;
}

static size_t at_most(size_t a, size_t b)
{
	return a < b ? a : b;
}

static int check_all_used(const struct chunk_cursor *at)
{
	if (at->operands != at->operands_end || at->data != at->data_end)
		return -EBADMSG;
	return 0;
}

/* Loads and stores follow no pattern that a branch could learn. */
static inline const u8 *or_null(const u8 *data, bool wanted)
{
	const u8 *choices[] = { NULL, data };

	return choices[wanted];
}

/* A type above a store's, a size above 128, or a delta of 8 bytes or more */
#define UNUSUAL_CONTROL	(6 | 24 << CONTROL_SIZE_SHIFT | 8 << CONTROL_DELTA_SHIFT)

/*
 * Decodes a program's ordinary loads and stores, and stops before anything else,
 * valid or not. Returns the number decoded.
 */
static __always_inline unsigned int get_accesses(struct chunk_cursor *cursor, u64 *addresses,
						 u64 *clock_after, struct lcp_event *events,
						 size_t room, bool has_data)
{
	static const u64 masks[8] = {
		0, 0xff, 0xffff, 0xffffff, 0xffffffff, 0xffffffffff, 0xffffffffffff, 0xffffffffffffff,
	};
	const u8 *controls = cursor->controls, *operands = cursor->operands, *data = cursor->data;
	const u8 *data_end = cursor->data_end;
	struct lcp_event *event = events, *end;
	u64 clock = *clock_after;

	/* So few that neither column can run out, and the clock cannot overflow */
	room = at_most(room, (cursor->controls_end - controls) / sizeof(u32));
	room = at_most(room, (cursor->operands_end - operands) / 7);
	for (end = events + (clock >> 63 ? 0 : room); event < end; event++) {
		u32 control = lcp_get_le(controls, 4), bytes = control >> CONTROL_DELTA_SHIFT & 7;
		u64 *last = &addresses[control >> CONTROL_SLOT_SHIFT], type = control & 1;
		u64 zigzag = lcp_get_le(operands, 8) & masks[bytes];
		u64 address = *last + (zigzag >> 1 ^ -(zigzag & 1));
		u32 size = 1U << (control >> CONTROL_SIZE_SHIFT & 31);
		u32 carried = has_data ? size & -type : 0;
		u8 ticks = control >> CONTROL_CLOCK_SHIFT;

		if (control & UNUSUAL_CONTROL || ticks == CONTROL_CLOCK_ESCAPE ||
		    address >= -128ULL || carried > data_end - data)
			break;
		controls += sizeof(control);
		operands += bytes;
		clock += ticks;
		*last = address;
		*event = (struct lcp_event){ address, clock, or_null(data, has_data & type),
					     size, type };
		data += carried;
	}
	cursor->controls = controls;
	cursor->operands = operands;
	cursor->data = data;
	*clock_after = clock;
	return event - events;
}

static noinline unsigned int get_usual(struct chunk_cursor *cursor, u64 *addresses, u64 *clock,
				       struct lcp_event *events, size_t room, bool has_data)
{
	return has_data ? get_accesses(cursor, addresses, clock, events, room, true) :
			  get_accesses(cursor, addresses, clock, events, room, false);
}

int lcp_chunk_decode(struct chunk_cursor *cursor, struct chunk_history *history,
		     const struct lcp_trace_info *info,
		     struct lcp_event *events, unsigned int room)
{
	const bool is_program = info->source == LCP_SOURCE_PROGRAM;
	const bool has_data = info->has_data;
	struct chunk_cursor at = *cursor;
	u64 clock = history->clock;
	unsigned int n;

	if (at.controls == at.controls_end)
		return check_all_used(cursor);

	for (n = 0; n < room && at.controls < at.controls_end; n++) {
		struct lcp_event *event;
		u32 bytes;

		if (is_program)
			n += get_usual(&at, history->addresses, &clock, events + n, room - n,
				       has_data);
		if (n == room || at.controls == at.controls_end)
			break;
		event = &events[n];
		if (!get_event(&at, history->addresses, &clock, event))
			return -EBADMSG;
		if (likely(is_program && event->type <= LCP_EVENT_STORE) ?
		    !is_valid_range(event->address, event->size) :
		    !lcp_event_valid(info, event))
			return -EBADMSG;
		bytes = event_data_bytes(has_data, event->type, event->size);
		if (bytes > at.data_end - at.data)
			return -EBADMSG;
		event->data = bytes ? at.data : NULL;
		at.data += bytes;
	}
	history->clock = clock;
	*cursor = at;
	return n;
}
