// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decodes LCP_ENC_LEARNED. An object is one string of bits: a header, the commands,
 * the literals in four lanes, and the new places. The parts are decoded one after
 * another, and the page is put together last. Then no loop has a branch that
 * depends on an ordinary command, and the lanes keep the processor busy.
 *
 * A place is kept as its distance from the byte that is being written, so those in
 * the page and in the text are alike. Reading the commands checks their lengths, and
 * reading the places checks those, so the last step has nothing to check.
 */
#include "decode.h"
#include "filter.h"
#include "format/workspace.h"
#include "tables.h"

/* A load from any bit has 57 good ones, which hold this many literals. */
#define LITERALS_PER_WORD	5

#define COMMON_MATCH	16

struct reader {
	const u8 *next;
	u64 bits;
	unsigned int count;	/* of good bits */
};

/* To 56 bits or more. The address is known early, so the load holds nothing up. */
static __always_inline void refill(struct reader *reader)
{
	reader->bits |= lcp_get_le(reader->next, 8) << reader->count;
	reader->next += (63 - reader->count) / 8;
	reader->count |= 56;
}

static __always_inline void skip(struct reader *reader, unsigned int count)
{
	reader->bits >>= count;
	reader->count -= count;
}

static __always_inline unsigned int take(struct reader *reader, unsigned int count)
{
	unsigned int value = reader->bits & ((1U << count) - 1);

	skip(reader, count);
	return value;
}

static __always_inline size_t take_from(struct reader *reader, const struct lcp_range *range)
{
	return range->base + (take(reader, range->bits) << range->shift);
}

static __always_inline struct reader reader_at(const u8 *object, size_t bit)
{
	struct reader reader = { .next = object + bit / 8 };

	refill(&reader);
	skip(&reader, bit % 8);
	return reader;
}

static __always_inline size_t bit_of(const struct reader *reader, const u8 *object)
{
	return 8 * (reader->next - object) - reader->count;
}

struct decoder {
	struct lcp_decoder_space *space;
	const struct lcp_dictionary *dictionary;
	const struct lcp_command_codes *commands;
	unsigned int literal_set, stride;
	size_t bit, end;	/* in the object */
	size_t nr_literals, nr_places;
};

static bool read_header(struct decoder *decoder)
{
	struct reader reader = reader_at(decoder->space->object, 0);
	unsigned int set = take(&reader, LCP_SET_BITS);

	decoder->literal_set = take(&reader, LCP_SET_BITS);
	decoder->stride = take(&reader, 1) ? 1 + take(&reader, LCP_FILTER_BITS) : 0;
	decoder->bit = bit_of(&reader, decoder->space->object);
	if (set >= decoder->dictionary->nr_command_sets ||
	    decoder->literal_set >= decoder->dictionary->nr_literal_sets)
		return false;
	decoder->commands = &decoder->dictionary->commands[set];
	return true;
}

static noinline bool read_commands(struct decoder *decoder)
{
	const struct lcp_command_codes *codes = decoder->commands;
	struct lcp_decoder_space *space = decoder->space;
	struct reader reader = reader_at(space->object, decoder->bit);
	size_t position = 0, origin = LCP_OF_ZEROS, count, length;
	struct lcp_command *command = space->commands;
	u8 *spot = space->literals;
	long *place = space->places;

	do {
		size_t entry;

		refill(&reader);
		entry = codes->heads[origin][reader.bits % (1 << LCP_HEAD_BITS)];
		skip(&reader, entry % 64);
		origin = entry >> LCP_HEAD_ORIGIN_SHIFT & 7;
		count = entry >> LCP_HEAD_COUNT_SHIFT;
		if (unlikely(count >= LCP_EXACT_COUNTS)) {
			count = take_from(&reader, &lcp_long_counts[count - LCP_EXACT_COUNTS]);
			if (position + count > LCP_PAGE_SIZE)
				return false;
		}
		lcp_put_spots(spot, position, count);
		spot += count;
		position += count;
		*place = 2 * position + origin % 2;
		place += origin / LCP_OF_PAGE;

		entry = codes->lengths[(entry >> LCP_HEAD_CONTEXTS_SHIFT & 24) + position % 8]
				      [reader.bits % (1 << LCP_LENGTH_BITS)];
		skip(&reader, entry % 64);
		length = entry >> LCP_LENGTH_SHIFT;
		if (unlikely(length >= LCP_EXACT_LENGTHS))
			length = take_from(&reader, &lcp_long_lengths[length - LCP_EXACT_LENGTHS]);
		position += length;
		if (unlikely(position > LCP_PAGE_SIZE || reader.next > space->object + LCP_PAGE_SIZE + 8))
			return false;
		*command++ = (struct lcp_command){ count, origin, length };
	} while (length >= LCP_LEAST_LENGTH);

	decoder->bit = bit_of(&reader, space->object);
	decoder->nr_literals = spot - space->literals;
	decoder->nr_places = place - space->places;
	return !length && origin == LCP_OF_ZEROS && decoder->bit <= decoder->end;
}

struct lane {
	u64 bits;
	size_t kind;
};

static __always_inline void read_literal(const struct lcp_literal_codes *codes, const u8 *kinds,
					 struct lane *lane, u8 *literal)
{
	size_t context = *literal > lane->kind ? *literal : lane->kind;
	size_t byte = codes->bytes[context][lane->bits % (1 << LCP_LITERAL_BITS)];

	lane->bits >>= codes->bits[context][byte];
	lane->kind = kinds[byte];
	*literal = byte;
}

/* @count from each of @nr_lanes. A mark above the bits shows how far they reached. */
static __always_inline void read_round(const struct lcp_literal_codes *codes, const u8 *kinds,
				       const u8 *object, struct lane *lanes, size_t *at,
				       unsigned int nr_lanes, u8 *literal, size_t apart,
				       unsigned int count)
{
	unsigned int lane;

#pragma GCC unroll 4
	for (lane = 0; lane < nr_lanes; lane++)
		lanes[lane].bits = lcp_get_le(object + at[lane] / 8, 8) >> at[lane] % 8 | 1ULL << 63;
	for (; count--; literal++) {
#pragma GCC unroll 4
		for (lane = 0; lane < nr_lanes; lane++)
			read_literal(codes, kinds, &lanes[lane], literal + lane * apart);
	}
#pragma GCC unroll 4
	for (lane = 0; lane < nr_lanes; lane++)
		at[lane] += __builtin_clzll(lanes[lane].bits);
}

static noinline bool read_literals(struct decoder *decoder)
{
	const struct lcp_literal_codes *codes = &decoder->dictionary->literals[decoder->literal_set];
	const u8 *kinds = lcp_literal_kinds[lcp_set_has_differences(decoder->literal_set)];
	size_t at[LCP_LITERAL_LANES], starts[LCP_LITERAL_LANES], lane, done;
	size_t each = decoder->nr_literals / LCP_LITERAL_LANES;
	unsigned int field = lcp_lane_field(decoder->nr_literals);
	const u8 *object = decoder->space->object;
	struct reader reader = reader_at(object, decoder->bit);
	struct lane lanes[LCP_LITERAL_LANES] = {};
	u8 *literals = decoder->space->literals;

	starts[0] = decoder->bit + (LCP_LITERAL_LANES - 1) * field;
	for (lane = 1; lane < LCP_LITERAL_LANES; lane++)
		starts[lane] = starts[lane - 1] + take(&reader, field);
	if (starts[LCP_LITERAL_LANES - 1] > decoder->end)
		return false;
	memcpy(at, starts, sizeof(at));

	for (done = 0; done < each; done += LITERALS_PER_WORD)
		read_round(codes, kinds, object, lanes, at, LCP_LITERAL_LANES, literals + done, each,
			   lcp_min(each - done, LITERALS_PER_WORD));
	read_round(codes, kinds, object, &lanes[LCP_LITERAL_LANES - 1], &at[LCP_LITERAL_LANES - 1],
		   1, literals + LCP_LITERAL_LANES * each, 0,
		   decoder->nr_literals % LCP_LITERAL_LANES);

	decoder->bit = at[LCP_LITERAL_LANES - 1];
	return at[0] == starts[1] && at[1] == starts[2] && at[2] == starts[3] &&
	       decoder->bit <= decoder->end;
}

static noinline bool read_places(struct decoder *decoder)
{
	struct lcp_decoder_space *space = decoder->space;
	struct reader reader = reader_at(space->object, decoder->bit);
	long text = (unsigned long)decoder->dictionary->text - (unsigned long)space->page;
	const u8 *end = space->object + LCP_PAGE_SIZE + 8;
	long wrong = 0;

	for (size_t i = 0; i < decoder->nr_places && reader.next <= end; i++) {
		long position = space->places[i] / 2, in_text = -(space->places[i] & 1), value;
		u32 entry;

		refill(&reader);
		entry = decoder->commands->places[-in_text][reader.bits % (1 << LCP_PLACE_BITS)];
		value = take(&reader, entry % 32) >> (entry >> LCP_PLACE_CODE_SHIFT & 15);
		value = (value << (entry >> LCP_PLACE_SCALE_SHIFT & 3)) +
			(entry >> LCP_PLACE_BASE_SHIFT);
		wrong |= (position - value - LCP_LEAST_DISTANCE) & ~in_text;
		space->places[i] = ((text + value - (position & ~7)) & in_text) |
				   (-(value + LCP_LEAST_DISTANCE) & ~in_text);
		__builtin_prefetch(decoder->dictionary->text + (value & in_text));
	}
	return wrong >= 0 && bit_of(&reader, space->object) <= decoder->end;
}

static __always_inline const u8 *at_distance(const u8 *out, long distance)
{
	return (const u8 *)((unsigned long)out + distance);
}

static __always_inline void put_literals(u8 *out, const u8 *literals, size_t count, long latest,
					 bool differences)
{
	size_t i = 0;

	do {
		u64 word = lcp_get_le(literals + i, 8);

		if (differences)
			word = lcp_add_bytes(word, lcp_get_le(at_distance(out + i, latest), 8));
		lcp_put_le(out + i, word, 8);
		i += 8;
	} while (unlikely(i < count));
}

/* Forwards, as the two may overlap. The next command overwrites the excess. */
static __always_inline void put_match(u8 *out, const u8 *from, size_t length)
{
	size_t i = 0, k;

	do {
#pragma GCC unroll 4
		for (k = 0; k < COMMON_MATCH; k += 8)
			lcp_put_le(out + i + k, lcp_get_le(from + i + k, 8), 8);
		i += COMMON_MATCH;
	} while (i < length);
}

static __always_inline void put_together(const struct decoder *decoder, bool differences)
{
	/* By origin: whose distance it takes, and whose are the recent ones after it */
	static const u8 moves[LCP_NR_ORIGINS][1 + LCP_RECENT_PLACES] = {
		{ 0, 1, 2, 3 }, { 1, 1, 2, 3 }, { 2, 2, 1, 3 },
		{ 3, 3, 1, 2 }, { 4, 4, 1, 2 }, { 4, 4, 1, 2 },
	};
	struct lcp_decoder_space *space = decoder->space;
	unsigned long zeros = (unsigned long)decoder->dictionary->text + decoder->dictionary->text_size;
	long distances[LCP_OF_PAGE + 1], latest, second, third;
	const struct lcp_command *command = space->commands;
	const u8 *literals = space->literals;
	const long *place = space->places;
	u8 *out = space->page;

	for (latest = second = third = zeros - (unsigned long)out;; command++) {
		size_t count = command->literals, origin = command->origin, length = command->length;

		put_literals(out, literals, count, latest, differences);
		literals += count;
		out += count;
		if (!length)
			break;
		distances[LCP_OF_ZEROS] = zeros - (unsigned long)out;
		distances[LCP_OF_LATEST] = latest;
		distances[LCP_OF_SECOND] = second;
		distances[LCP_OF_THIRD] = third;
		distances[LCP_OF_PAGE] = *place;
		place += origin / LCP_OF_PAGE;
		latest = distances[moves[origin][1]];
		second = distances[moves[origin][2]];
		third = distances[moves[origin][3]];
		put_match(out, at_distance(out, distances[moves[origin][0]]), length);
		out += length;
	}
	memset(out, 0, space->page + LCP_PAGE_SIZE - out);
}

static int learned_read(const struct lcp_coder *coder, const struct lcp_desc *desc,
			const u8 *object, unsigned int first, unsigned int count, u8 *lines)
{
	struct lcp_workspace *work = coder->workspace;
	struct decoder decoder = { .dictionary = coder->dictionary, .end = 8 * desc->size };

	if (!work || !work->learned || !coder->dictionary || !desc->size)
		return -EINVAL;
	decoder.space = &work->learned->decoder;
	memcpy(decoder.space->object, object, desc->size);
	if (!read_header(&decoder))
		return -EINVAL;
	if (!read_commands(&decoder) || !read_literals(&decoder) || !read_places(&decoder))
		return -EINVAL;
	if (lcp_set_has_differences(decoder.literal_set))
		put_together(&decoder, true);
	else
		put_together(&decoder, false);
	if (decoder.stride)
		lcp_add_records(decoder.space->page, decoder.stride);
	memcpy(lines, decoder.space->page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

const struct lcp_layout lcp_learned_layout = {
	.read = learned_read,
	.locate = lcp_locate_in_stream,
};
