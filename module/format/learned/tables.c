// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Lays out a dictionary and its index, and makes the tables that decode and
 * encode. Codes are canonical: shorter ones come first, and those of one length
 * in order of symbol. A code's highest bit is written first, into the lowest free
 * bit of the object, so the tables hold codes reversed.
 */
#include "tables.h"

u8 lcp_literal_kinds[2][256] __ro_after_init;
static u16 reversed[1 << LCP_LITERAL_BITS] __ro_after_init;

static u8 kind_of_byte(u8 byte)
{
	if (byte >= 'a' && byte < 0x80)
		return strchr("aeiou", byte) ? 4 : 5;
	if (byte >= '0' && byte <= '@')
		return 6;
	return byte >= ' ' && byte < '0' ? 7 : 0;
}

static u8 kind_of_difference(u8 difference)
{
	if (!difference)
		return 4;
	if (difference < 8 || difference > 0xf8)
		return 5;
	return difference % 8 ? 0 : 6 + (difference >= 0x80);
}

void lcp_learned_init(void)
{
	for (unsigned int byte = 0; byte < 256; byte++) {
		lcp_literal_kinds[0][byte] = kind_of_byte(byte);
		lcp_literal_kinds[1][byte] = kind_of_difference(byte);
	}
	for (unsigned int i = 1; i < ARRAY_SIZE(reversed); i++)
		reversed[i] = reversed[i / 2] / 2 | i % 2 << (LCP_LITERAL_BITS - 1);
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

static size_t nr_slots(unsigned int text_size)
{
	return text_size / 2;
}

size_t lcp_dictionary_index_bytes(unsigned int text_size, bool thorough)
{
	const struct lcp_dictionary_index *index;

	return sizeof(*index) + nr_slots(text_size) * sizeof(*index->slots) +
	       lcp_literal_sets(text_size) * sizeof(*index->literals) +
	       command_sets(text_size) * sizeof(*index->commands) +
	       (thorough ? text_size * sizeof(*index->older) : 0);
}

/* Symbols */

struct lcp_alphabet_span lcp_command_context(unsigned int context)
{
	unsigned int length = context - LCP_NR_ORIGINS;

	if (context < LCP_NR_ORIGINS)
		return (struct lcp_alphabet_span){ LCP_FIRST_HEAD + context * LCP_HEAD_SYMBOLS,
						   LCP_HEAD_SYMBOLS, LCP_HEAD_BITS };
	if (length < LCP_LENGTH_CONTEXTS)
		return (struct lcp_alphabet_span){ LCP_FIRST_LENGTH + length * LCP_LENGTH_SYMBOLS,
						   LCP_LENGTH_SYMBOLS, LCP_LENGTH_BITS };
	if (length == LCP_LENGTH_CONTEXTS)
		return (struct lcp_alphabet_span){ LCP_FIRST_PAGE_PLACE, LCP_PAGE_SYMBOLS,
						   LCP_PLACE_BITS };
	return (struct lcp_alphabet_span){ LCP_FIRST_TEXT_PLACE, LCP_TEXT_SYMBOLS, LCP_PLACE_BITS };
}

/* Numbers are known by their highest bit, and the @kept bits below it. */
static struct lcp_range by_size(unsigned int symbol, unsigned int kept, unsigned int shift,
				unsigned int rest)
{
	unsigned int bits = symbol >> kept ? (symbol >> kept) - 1 : 0;

	return (struct lcp_range){ ((symbol - (bits << kept)) << (bits + shift)) + rest, bits, shift };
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
	return (struct lcp_range){ symbol * part_size + rest, lcp_index_bits(part_size) - shift, shift };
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
	u16 next[LCP_LITERAL_BITS + 2] = {};
	unsigned int i;

	/* Each is as if it were of the greatest length, with zeros after it. */
	for (i = 0; i < count; i++)
		next[bits[i] + 1] += 1 << (LCP_LITERAL_BITS - bits[i]);
	for (i = 2; i <= LCP_LITERAL_BITS; i++)
		next[i] += next[i - 1];
	for (i = 0; i < count; i++) {
		codes[i] = reversed[next[bits[i]]] << 4 | bits[i];
		next[bits[i]] += 1 << (LCP_LITERAL_BITS - bits[i]);
	}
}

#define fill_table(table, code, entry) do {						\
	for (size_t at = (code) >> 4; at < ARRAY_SIZE(table); at += 1 << ((code) & 15))	\
		(table)[at] = (entry);							\
} while (0)

static u16 head_entry(unsigned int symbol, unsigned int bits)
{
	enum lcp_origin origin = symbol % LCP_NR_ORIGINS;

	return symbol / LCP_NR_ORIGINS << LCP_HEAD_COUNT_SHIFT | origin << LCP_HEAD_ORIGIN_SHIFT |
	       lcp_length_contexts(origin) << LCP_HEAD_CONTEXTS_SHIFT | bits;
}

static u32 place_entry(struct lcp_range range, unsigned int bits)
{
	return range.base << LCP_PLACE_BASE_SHIFT | range.shift << LCP_PLACE_SCALE_SHIFT |
	       bits << LCP_PLACE_CODE_SHIFT | (bits + range.bits);
}

static void finish_commands(struct lcp_command_codes *set, unsigned int context,
			    unsigned int text_size)
{
	struct lcp_alphabet_span span = lcp_command_context(context);
	const u8 *bits = set->bits + span.first;
	u16 codes[LCP_PAGE_SYMBOLS];

	assign_codes(bits, span.count, codes);
	for (unsigned int i = 0; i < span.count; i++) {
		if (span.first < LCP_FIRST_LENGTH)
			fill_table(set->heads[context], codes[i], head_entry(i, bits[i]));
		else if (span.first < LCP_FIRST_PAGE_PLACE)
			fill_table(set->lengths[context - LCP_NR_ORIGINS], codes[i],
				   i << LCP_LENGTH_SHIFT | bits[i]);
		else if (span.first == LCP_FIRST_PAGE_PLACE)
			fill_table(set->places[0], codes[i], place_entry(page_range(i), bits[i]));
		else
			fill_table(set->places[1], codes[i],
				   place_entry(text_range(i, text_size), bits[i]));
	}
}

static void finish_literals(struct lcp_literal_codes *set, unsigned int context)
{
	u16 codes[256];

	assign_codes(set->bits[context], 256, codes);
	for (unsigned int byte = 0; byte < 256; byte++)
		fill_table(set->bytes[context], codes[byte], byte);
}

void lcp_dictionary_finish(struct lcp_dictionary *dictionary)
{
	unsigned int set, context;

	for (set = 0; set < dictionary->nr_command_sets; set++) {
		for (context = 0; context < LCP_COMMAND_CONTEXTS; context++)
			finish_commands(&dictionary->commands[set], context, dictionary->text_size);
	}
	for (set = 0; set < dictionary->nr_literal_sets; set++) {
		for (context = 0; context < LCP_LITERAL_CONTEXTS; context++)
			finish_literals(&dictionary->literals[set], context);
	}
}

/* The index */

void lcp_index_text(const struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index,
		    bool thorough)
{
	size_t slots = nr_slots(dictionary->text_size);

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
