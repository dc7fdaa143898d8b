// SPDX-License-Identifier: GPL-2.0
/*
 * A load carries no data. Instead a page is shown whole when it is first
 * touched, and the trace then follows every change to it. A page that has never
 * been written is not shown, which tells it from one that was cleared.
 */
#include "events.h"
#include "shown.h"

#include <pub_tool_aspacemgr.h>
#include <pub_tool_libcassert.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_vki.h>

#define SIZE_SHIFT	32
#define ELAPSED_SHIFT	48

/* In an entry of /proc/self/pagemap */
#define PAGEMAP_EXCLUSIVE	(1ULL << 56)
#define PAGEMAP_FILE		(1ULL << 61)
#define PAGEMAP_SWAPPED		(1ULL << 62)

#define hot static inline __attribute__((always_inline))

u64 instructions;

static struct window window;
static int out = -1, pagemap;
static struct chunk chunk;
static struct chunk_history history;

void events_abandon(void)
{
	if (out >= 0)
		VG_(close)(out);
	out = -1;
	window.length = 0;
}

static void send_bytes(const void *bytes, u32 size)
{
	while (size && out >= 0) {
		int done = VG_(write)(out, bytes, size);

		if (done > 0) {
			bytes += done;
			size -= done;
		} else if (done != -VKI_EINTR) {
			events_abandon();
		}
	}
}

static u64 clock_now(void)
{
	if (instructions < window.skip)
		return 0;
	return VG_MIN(instructions - window.skip, window.length);
}

static void send_chunk(enum recorder_state state)
{
	const struct recorder_message message = {
		.sizes = chunk.sizes,
		.state = state,
		.clock = clock_now(),
		.executed = instructions,
	};

	send_bytes(&message, sizeof(message));
	send_bytes(chunk.controls, chunk.sizes.events * sizeof(u32));
	send_bytes(chunk.operands, chunk.sizes.operand_bytes);
	send_bytes(chunk.data, chunk.sizes.data_bytes);
	chunk.sizes = (struct chunk_sizes){ 0 };
}

void events_start(int fd, int pagemap_fd, const struct window *wanted)
{
	out = fd;
	pagemap = pagemap_fd;
	window = *wanted;
	send_chunk(RECORDER_RUNNING);
}

static void put(u32 type, Addr address, u32 size)
{
	u32 data_bytes = event_data_bytes(true, type, size);

	if (!chunk_has_room(&chunk, data_bytes))
		send_chunk(RECORDER_RUNNING);
	chunk_put_event(&chunk, &history, chunk_control(type, size, type),
			address, size, clock_now());
	if (data_bytes)
		chunk_put_data(&chunk, (void *)address, size);
}

void events_send(enum recorder_state state)
{
	send_chunk(state);
	if (state == RECORDER_DONE)
		events_abandon();
}

static bool is_readable(u64 page)
{
	Addr start = page * LCP_PAGE_SIZE;

	return VG_(am_is_valid_for_client)(start, LCP_PAGE_SIZE, VKI_PROT_READ) ||
	       VG_(am_is_valid_for_client)(start, LCP_PAGE_SIZE, VKI_PROT_WRITE);
}

/* Until it is written, an anonymous page is absent, or is the kernel's page of zeros. */
static bool was_written(u64 page)
{
	u64 entry = 0;

	VG_(lseek)(pagemap, page * sizeof(entry), VKI_SEEK_SET);
	VG_(read)(pagemap, &entry, sizeof(entry));
	return entry & (PAGEMAP_EXCLUSIVE | PAGEMAP_FILE | PAGEMAP_SWAPPED);
}

static noinline void show_page(u64 page)
{
	const u64 *words = (const u64 *)(page * LCP_PAGE_SIZE);
	u64 any = 0;
	size_t i;

	/* A store that is about to fault, perhaps to grow the stack */
	if (!is_readable(page))
		return;
	for (i = 0; !any && i < LCP_PAGE_SIZE / sizeof(u64); i++)
		any = words[i];
	toggle_shown(page);
	if (any || was_written(page))
		put(LCP_EVENT_CONTENTS, (Addr)words, LCP_PAGE_SIZE);
}

hot void show(Addr address, u32 size)
{
	u64 first = address / LCP_PAGE_SIZE;
	u64 last = (address + size - 1) / LCP_PAGE_SIZE;

	if (unlikely(!is_shown(first)))
		show_page(first);
	if (unlikely(last != first) && !is_shown(last))
		show_page(last);
}

/* Instructions are numbered from 1. */
hot bool in_window(u64 instruction)
{
	return instruction - window.skip - 1 < window.length;
}

static noinline void end_window(void)
{
	events_send(RECORDER_DONE);
	if (window.exit_at_end)
		VG_(exit)(0);
}

u64 describe_access(u32 type, u32 size, u32 slot, u32 elapsed)
{
	tl_assert(size && size <= EVENT_MAX_SIZE && elapsed <= UINT16_MAX);
	return chunk_control(type, size, slot) | (u64)size << SIZE_SHIFT |
	       (u64)elapsed << ELAPSED_SHIFT;
}

/* Copies of a constant size are single moves; Valgrind's memcpy() is slow. */
hot void put_stored(const void *data, u32 size)
{
	if (likely(size == 8))
		chunk_put_data(&chunk, data, 8);
	else if (size == 4)
		chunk_put_data(&chunk, data, 4);
	else if (size == 1)
		chunk_put_data(&chunk, data, 1);
	else if (size == 16)
		chunk_put_data(&chunk, data, 16);
	else if (size == 32)
		chunk_put_data(&chunk, data, 32);
	else
		chunk_put_data(&chunk, data, size);
}

hot void put_access(Addr address, u64 access, bool is_store)
{
	u32 size = (u16)(access >> SIZE_SHIFT);

	instructions += access >> ELAPSED_SHIFT;
	if (unlikely(!in_window(instructions))) {
		if (instructions > window.skip && out >= 0)
			end_window();
		return;
	}
	show(address, size);
	if (unlikely(!chunk_has_room(&chunk, is_store ? size : 0)))
		send_chunk(RECORDER_RUNNING);
	chunk_put_event(&chunk, &history, access, address, size,
			instructions - window.skip);
	if (is_store)
		put_stored((void *)address, size);
}

void after_load(Addr address, u64 access)
{
	put_access(address, access, false);
}

/* So that a page is shown as it was before its first store */
void before_store(Addr address, u64 access)
{
	if (likely(in_window(instructions + (access >> ELAPSED_SHIFT))))
		show(address, (u16)(access >> SIZE_SHIFT));
}

void after_store(Addr address, u64 access)
{
	put_access(address, access, true);
}

#define for_each_shown(page, start, size)				\
	for (u64 end = DIV_ROUND_UP((start) + (size), LCP_PAGE_SIZE),	\
		 (page) = (start) / LCP_PAGE_SIZE;			\
	     ((page) = next_shown(page, end)) < end; (page)++)

void memory_written(Addr start, SizeT size)
{
	Addr low = VG_ROUNDDN(start, LCP_LINE_SIZE);
	Addr high = VG_ROUNDUP(start + size, LCP_LINE_SIZE);

	if (!size || !in_window(instructions))
		return;
	for_each_shown(page, start, size) {
		Addr from = VG_MAX(low, page * LCP_PAGE_SIZE);
		Addr to = VG_MIN(high, (page + 1) * LCP_PAGE_SIZE);

		if (is_readable(page))
			put(LCP_EVENT_CONTENTS, from, to - from);
	}
}

/* The pages will be shown afresh if they are touched again. */
void memory_replaced(Addr start, SizeT size)
{
	if (!size || !in_window(instructions))
		return;
	for_each_shown(page, start, size) {
		toggle_shown(page);
		put(LCP_EVENT_FREE, page * LCP_PAGE_SIZE, LCP_PAGE_SIZE);
	}
}
