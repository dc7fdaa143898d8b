// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Encodes LCP_ENC_LEARNED. A page is filtered if it holds records, and is parsed
 * into a script. A sample of the script is priced in each set of codes, and it is
 * written in the cheapest. A thorough encoder tries the page with and without the
 * filter, and then parses it again to suit the codes that it has chosen.
 */
#include "encode.h"
#include "filter.h"

/* About so many symbols are priced, unless the encoder is thorough. */
#define PRICED_ITEMS	64
#define PRICED_LITERALS	64

/* Odd, so that it is in step with no record */
static unsigned int sample_step(unsigned int count, unsigned int wanted, bool thorough)
{
	return thorough ? 1 : count / wanted | 1;
}

static unsigned int price_items(const u8 *bits, const lcp_item_t *items, unsigned int count,
				unsigned int step)
{
	unsigned int sum = 0;

	for (unsigned int i = 0; i < count; i += step)
		sum += bits[lcp_item_symbol(items[i])] + lcp_item_bits(items[i]);
	return sum * step;
}

static unsigned int price_literals(const struct lcp_dictionary *dictionary, unsigned int set,
				   const struct lcp_script *script, unsigned int step)
{
	const u8 *literals = script->literals[lcp_set_has_differences(set)];
	const u8 *kinds = lcp_literal_kinds[lcp_set_has_differences(set)];
	const struct lcp_literal_codes *codes = &dictionary->literals[set];
	unsigned int sum = 0;

	for (size_t i = 1; i < script->nr_literals; i += step)
		sum += codes->bits[lcp_literal_context(script->spots[i], kinds[literals[i - 1]])]
				  [literals[i]];
	return sum * step;
}

static void choose_sets(const struct lcp_coder *coder, const struct lcp_script *script,
			struct lcp_plan *plan)
{
	const struct lcp_dictionary *dictionary = coder->dictionary;
	unsigned int step = sample_step(script->nr_items, PRICED_ITEMS, coder->thorough);
	unsigned int commands = ~0U, literals = ~0U, set, price;

	/* Each is a price above the number of its set. */
	for (set = 0; set < dictionary->nr_command_sets; set++) {
		const u8 *bits = dictionary->commands[set].bits;

		price = price_items(bits, script->items, script->nr_items, step) +
			price_items(bits, script->places, script->nr_places, step);
		commands = lcp_min(commands, price * LCP_MOST_SETS + set);
	}
	step = sample_step(script->nr_literals, PRICED_LITERALS, coder->thorough);
	for (set = 0; set < dictionary->nr_literal_sets; set++) {
		price = price_literals(dictionary, set, script, step);
		literals = lcp_min(literals, price * LCP_MOST_SETS + set);
	}
	plan->sets = (struct lcp_sets){ commands % LCP_MOST_SETS, literals % LCP_MOST_SETS };
	plan->bits = commands / LCP_MOST_SETS + literals / LCP_MOST_SETS;
}

static struct lcp_plan plan_greedily(const struct lcp_coder *coder, const u8 *page,
				     unsigned int stride, struct lcp_encoder_space *space)
{
	struct lcp_window window = { coder->dictionary, coder->index, space->page };
	struct lcp_plan plan = { .stride = stride };

	lcp_subtract_records(page, stride, space->page);
	memset(space->page + LCP_PAGE_SIZE, 0, LCP_SLACK);
	lcp_parse_greedily(&window, &space->parse, &space->script);
	choose_sets(coder, &space->script, &plan);
	return plan;
}

struct lcp_plan lcp_plan_page(const struct lcp_coder *coder, const u8 *page,
			      struct lcp_encoder_space *space)
{
	struct lcp_window window = { coder->dictionary, coder->index, space->page };
	struct lcp_record record = lcp_find_record(page);
	struct lcp_plan plan, filtered;

	if (!coder->thorough)
		return plan_greedily(coder, page, record.is_clear ? record.stride : 0, space);

	plan = plan_greedily(coder, page, 0, space);
	if (record.stride) {
		filtered = plan_greedily(coder, page, record.stride, space);
		plan = filtered.bits < plan.bits ? filtered : plan;
		lcp_subtract_records(page, plan.stride, space->page);
	}
	/* Noise is not worth the time. */
	if (plan.bits >= 8 * LCP_PAGE_SIZE)
		return plan_greedily(coder, page, 0, space);
	lcp_parse_thoroughly(&window, plan.sets, &space->parse, &space->script);
	choose_sets(coder, &space->script, &plan);
	return plan;
}

struct writer {
	u8 *next;
	u64 bits;
	unsigned int count;
};

static __always_inline void put_bits(struct writer *writer, u64 value, unsigned int count)
{
	writer->bits |= value << writer->count;
	writer->count += count;
}

/* Makes room for 56 bits. The last, partial byte is written but not passed. */
static __always_inline void flush(struct writer *writer)
{
	lcp_put_le(writer->next, writer->bits, 8);
	writer->next += writer->count / 8;
	writer->bits >>= writer->count & ~7;
	writer->count %= 8;
}

static __always_inline size_t bit_of(const struct writer *writer, const u8 *object)
{
	return 8 * (writer->next - object) + writer->count;
}

static __always_inline void put_item(struct writer *writer, const u16 *codes, lcp_item_t item)
{
	unsigned int code = codes[lcp_item_symbol(item)];

	put_bits(writer, code >> 4 | lcp_item_value(item) << code % 16,
		 code % 16 + lcp_item_bits(item));
}

static __always_inline void put_items(struct writer *writer, const u16 *codes,
				      const lcp_item_t *items, size_t count)
{
	for (size_t i = 1; i < count; i += 2) {
		put_item(writer, codes, items[i - 1]);
		put_item(writer, codes, items[i]);
		flush(writer);
	}
	if (count % 2)
		put_item(writer, codes, items[count - 1]);
	flush(writer);
}

static __always_inline void put_lane(struct writer *writer, const u16 (*codes)[256],
				     const u8 *kinds, const u8 *spots, const u8 *literals,
				     size_t count)
{
	unsigned int kind = 0, code;
	size_t i = 0, k;

	for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
		for (k = i; k < i + 4; k++) {
			code = codes[lcp_literal_context(spots[k], kind)][literals[k]];
			kind = kinds[literals[k]];
			put_bits(writer, code >> 4, code % 16);
		}
		flush(writer);
	}
	for (; i < count; i++) {
		code = codes[lcp_literal_context(spots[i], kind)][literals[i]];
		kind = kinds[literals[i]];
		put_bits(writer, code >> 4, code % 16);
	}
	flush(writer);
}

/* Returns the sizes of all the lanes but the last, as their fields. */
static __always_inline u64 put_literals(struct writer *writer, const struct lcp_coder *coder,
					unsigned int set, struct lcp_encoder_space *space)
{
	const struct lcp_script *script = &space->script;
	size_t each = script->nr_literals / LCP_LITERAL_LANES, lane;
	unsigned int field = lcp_lane_field(script->nr_literals);
	bool differences = lcp_set_has_differences(set);
	u64 sizes = 0;

	put_bits(writer, 0, (LCP_LITERAL_LANES - 1) * field);
	flush(writer);
	for (lane = 0; lane < LCP_LITERAL_LANES; lane++) {
		size_t start = bit_of(writer, space->object), first = lane * each;
		bool is_last = lane == LCP_LITERAL_LANES - 1;

		put_lane(writer, coder->index->literals[set], lcp_literal_kinds[differences],
			 script->spots + first, script->literals[differences] + first,
			 is_last ? script->nr_literals - first : each);
		if (!is_last)
			sizes |= (bit_of(writer, space->object) - start) << lane * field;
	}
	return sizes;
}

unsigned int lcp_learned_encode(const struct lcp_coder *coder, const u8 *page, unsigned int limit,
				struct lcp_encoder_space *space)
{
	struct lcp_plan plan = lcp_plan_page(coder, page, space);
	const u16 *codes = coder->index->commands[plan.sets.commands];
	const struct lcp_script *script = &space->script;
	struct writer writer = { .next = space->object };
	size_t fields, size;
	u64 lane_sizes;

	/* The estimate may be an eighth out. */
	if (plan.bits / 9 > limit)
		return 0;
	put_bits(&writer, plan.sets.commands, LCP_SET_BITS);
	put_bits(&writer, plan.sets.literals, LCP_SET_BITS);
	put_bits(&writer, !!plan.stride, 1);
	if (plan.stride)
		put_bits(&writer, plan.stride - 1, LCP_FILTER_BITS);
	flush(&writer);
	put_items(&writer, codes, script->items, script->nr_items);
	fields = bit_of(&writer, space->object);
	lane_sizes = put_literals(&writer, coder, plan.sets.literals, space);
	put_items(&writer, codes, script->places, script->nr_places);

	lcp_put_le(space->object + fields / 8,
		   lcp_get_le(space->object + fields / 8, 8) | lane_sizes << fields % 8, 8);
	size = DIV_ROUND_UP(bit_of(&writer, space->object), 8);
	return size <= limit ? size : 0;
}
