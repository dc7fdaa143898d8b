// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Lays out a dictionary and its index, and makes the tables that decode and
 * encode. Codes are canonical: shorter ones come first, and those of one length
 * in order of symbol. A code's highest bit is written first, into the lowest free
 * bit of the object, so the tables hold codes reversed.
 */
#include "tables.h"

u8 lcp_literal_kinds[2][256] __ro_after_init;
static u16 reversed[1 << LCP_BYTE_BITS] __ro_after_init;

static u8 kind_of_byte(u8 byte)
{
	if (byte >= 'a' && byte <= 'z')
		return strchr("aeiou", byte) ? 1 : 2;
	return byte >= ' ' && byte < 'A' ? 3 : 0;
}

static u8 kind_of_difference(u8 difference)
{
	if (!difference)
		return 1;
	if (difference < 8 || difference > 0xf8)
		return 2;
	return difference % 8 ? 0 : 3;
}

void lcp_learned_init(void)
{
	for (unsigned int byte = 0; byte < 256; byte++) {
		lcp_literal_kinds[0][byte] = kind_of_byte(byte);
		lcp_literal_kinds[1][byte] = kind_of_difference(byte);
	}
	for (unsigned int i = 1; i < ARRAY_SIZE(reversed); i++)
		reversed[i] = reversed[i / 2] / 2 | i % 2 << (LCP_BYTE_BITS - 1);
}

/* Sizes. More sets take more RAM and more samples, so they come with more text. */

static unsigned int command_sets(unsigned int text_size)
{
	if (text_size == LCP_MOST_TEXT)
		return LCP_MOST_SETS;
	return text_size < 1U << 15 ? 1 : text_size < 1U << 16 ? 2 : 4;
}

unsigned int lcp_literal_sets(unsigned int text_size)
{
	return text_size < 1U << 16 ? 2 : command_sets(text_size);
}

size_t lcp_dictionary_bytes(unsigned int text_size)
{
	return sizeof(struct lcp_dictionary) +
	       command_sets(text_size) * sizeof(struct lcp_command_codes) +
	       lcp_literal_sets(text_size) * sizeof(struct lcp_literal_codes) +
	       text_size + LCP_ZEROS_AFTER_TEXT;
}

void lcp_dictionary_lay_out(struct lcp_dictionary *dictionary, unsigned int text_size)
{
	dictionary->text_size = text_size;
	dictionary->nr_command_sets = command_sets(text_size);
	dictionary->nr_literal_sets = lcp_literal_sets(text_size);
	dictionary->commands = (void *)(dictionary + 1);
	dictionary->literals = (void *)(dictionary->commands + dictionary->nr_command_sets);
	dictionary->text = (void *)(dictionary->literals + dictionary->nr_literal_sets);
	memset(dictionary->text, 0, text_size + LCP_ZEROS_AFTER_TEXT);
}

/* New pages wait for their index more than for anything, so it must stay in the cache. */
#define MOST_QUICK_SLOTS	(1 << 14)

static size_t nr_slots(unsigned int text_size, bool thorough)
{
	return thorough ? text_size / 2 : lcp_min(text_size / 2, MOST_QUICK_SLOTS);
}

size_t lcp_dictionary_index_bytes(unsigned int text_size, bool thorough)
{
	const struct lcp_dictionary_index *index;

	return sizeof(*index) + nr_slots(text_size, thorough) * sizeof(*index->slots) +
	       lcp_literal_sets(text_size) * sizeof(*index->literals) +
	       command_sets(text_size) * sizeof(*index->commands) +
	       (thorough ? text_size * sizeof(*index->older) : 0);
}

/* Symbols */

struct lcp_alphabet_span lcp_command_context(unsigned int context)
{
	unsigned int length = context - LCP_HEAD_CONTEXTS;

	if (context < LCP_HEAD_CONTEXTS)
		return (struct lcp_alphabet_span){ context * LCP_HEAD_SYMBOLS, LCP_HEAD_SYMBOLS,
						   LCP_COMMAND_BITS };
	if (length < LCP_LENGTH_CONTEXTS)
		return (struct lcp_alphabet_span){ LCP_FIRST_LENGTH + length * LCP_LENGTH_SYMBOLS,
						   LCP_LENGTH_SYMBOLS, LCP_COMMAND_BITS };
	return (struct lcp_alphabet_span){ LCP_FIRST_PLACE, LCP_PLACE_SYMBOLS, LCP_BYTE_BITS };
}

/* Numbers are known by their highest bit, and the @kept bits below it. */
static struct lcp_range by_size(unsigned int symbol, unsigned int kept, unsigned int shift,
				unsigned int rest)
{
	unsigned int bits = symbol >> kept ? (symbol >> kept) - 1 : 0;

	return (struct lcp_range){ ((symbol - (bits << kept)) << (bits + shift)) + rest, bits,
				   shift };
}

static struct lcp_range page_range(unsigned int symbol)
{
	if (symbol < LCP_PAGE_EIGHTS)
		return by_size(symbol, 3, 3, 0);
	symbol -= LCP_PAGE_EIGHTS;
	if (symbol < LCP_PAGE_FOURS)
		return by_size(symbol, 1, 3, 4);
	return by_size(symbol - LCP_PAGE_FOURS, 0, 0, 0);
}

static struct lcp_range by_part(unsigned int symbol, unsigned int part_size, unsigned int shift,
				unsigned int rest)
{
	return (struct lcp_range){ symbol * part_size + rest, lcp_index_bits(part_size) - shift,
				   shift };
}

static struct lcp_range text_range(unsigned int symbol, unsigned int text_size)
{
	if (symbol < LCP_TEXT_EIGHTS)
		return by_part(symbol, text_size / LCP_TEXT_EIGHTS, 3, 0);
	symbol -= LCP_TEXT_EIGHTS;
	if (symbol < LCP_TEXT_FOURS)
		return by_part(symbol, text_size / LCP_TEXT_FOURS, 3, 4);
	return by_part(symbol - LCP_TEXT_FOURS, text_size / LCP_TEXT_OTHERS, 0, 0);
}

/* Codes */

static void assign_codes(const u8 *bits, unsigned int count, u16 *codes)
{
	u16 next[LCP_BYTE_BITS + 2] = {};
	unsigned int i;

	/* Each is as if it were of the greatest length, with zeros after it. */
	for (i = 0; i < count; i++)
		next[bits[i] + 1] += 1 << (LCP_BYTE_BITS - bits[i]);
	for (i = 2; i <= LCP_BYTE_BITS; i++)
		next[i] += next[i - 1];
	for (i = 0; i < count; i++) {
		codes[i] = reversed[next[bits[i]]] << 4 | bits[i];
		next[bits[i]] += 1 << (LCP_BYTE_BITS - bits[i]);
	}
}

/* @entry lacks only the code's length. */
static void fill(u16 *table, unsigned int longest, u16 code, u16 entry)
{
	for (size_t at = code >> 4; at < 1U << longest; at += 1U << code % 16)
		table[at] = entry | code % 16;
}

static u16 head_entry(unsigned int alignment, unsigned int symbol)
{
	unsigned int origin = symbol / LCP_HEAD_COUNTS, count = symbol % LCP_HEAD_COUNTS;

	return count << LCP_ENTRY_COUNT_SHIFT | lcp_origin_group(origin) << LCP_ENTRY_GROUP_SHIFT |
	       (alignment + count) % 8 << LCP_ENTRY_NEXT_SHIFT |
	       lcp_min(origin, LCP_OF_THIRD) << LCP_ENTRY_SMALL_SHIFT;
}

/* Each range begins at one more than a whole number of words. */
static u16 length_entry(unsigned int alignment, unsigned int symbol)
{
	unsigned int range = symbol < LCP_EXACT_LENGTHS ? 0 : 1 + (symbol - LCP_EXACT_LENGTHS) / 8;

	return (range ? symbol % 8 : symbol) << LCP_ENTRY_LENGTH_SHIFT |
	       (alignment + symbol + 1) % 8 << LCP_ENTRY_NEXT_SHIFT |
	       range << LCP_ENTRY_SMALL_SHIFT;
}

static void finish_commands(struct lcp_command_codes *set, size_t context)
{
	struct lcp_alphabet_span span = lcp_command_context(context);
	u16 codes[LCP_PLACE_SYMBOLS];

	assign_codes(set->bits + span.first, span.count, codes);
	for (unsigned int i = 0; i < span.count; i++) {
		if (span.first < LCP_FIRST_LENGTH)
			fill(set->heads + (context << span.longest), span.longest, codes[i],
			     head_entry(context, i));
		else if (span.first < LCP_FIRST_PLACE)
			fill(set->lengths + ((context - LCP_HEAD_CONTEXTS) << span.longest),
			     span.longest, codes[i], length_entry(context % 8, i));
		else
			fill(set->places, span.longest, codes[i], i << LCP_ENTRY_BYTE_SHIFT);
	}
}

static void finish_literals(struct lcp_literal_codes *set, const u8 *kinds, size_t context)
{
	u16 codes[256];

	assign_codes(set->bits[context], 256, codes);
	for (unsigned int byte = 0; byte < 256; byte++)
		fill(set->entries + (context << LCP_BYTE_BITS), LCP_BYTE_BITS, codes[byte],
		     byte << LCP_ENTRY_BYTE_SHIFT | kinds[byte] << LCP_ENTRY_SMALL_SHIFT);
}

void lcp_dictionary_finish(struct lcp_dictionary *dictionary)
{
	unsigned int set, context, i;

	for (i = 0; i < LCP_PAGE_SYMBOLS; i++)
		dictionary->places[i] = page_range(i);
	for (i = 0; i < LCP_TEXT_SYMBOLS; i++)
		dictionary->places[LCP_PAGE_SYMBOLS + i] = text_range(i, dictionary->text_size);
	for (set = 0; set < dictionary->nr_command_sets; set++) {
		for (context = 0; context < LCP_COMMAND_CONTEXTS; context++)
			finish_commands(&dictionary->commands[set], context);
	}
	for (set = 0; set < dictionary->nr_literal_sets; set++) {
		for (context = 0; context < LCP_LITERAL_CONTEXTS; context++)
			finish_literals(&dictionary->literals[set],
					lcp_literal_kinds[lcp_set_has_differences(set)], context);
	}
}

/* The index */

void lcp_index_text(const struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index,
		    bool thorough)
{
	size_t slots = nr_slots(dictionary->text_size, thorough);

	index->slots = (void *)(index + 1);
	index->slot_shift = 64 - lcp_index_bits(slots);
	index->literals = (void *)(index->slots + slots);
	index->commands = (void *)(index->literals + dictionary->nr_literal_sets);
	index->older = thorough ? (void *)(index->commands + dictionary->nr_command_sets) : NULL;
	memset(index->slots, 0, slots * sizeof(*index->slots));

	/* A place is named less its match's alignment, so none is in the first word. */
	for (u32 at = 8; at < dictionary->text_size; at++) {
		u64 hash = lcp_hash_prefix(lcp_get_le(dictionary->text + at, 8));
		u32 *slot = lcp_slot(index, hash);
		u32 before = *slot & lcp_bit_mask(LCP_TEXT_BITS);

		if (thorough)
			index->older[at] = before && at - before <= 0xffff ? at - before : 0;
		*slot = lcp_slot_check(hash) | at;
	}
}

void lcp_index_codes(const struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index)
{
	unsigned int set, context;

	for (set = 0; set < dictionary->nr_command_sets; set++) {
		for (context = 0; context < LCP_COMMAND_CONTEXTS; context++) {
			struct lcp_alphabet_span span = lcp_command_context(context);

			assign_codes(dictionary->commands[set].bits + span.first, span.count,
				     index->commands[set] + span.first);
		}
	}
	for (set = 0; set < dictionary->nr_literal_sets; set++) {
		for (context = 0; context < LCP_LITERAL_CONTEXTS; context++)
			assign_codes(dictionary->literals[set].bits[context], 256,
				     index->literals[set][context]);
	}
}

void lcp_dictionary_index(const struct lcp_dictionary *dictionary,
			  struct lcp_dictionary_index *index, bool thorough)
{
	lcp_index_text(dictionary, index, thorough);
	lcp_index_codes(dictionary, index);
}
