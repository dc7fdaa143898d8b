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

static unsigned int price_commands(const u8 *bits, const struct lcp_script *script,
				   unsigned int step)
{
	unsigned int sum = 0;
	size_t i;

	for (i = 0; i < 2 * (size_t)script->nr_commands; i += step)
		sum += bits[script->commands[i]];
	for (i = 0; i < script->nr_places; i += step)
		sum += bits[lcp_item_symbol(script->places[i])] + lcp_item_bits(script->places[i]);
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
		sum += codes->bits[kinds[literals[i - 1]]][literals[i]];
	return sum * step;
}

static void choose_sets(const struct lcp_coder *coder, const struct lcp_script *script,
			struct lcp_plan *plan)
{
	const struct lcp_dictionary *dictionary = coder->dictionary;
	unsigned int step = sample_step(2 * script->nr_commands, PRICED_ITEMS, coder->thorough);
	unsigned int commands = ~0U, literals = ~0U, set, price;

	/* Each is a price above the number of its set. */
	for (set = 0; set < dictionary->nr_command_sets; set++) {
		price = price_commands(dictionary->commands[set].bits, script, step);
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

static __always_inline void put_code(struct writer *writer, unsigned int code)
{
	put_bits(writer, code >> 4, code % 16);
}

/* The items that are a lane's, of @count */
struct share {
	size_t first, end;
};

static struct share share_of(size_t count, size_t lane)
{
	size_t each = count / LCP_CODE_LANES;

	return (struct share){ lane * each,
			       lane == LCP_CODE_LANES - 1 ? count : (lane + 1) * each };
}

static __always_inline void put_commands(struct writer *writer, const u16 *codes,
					 const u16 *symbols, struct share share)
{
	size_t i = 2 * share.first;

	for (; i + 6 <= 2 * share.end; i += 6) {
#pragma GCC unroll 6
		for (size_t k = 0; k < 6; k++)
			put_code(writer, codes[symbols[i + k]]);
		flush(writer);
	}
	for (; i < 2 * share.end; i++)
		put_code(writer, codes[symbols[i]]);
	flush(writer);
}

static __always_inline void put_places(struct writer *writer, const u16 *codes,
				       const lcp_item_t *places, struct share share)
{
	for (size_t i = share.first; i < share.end; i++) {
		put_code(writer, codes[lcp_item_symbol(places[i])]);
		flush(writer);
	}
}

static __always_inline void put_literals(struct writer *writer, const u16 (*codes)[256],
					 const u8 *kinds, const u8 *literals, struct share share)
{
	size_t i = share.first, kind = 0;

	for (; i + 5 <= share.end; i += 5) {
#pragma GCC unroll 5
		for (size_t k = 0; k < 5; k++) {
			put_code(writer, codes[kind][literals[i + k]]);
			kind = kinds[literals[i + k]];
		}
		flush(writer);
	}
	for (; i < share.end; i++) {
		put_code(writer, codes[kind][literals[i]]);
		kind = kinds[literals[i]];
	}
	flush(writer);
}

static __always_inline void put_plain_bits(struct writer *writer, const lcp_item_t *items,
					   size_t count)
{
	for (size_t i = 0; i < count; i++) {
		put_bits(writer, lcp_item_value(items[i]), lcp_item_bits(items[i]));
		flush(writer);
	}
}

static __always_inline void put_header(struct writer *writer, const struct lcp_plan *plan,
				       const struct lcp_script *script)
{
	put_bits(writer, plan->sets.commands, LCP_SET_BITS);
	put_bits(writer, plan->sets.literals, LCP_SET_BITS);
	put_bits(writer, !!plan->stride, 1);
	if (plan->stride)
		put_bits(writer, plan->stride - 1, LCP_FILTER_BITS);
	put_bits(writer, script->nr_literals, LCP_NR_LITERALS_BITS);
	put_bits(writer, script->nr_commands, LCP_NR_COMMANDS_BITS);
	for (size_t lane = 1; lane < LCP_CODE_LANES; lane++) {
		size_t first = share_of(script->nr_commands, lane).first;

		put_bits(writer, first ? script->commands[2 * first] / LCP_HEAD_SYMBOLS : 0,
			 LCP_ALIGNMENT_BITS);
	}
	flush(writer);
}

/* Returns the object's size. */
static unsigned int put_script(const struct lcp_dictionary_index *index,
			       const struct lcp_plan *plan, const struct lcp_script *script,
			       u8 *object)
{
	unsigned int field = lcp_lane_field(script->nr_literals, script->nr_commands);
	bool differences = lcp_set_has_differences(plan->sets.literals);
	const u16 *codes = index->commands[plan->sets.commands];
	struct writer writer = { .next = object };
	size_t fields;
	u64 sizes = 0;

	put_header(&writer, plan, script);
	fields = bit_of(&writer, object);
	put_bits(&writer, 0, (LCP_CODE_LANES - 1) * field);
	flush(&writer);
	for (size_t lane = 0; lane < LCP_CODE_LANES; lane++) {
		size_t start = bit_of(&writer, object);

		put_commands(&writer, codes, script->commands, share_of(script->nr_commands, lane));
		put_places(&writer, codes, script->places, share_of(script->nr_places, lane));
		put_literals(&writer, index->literals[plan->sets.literals],
			     lcp_literal_kinds[differences], script->literals[differences],
			     share_of(script->nr_literals, lane));
		if (lane < LCP_CODE_LANES - 1)
			sizes |= (bit_of(&writer, object) - start) << lane * field;
	}
	put_plain_bits(&writer, script->places, script->nr_places);
	put_plain_bits(&writer, script->longs, script->nr_longs);
	lcp_put_le(object + fields / 8, lcp_get_le(object + fields / 8, 8) | sizes << fields % 8,
		   8);
	return DIV_ROUND_UP(bit_of(&writer, object), 8);
}

unsigned int lcp_learned_encode(const struct lcp_coder *coder, const u8 *page, unsigned int limit,
				struct lcp_encoder_space *space)
{
	struct lcp_plan plan = lcp_plan_page(coder, page, space);
	unsigned int size;

	/* The estimate may be an eighth out. */
	if (plan.bits / 9 > limit)
		return 0;
	size = put_script(coder->index, &plan, &space->script, space->object);
	return size <= limit ? size : 0;
}

bool lcp_codes_suit(const struct lcp_script *script, unsigned int size)
{
	return size < LCP_PAGE_SIZE / 4 ||
	       size <= script->nr_literals * 15 / 16 + script->nr_commands +
		       script->nr_places * 3 / 2;
}
