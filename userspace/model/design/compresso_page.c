// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "compresso_page.h"
#include "error.h"
#include "format/bytes.h"

/* Each divides a burst, so that a page of like lines has none astride two. */
static const u8 slot_sizes[] = { 0, 8, 32, LCP_LINE_SIZE };

static const struct compresso_sizes all_raw = { ~0ULL, ~0ULL };

static const struct line_codec bpc = { .ops = &lcp_codec_bpc, .line_size = LCP_LINE_SIZE };

static unsigned int size_at(const struct compresso_sizes *sizes, unsigned int index)
{
	return slot_sizes[(sizes->high >> index & 1) * 2 + (sizes->low >> index & 1)];
}

static void set_size(struct compresso_sizes *sizes, unsigned int index, unsigned int size)
{
	line_mask line = 1ULL << index;
	unsigned int class = 0;

	while (slot_sizes[class] < size)
		class++;
	sizes->low = (sizes->low & ~line) | (class & 1 ? line : 0);
	sizes->high = (sizes->high & ~line) | (class & 2 ? line : 0);
}

/* The bytes that the first @count lines take */
static unsigned int bytes_of(const struct compresso_sizes *sizes, unsigned int count)
{
	line_mask low = sizes->low & lcp_bit_mask(count), high = sizes->high & lcp_bit_mask(count);

	return slot_sizes[1] * lcp_popcount(low & ~high) +
	       slot_sizes[2] * lcp_popcount(high & ~low) +
	       slot_sizes[3] * lcp_popcount(low & high);
}

static unsigned int chunks_for(const struct compresso_sizes *sizes)
{
	return DIV_ROUND_UP(bytes_of(sizes, LCP_PAGE_LINES), COMPRESSO_CHUNK);
}

static unsigned int inflated_offset(const struct compresso_entry *entry, unsigned int pointer)
{
	return (DIV_ROUND_UP(bytes_of(&entry->slots, LCP_PAGE_LINES), LCP_LINE_SIZE) + pointer) *
	       LCP_LINE_SIZE;
}

static struct compresso_entry *entry_in_object(const struct page *page)
{
	return (struct compresso_entry *)(page->object + page->desc.size) - 1;
}

const struct compresso_entry *lcp_compresso_entry(const struct page *page)
{
	static const struct compresso_entry zero_page;

	return page->object ? entry_in_object(page) : &zero_page;
}

bool lcp_compresso_is_raw(const struct page *page)
{
	return !memcmp(&lcp_compresso_entry(page)->slots, &all_raw, sizeof(all_raw));
}

unsigned int lcp_compresso_used(const struct page *page)
{
	const struct compresso_entry *entry = lcp_compresso_entry(page);

	return inflated_offset(entry, entry->nr_inflated);
}

unsigned int lcp_compresso_chunks_needed(const struct page *page)
{
	return chunks_for(&lcp_compresso_entry(page)->needed);
}

unsigned int lcp_compresso_size_needed(const struct page *page, unsigned int index)
{
	return size_at(&lcp_compresso_entry(page)->needed, index);
}

struct lcp_line_place lcp_compresso_locate(const struct page *page, unsigned int index)
{
	const struct compresso_entry *entry = lcp_compresso_entry(page);
	const u8 *pointer = memchr(entry->inflated, index, entry->nr_inflated);
	unsigned int size = size_at(&entry->slots, index);

	if (pointer)
		return (struct lcp_line_place){
			.home = LCP_HOME_EXCEPTION,
			.offset = inflated_offset(entry, pointer - entry->inflated),
			.size = LCP_LINE_SIZE,
		};
	return (struct lcp_line_place){
		.home = !size ? LCP_HOME_NONE : size < LCP_LINE_SIZE ? LCP_HOME_SLOT : LCP_HOME_RAW,
		.offset = bytes_of(&entry->slots, index),
		.size = size,
	};
}

line_mask lcp_compresso_lines_within(const struct page *page, unsigned int start,
				     unsigned int end)
{
	const struct compresso_entry *entry = lcp_compresso_entry(page);
	line_mask stored = entry->slots.low | entry->slots.high, lines = 0;
	unsigned int at = 0, i;

	lcp_take_each_bit(i, stored) {
		unsigned int next = at + size_at(&entry->slots, i);

		if (next > end)
			break;
		lines |= (line_mask)(at >= start) << i;
		at = next;
	}
	for (i = 0; i < entry->nr_inflated; i++)
		lines &= ~(1ULL << entry->inflated[i]);
	return lines;
}

void lcp_compresso_compress(const u8 *data, struct compresso_line *line)
{
	const u8 *size = slot_sizes;

	line->data = data;
	bpc.ops->encode(&bpc, data, &line->code);
	if (!lcp_line_is_zero(data)) {
		while (*size < lcp_min(line->code.size, LCP_LINE_SIZE))
			size++;
	}
	line->size = *size;
}

static void fill_slot(u8 *slot, unsigned int size, const struct compresso_line *line)
{
	memset(slot, 0, size);
	if (size == LCP_LINE_SIZE)
		memcpy(slot, line->data, size);
	else if (size)
		memcpy(slot, line->code.bytes, line->code.size);
}

/* @object holds @used bytes of the page, and has room for the rest and the entry. */
static bool keep(struct memory *memory, struct page *page, u8 *object, unsigned int used,
		 const struct compresso_entry *entry)
{
	unsigned int size = entry->chunks * COMPRESSO_CHUNK;

	memset(object + used, 0, size - used);
	memcpy(object + size, entry, sizeof(*entry));
	if (!lcp_memory_keep(memory, page, object, size ? size + sizeof(*entry) : 0))
		return false;
	page->desc.size = size + sizeof(*entry);
	return true;
}

/* A page that would fill every chunk anyway is left uncompressed. */
void lcp_compresso_pack(struct memory *memory, struct page *page, const u8 *data, bool raw)
{
	u8 object[LCP_PAGE_SIZE + COMPRESSO_ENTRY_SIZE];
	struct compresso_entry entry = { 0 };
	unsigned int used = 0, i;

	for (i = 0; i < LCP_PAGE_LINES; i++) {
		struct compresso_line line;

		if (lcp_line_is_zero(data + i * LCP_LINE_SIZE))
			continue;
		lcp_compresso_compress(data + i * LCP_LINE_SIZE, &line);
		set_size(&entry.needed, i, line.size);
		fill_slot(object + used, line.size, &line);
		used += line.size;
	}
	entry.slots = entry.needed;
	if (raw || chunks_for(&entry.needed) == COMPRESSO_MAX_CHUNKS) {
		entry.slots = all_raw;
		used = LCP_PAGE_SIZE;
		memcpy(object, data, used);
	}
	entry.chunks = chunks_for(&entry.slots);
	keep(memory, page, object, used, &entry);
}

static int decode(const u8 *slot, unsigned int size, u8 *data)
{
	struct line_code code = { .size = size };

	memcpy(code.bytes, slot, size);
	return bpc.ops->decode(&bpc, &code, data);
}

void lcp_compresso_peek(struct memory *memory, const struct page *page, unsigned int offset,
			unsigned int size, u8 *data)
{
	unsigned int at;

	for (at = 0; at < size; at += LCP_LINE_SIZE) {
		struct lcp_line_place place = lcp_compresso_locate(page,
								   (offset + at) / LCP_LINE_SIZE);

		if (place.home == LCP_HOME_NONE)
			lcp_fill_line(data + at, 0);
		else if (place.home != LCP_HOME_SLOT)
			memcpy(data + at, page->object + place.offset, LCP_LINE_SIZE);
		else if (decode(page->object + place.offset, place.size, data + at))
			lcp_set_error(memory->failure, EIO, "a stored line does not decode");
	}
}

bool lcp_compresso_inflate(struct page *page, unsigned int index)
{
	struct compresso_entry *entry;

	if (!page->object)
		return false;
	entry = entry_in_object(page);
	if (entry->nr_inflated == COMPRESSO_POINTERS ||
	    lcp_compresso_used(page) == entry->chunks * COMPRESSO_CHUNK)
		return false;
	entry->inflated[entry->nr_inflated++] = index;
	return true;
}

bool lcp_compresso_expand(struct memory *memory, struct page *page)
{
	struct compresso_entry entry = *lcp_compresso_entry(page);
	u8 object[LCP_PAGE_SIZE + COMPRESSO_ENTRY_SIZE];
	unsigned int used = lcp_compresso_used(page);

	if (entry.nr_inflated == COMPRESSO_POINTERS || entry.chunks == COMPRESSO_MAX_CHUNKS)
		return false;
	if (page->object)
		memcpy(object, page->object, used);
	entry.chunks++;
	return keep(memory, page, object, used, &entry);
}

void lcp_compresso_put(struct page *page, unsigned int index, const struct compresso_line *line)
{
	struct lcp_line_place place = lcp_compresso_locate(page, index);

	if (!page->object)
		return;
	fill_slot(page->object + place.offset, place.size, line);
	set_size(&entry_in_object(page)->needed, index, line->size);
}

void lcp_compresso_set_pressure(struct page *page, unsigned int pressure)
{
	if (page->object)
		entry_in_object(page)->pressure = pressure;
}
