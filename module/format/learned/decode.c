// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decodes LCP_ENC_LEARNED. An object is one string of bits: a header, four lanes of
 * codes, and the plain bits that follow from those. All the codes are decoded first,
 * four at once, and the page is then put together. So no code waits for a copy, and
 * an ordinary command takes no branch: conditional moves pick its place, and it
 * always copies the most that it could. The next command overwrites the excess.
 *
 * A place is kept as its distance from the byte that is being written, so those in
 * the page and in the text are alike.
 */
#include "decode.h"
#include "filter.h"
#include "format/workspace.h"
#include "tables.h"

/* Longer matches are few enough that a branch costs less than copying for them all. */
#define COMMON_MATCH	16

/* A reader has so many good bits, and a mark above them that shows how many it has used. */
#define GOOD_BITS	56

struct reader {
	u64 bits;
	size_t at;	/* where in the object the bits were loaded from */
};

static __always_inline struct reader reader_at(const u8 *object, size_t at)
{
	return (struct reader){ lcp_get_le(object + at / 8, 8) >> at % 8 | 1ULL << 63, at };
}

static __always_inline void refill(struct reader *reader, const u8 *object)
{
	*reader = reader_at(object, reader->at + __builtin_clzll(reader->bits));
}

static __always_inline unsigned int take(struct reader *reader, unsigned int count)
{
	unsigned int value = reader->bits & ((1U << count) - 1);

	reader->bits >>= count;
	return value;
}

struct decoder {
	struct lcp_decoder_space *space;
	const struct lcp_dictionary *dictionary;
	unsigned int command_set, literal_set, stride;
	size_t nr_literals, nr_commands, nr_places;
	/* In bits: how far each lane has been read, and where it ends. The last ends the object. */
	size_t at[LCP_CODE_LANES], ends[LCP_CODE_LANES];
	u8 alignments[LCP_CODE_LANES];	/* of each lane's first command */
};

static bool read_header(struct decoder *decoder, unsigned int size)
{
	struct reader reader = reader_at(decoder->space->object, 0);
	unsigned int field, lane;

	decoder->command_set = take(&reader, LCP_SET_BITS);
	decoder->literal_set = take(&reader, LCP_SET_BITS);
	decoder->stride = take(&reader, 1) ? 1 + take(&reader, LCP_FILTER_BITS) : 0;
	decoder->nr_literals = take(&reader, LCP_NR_LITERALS_BITS);
	decoder->nr_commands = take(&reader, LCP_NR_COMMANDS_BITS);
	for (lane = 1; lane < LCP_CODE_LANES; lane++)
		decoder->alignments[lane] = take(&reader, LCP_ALIGNMENT_BITS);
	if (decoder->command_set >= decoder->dictionary->nr_command_sets ||
	    decoder->literal_set >= decoder->dictionary->nr_literal_sets ||
	    decoder->nr_literals > LCP_PAGE_SIZE || decoder->nr_commands > LCP_MOST_COMMANDS)
		return false;

	refill(&reader, decoder->space->object);
	field = lcp_lane_field(decoder->nr_literals, decoder->nr_commands);
	decoder->at[0] = reader.at + (LCP_CODE_LANES - 1) * field;
	for (lane = 1; lane < LCP_CODE_LANES; lane++) {
		decoder->at[lane] = decoder->at[lane - 1] + take(&reader, field);
		decoder->ends[lane - 1] = decoder->at[lane];
	}
	decoder->ends[LCP_CODE_LANES - 1] = 8 * size;
	return decoder->at[LCP_CODE_LANES - 1] <= 8 * size;
}

/* The codes */

enum stream { LITERALS, COMMANDS, PLACES };

struct lane {
	u64 bits;
	size_t entry;	/* the last */
};

static __always_inline size_t read_code(struct lane *lane, const u16 *table, unsigned int longest)
{
	lane->entry = table[lane->bits % (1U << longest)];
	lane->bits >>= lane->entry % 64;
	return lane->entry;
}

/* A command is two codes. */
static __always_inline void read_item(enum stream stream, const u16 *tables, struct lane *lane,
				      void *items, size_t number, unsigned int half)
{
	size_t context = lane->entry & (LCP_LITERAL_CONTEXTS - 1) << LCP_ENTRY_SMALL_SHIFT;

	if (stream == LITERALS)
		tables += context << (LCP_BYTE_BITS - LCP_ENTRY_SMALL_SHIFT);
	else if (stream == COMMANDS && half)
		tables += (LCP_HEAD_CONTEXTS << LCP_COMMAND_BITS) +
			  (lane->entry & 31 << LCP_ENTRY_NEXT_SHIFT);
	else if (stream == COMMANDS)
		tables += lane->entry & 7 << LCP_ENTRY_NEXT_SHIFT;

	if (stream == COMMANDS)
		((u16 *)items)[2 * number + half] = read_code(lane, tables, LCP_COMMAND_BITS);
	else
		((u8 *)items)[number] = read_code(lane, tables, LCP_BYTE_BITS) >>
					LCP_ENTRY_BYTE_SHIFT;
}

/* @count items from each lane from @first on. A lane's items are @apart from the next's. */
static __always_inline void read_round(struct decoder *decoder, enum stream stream,
				       const u16 *tables, struct lane *lanes, unsigned int first,
				       void *items, size_t done, size_t apart, unsigned int count)
{
	unsigned int codes = stream == COMMANDS ? 2 : 1, lane, i;

#pragma GCC unroll 4
	for (lane = first; lane < LCP_CODE_LANES; lane++)
		lanes[lane].bits = reader_at(decoder->space->object, decoder->at[lane]).bits;
#pragma GCC unroll 6
	for (i = 0; i < count * codes; i++) {
#pragma GCC unroll 4
		for (lane = first; lane < LCP_CODE_LANES; lane++)
			read_item(stream, tables, &lanes[lane], items,
				  lane * apart + done + i / codes, i % codes);
	}
#pragma GCC unroll 4
	for (lane = first; lane < LCP_CODE_LANES; lane++)
		decoder->at[lane] += __builtin_clzll(lanes[lane].bits);
}

/* The last lane also has what is left over. */
static __always_inline void read_stream(struct decoder *decoder, enum stream stream,
					const u16 *tables, void *items, size_t count)
{
	unsigned int round =
		GOOD_BITS / (stream == COMMANDS ? 2 * LCP_COMMAND_BITS : LCP_BYTE_BITS);
	size_t each = count / LCP_CODE_LANES, done;
	struct lane lanes[LCP_CODE_LANES];

#pragma GCC unroll 4
	for (unsigned int lane = 0; lane < LCP_CODE_LANES; lane++)
		lanes[lane].entry = decoder->alignments[lane] << LCP_ENTRY_NEXT_SHIFT;
	for (done = 0; done + round <= each; done += round)
		read_round(decoder, stream, tables, lanes, 0, items, done, each, round);
	for (; done < each; done++)
		read_round(decoder, stream, tables, lanes, 0, items, done, each, 1);
	for (; done < each + count % LCP_CODE_LANES; done++)
		read_round(decoder, stream, tables, lanes, LCP_CODE_LANES - 1, items, done, each,
			   1);
}

/* A command, as its two entries in one word */
#define IS_NEW		(1U << LCP_ENTRY_GROUP_SHIFT)
#define IS_LITERALS	(2U << LCP_ENTRY_GROUP_SHIFT)
#define IS_LONG		((3U << LCP_ENTRY_SMALL_SHIFT | \
			  (u32)COMMON_MATCH << LCP_ENTRY_LENGTH_SHIFT) << 16)

static __always_inline u32 command_at(const u16 *entries)
{
	return entries[0] | (u32)entries[1] << 16;
}

static noinline void read_literals(struct decoder *decoder)
{
	const struct lcp_literal_codes *codes =
		&decoder->dictionary->literals[decoder->literal_set];

	lcp_prefetch(codes->entries, sizeof(codes->entries));
	read_stream(decoder, LITERALS, codes->entries, decoder->space->literals,
		    decoder->nr_literals);
}

static noinline void read_commands(struct decoder *decoder)
{
	const struct lcp_command_codes *codes =
		&decoder->dictionary->commands[decoder->command_set];
	struct lcp_decoder_space *space = decoder->space;
	size_t new = 0;

	/* Runs of literals are too few to use most of their tables. */
	lcp_prefetch(codes, offsetof(struct lcp_command_codes, lengths[2 * 8 << LCP_COMMAND_BITS]));
	read_stream(decoder, COMMANDS, codes->heads, space->commands, decoder->nr_commands);
#pragma GCC unroll 4
	for (size_t i = 0; i < decoder->nr_commands; i++)
		new += space->commands[2 * i] & IS_NEW;
	decoder->nr_places = new / IS_NEW;
	read_stream(decoder, PLACES, codes->places, space->place_symbols, decoder->nr_places);
}

static bool lanes_end_well(const struct decoder *decoder)
{
	return !memcmp(decoder->at, decoder->ends, (LCP_CODE_LANES - 1) * sizeof(*decoder->at)) &&
	       decoder->at[LCP_CODE_LANES - 1] <= decoder->ends[LCP_CODE_LANES - 1];
}

/* The plain bits, which go on from the last lane */

static __always_inline unsigned int take_plain(const u8 *object, size_t *at, unsigned int count)
{
	struct reader reader = reader_at(object, *at);

	*at += count;
	return take(&reader, count);
}

static noinline void read_places(struct decoder *decoder)
{
	const struct lcp_dictionary *dictionary = decoder->dictionary;
	size_t at = decoder->at[LCP_CODE_LANES - 1], count = decoder->nr_places;
	struct lcp_decoder_space *space = decoder->space;
	const u8 *text = dictionary->text;

	for (size_t i = 0; i < count; i++) {
		struct lcp_range range = dictionary->places[space->place_symbols[i]];
		s32 value = range.base +
			    (take_plain(space->object, &at, range.bits) << range.shift);
		s32 in_page = -(space->place_symbols[i] < LCP_PAGE_SYMBOLS);

		space->places[i] = (value ^ in_page) - (in_page & (LCP_LEAST_DISTANCE - 1));
		__builtin_prefetch(text + (value & ~in_page));
	}
	decoder->at[LCP_CODE_LANES - 1] = at;
}

static __always_inline size_t length_of(struct decoder *decoder, u32 command)
{
	unsigned int range = command >> (16 + LCP_ENTRY_SMALL_SHIFT) & 3;
	size_t length = 1 + (command >> (16 + LCP_ENTRY_LENGTH_SHIFT));

	if (!range)
		return length;
	return length + (range == 1 ? LCP_EXACT_LENGTHS : LCP_LEAST_LONG - 1) +
	       8 * take_plain(decoder->space->object, &decoder->at[LCP_CODE_LANES - 1],
			      range == 1 ? LCP_MIDDLE_BITS : LCP_LONG_BITS);
}

/* The page */

struct builder {
	const u8 *text, *zeros;
	const u8 *literal;
	const s32 *place;
	u8 *page, *out;
	long latest, second, third;
};

static __always_inline void put_literal_word(struct builder *builder, size_t i, bool differences)
{
	u64 word = lcp_get_le(builder->literal + i, 8);

	if (differences)
		word = lcp_add_bytes(word,
				     lcp_get_le(lcp_at(builder->out + i, builder->latest), 8));
	lcp_put_le(builder->out + i, word, 8);
}

/* Left to itself, gcc makes branches of these choices on x86. */
#if defined(__x86_64__) && !defined(__CHECKER__)

static __always_inline const u8 *choose_place(struct builder *builder, u32 command, long new)
{
	u32 origin = command & 3 << LCP_ENTRY_SMALL_SHIFT;
	long from;

	__asm__("testl %[is_new], %[command]; cmovz %[third], %[new];"
		"cmpl %[is_second], %[origin]; cmove %[second], %[new]; cmova %[second], %[third];"
		"cmovae %[latest], %[second]; cmovae %[new], %[latest];"
		"lea (%[out], %[latest]), %[from];"
		"testl %[origin], %[origin]; cmovz %[zeros], %[from]"
		: [latest] "+&r" (builder->latest), [second] "+&r" (builder->second),
		  [third] "+&r" (builder->third), [new] "+&r" (new), [from] "=&r" (from)
		: [command] "r" (command), [origin] "r" (origin), [out] "r" (builder->out),
		  [zeros] "rm" (builder->zeros), [is_new] "i" (IS_NEW),
		  [is_second] "i" (LCP_OF_SECOND << LCP_ENTRY_SMALL_SHIFT)
		: "cc");
	return (const u8 *)from;
}

#else

static __always_inline const u8 *choose_place(struct builder *builder, u32 command, long new)
{
	u32 origin = command >> LCP_ENTRY_SMALL_SHIFT & 3;

	new = command & IS_NEW ? new : builder->third;
	new = origin == LCP_OF_SECOND ? builder->second : new;
	builder->third = origin > LCP_OF_SECOND ? builder->second : builder->third;
	builder->second = origin >= LCP_OF_SECOND ? builder->latest : builder->second;
	builder->latest = origin >= LCP_OF_SECOND ? new : builder->latest;
	return origin ? lcp_at(builder->out, builder->latest) : builder->zeros;
}

#endif

/* Returns false if the match would begin before the page. */
static __always_inline bool find_match(struct builder *builder, u32 command, const u8 **from)
{
	/* The page is aligned. */
	long to_text = (unsigned long)builder->text - ((unsigned long)builder->out & ~7UL);
	long place = *builder->place;

	*from = choose_place(builder, command, place + (to_text & ~(place >> 63)));
	builder->place += command / IS_NEW % 2;
	return (unsigned long)builder->page - 1 - (unsigned long)*from >= 2 * LCP_PAGE_SIZE;
}

/* Forwards, as the two may overlap */
static __always_inline void copy_common(u8 *to, const u8 *from)
{
#pragma GCC unroll 2
	for (size_t i = 0; i < COMMON_MATCH; i += 8)
		lcp_put_le(to + i, lcp_get_le(from + i, 8), 8);
}

/* May end a little past the page, which the caller finds. */
static __always_inline bool do_command(struct decoder *decoder, struct builder *builder,
				       u32 command, bool differences)
{
	size_t count = (u16)command >> LCP_ENTRY_COUNT_SHIFT, length, i;
	const u8 *from;

	put_literal_word(builder, 0, differences);
	builder->literal += count;
	builder->out += count;
	if (likely(!(command & (IS_LONG | IS_LITERALS)))) {
		if (unlikely(!find_match(builder, command, &from)))
			return false;
		copy_common(builder->out, from);
		builder->out += 1 + (command >> (16 + LCP_ENTRY_LENGTH_SHIFT));
		return true;
	}

	length = length_of(decoder, command);
	if (builder->out - builder->page + length > LCP_PAGE_SIZE)
		return false;
	if (command & IS_LITERALS) {
		for (i = 8; i < length; i += 8)
			put_literal_word(builder, i, differences);
		builder->literal += length;
	} else {
		if (!find_match(builder, command, &from))
			return false;
		for (i = 0; i < length; i += 2 * COMMON_MATCH) {
			copy_common(builder->out + i, from + i);
			copy_common(builder->out + i + COMMON_MATCH, from + i + COMMON_MATCH);
		}
	}
	builder->out += length;
	return true;
}

static __always_inline bool put_together(struct decoder *decoder, bool differences)
{
	struct lcp_decoder_space *space = decoder->space;
	const u16 *command = space->commands, *end = command + 2 * decoder->nr_commands;
	long zeros = lcp_distance(space->page, lcp_zeros(decoder->dictionary));
	struct builder builder = {
		.text = decoder->dictionary->text,
		.zeros = lcp_zeros(decoder->dictionary),
		.literal = space->literals,
		.place = space->places,
		.page = space->page,
		.out = space->page,
		.latest = zeros,
		.second = zeros,
		.third = zeros,
	};

	for (; command < end; command += 2) {
		if (unlikely(!do_command(decoder, &builder, command_at(command), differences) ||
			     builder.out > space->page + LCP_PAGE_SIZE))
			return false;
	}
	memset(builder.out, 0, space->page + LCP_PAGE_SIZE - builder.out);
	return builder.literal == space->literals + decoder->nr_literals &&
	       decoder->at[LCP_CODE_LANES - 1] <= decoder->ends[LCP_CODE_LANES - 1];
}

static noinline bool put_plain_together(struct decoder *decoder)
{
	return put_together(decoder, false);
}

static noinline bool put_differences_together(struct decoder *decoder)
{
	return put_together(decoder, true);
}

static int learned_read(const struct lcp_coder *coder, const struct lcp_desc *desc,
			const u8 *object, unsigned int first, unsigned int count, u8 *lines)
{
	struct lcp_workspace *work = coder->workspace;
	struct decoder decoder = { .dictionary = coder->dictionary };

	if (!work || !work->learned || !coder->dictionary || !desc->size)
		return -EINVAL;
	decoder.space = &work->learned->decoder;
	memcpy(decoder.space->object, object, desc->size);
	if (!read_header(&decoder, desc->size))
		return -EINVAL;
	read_commands(&decoder);
	read_literals(&decoder);
	if (!lanes_end_well(&decoder))
		return -EINVAL;
	read_places(&decoder);
	if (!(lcp_set_has_differences(decoder.literal_set) ? put_differences_together(&decoder) :
							     put_plain_together(&decoder)))
		return -EINVAL;
	if (decoder.stride)
		lcp_add_records(decoder.space->page, decoder.stride);
	memcpy(lines, decoder.space->page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

const struct lcp_layout lcp_learned_layout = {
	.read = learned_read,
	.locate = lcp_locate_in_stream,
};
