// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Bit-Plane Compression. The differences of neighbouring 32-bit words are the
 * rows of a matrix of bits, whose columns are the planes. Each plane, XORed with
 * the one above, is a symbol. The code is the first word, and then the symbols
 * from the highest down. docs/baselines.md has the tables.
 *
 * A line of 64 bytes has a second form, as in Compresso: its 16-bit halves are
 * the symbols, with no transform. The first bit says which form follows.
 *
 * Symbols are classified all at once, from slices: slice i holds bit i of every
 * symbol. The rows are the planes' slices, so sizing those needs no transpose.
 */
#include "bits.h"

#define WORD_BITS	32
#define HALF_BITS	16
#define MAX_SYMBOLS	(WORD_BITS + 1)

/* A prefix is up to three 0 bits, and a 1 bit after fewer than three. */
enum prefix { RAW, ZERO_RUN, LONE_ZERO, PATTERN };
enum pattern { ALL_ONES, PLANE_CLEAR, TWO_ONES, SINGLE_ONE };

#define PATTERN_BITS	2
#define RUN_BITS	5
#define MIN_RUN		2

/* The widths that the first word may be sign-extended from, after a 0 bit */
static const u8 base_widths[] = { 0, 4, 8, 16 };
#define BASE_KIND_BITS	2

struct shape {
	unsigned int count, width;	/* of the symbols */
};

/* A bit for each symbol */
struct survey {
	struct shape shape;
	u64 one, two, three;	/* has at least so many ones */
	u64 adjacent;		/* has two ones side by side */
	u64 full;		/* has only ones */
	u64 clear;		/* its plane is zero before the XOR */
	u64 last_slice;
};

static bool has_two_forms(const struct line_codec *codec)
{
	return codec->line_size == LCP_LINE_SIZE;
}

/* Only the paper's long lines have a plane for the sign of 33-bit differences. */
static struct shape planes_shape(const struct line_codec *codec)
{
	return (struct shape){ WORD_BITS + !has_two_forms(codec), codec->line_size / 4 - 1 };
}

static const struct shape halves_shape = { LCP_LINE_SIZE / 2, HALF_BITS };

/*
 * In each square of side 2 * @side, exchanges the two blocks off the diagonal.
 * @pairs holds two rows to a word, and @low masks the first @side columns.
 */
static __always_inline void swap_blocks(u64 *pairs, unsigned int count, unsigned int side, u64 low)
{
	unsigned int i;

#pragma GCC unroll 16
	for (i = 0; i < count; i++) {
		u64 differ;

		if (2 * i & side)
			continue;
		differ = (pairs[i] >> side ^ pairs[i + side / 2]) & low;
		pairs[i] ^= differ << side;
		pairs[i + side / 2] ^= differ;
	}
}

/* Transposes a square of 32 rows, or two squares of 16 that lie side by side. */
static __always_inline void transpose(u32 *rows, unsigned int count)
{
	u64 pairs[WORD_BITS / 2];
	unsigned int i;

#pragma GCC unroll 16
	for (i = 0; i < count / 2; i++)
		pairs[i] = rows[2 * i] | (u64)rows[2 * i + 1] << WORD_BITS;
	if (count == WORD_BITS)
		swap_blocks(pairs, count / 2, 16, 0x0000ffff0000ffff);
	swap_blocks(pairs, count / 2, 8, 0x00ff00ff00ff00ff);
	swap_blocks(pairs, count / 2, 4, 0x0f0f0f0f0f0f0f0f);
	swap_blocks(pairs, count / 2, 2, 0x3333333333333333);
#pragma GCC unroll 16
	for (i = 0; i < count / 2; i++) {
		u32 even = pairs[i], odd = pairs[i] >> WORD_BITS;
		u32 differ = (even >> 1 ^ odd) & 0x55555555;

		rows[2 * i] = even ^ differ << 1;
		rows[2 * i + 1] = odd ^ differ;
	}
}

static __always_inline void add_slice(struct survey *survey, u64 slice)
{
	survey->three |= survey->two & slice;
	survey->two |= survey->one & slice;
	survey->one |= slice;
	survey->adjacent |= survey->last_slice & slice;
	survey->full &= slice;
	survey->last_slice = slice;
}

static __always_inline u64 difference(const u8 *line, unsigned int index, struct shape shape)
{
	s64 before = (s32)lcp_get_le(line + 4 * index, 4);
	s64 after = (s32)lcp_get_le(line + 4 * index + 4, 4);

	return lcp_low_bits(after - before, shape.count);
}

static __always_inline struct survey survey_planes(const struct line_codec *codec, const u8 *line)
{
	struct survey survey = { .shape = planes_shape(codec), .full = ~0ULL, .clear = ~0ULL };
	unsigned int i;

	for (i = 0; i < survey.shape.width; i++) {
		u64 row = difference(line, i, survey.shape);

		survey.clear &= ~row;
		add_slice(&survey, row ^ row >> 1);
	}
	return survey;
}

static void load_planes(const u8 *line, struct shape shape, u32 symbols[MAX_SYMBOLS])
{
	unsigned int i;

	memset(symbols, 0, MAX_SYMBOLS * sizeof(*symbols));
	for (i = 0; i < shape.width; i++) {
		u64 row = difference(line, i, shape);

		symbols[i] = row ^ row >> 1;
		symbols[WORD_BITS] |= row >> WORD_BITS << i;
	}
	transpose(symbols, WORD_BITS);
}

static void load_halves(const u8 *line, u32 *symbols)
{
	unsigned int i;

	for (i = 0; i < halves_shape.count; i++)
		symbols[i] = lcp_get_le(line + 2 * i, 2);
}

static __always_inline struct survey survey_halves(const u8 *line)
{
	struct survey survey = { .shape = halves_shape, .full = ~0ULL };
	u32 slices[HALF_BITS];
	unsigned int i;

	for (i = 0; i < HALF_BITS; i++)
		slices[i] = lcp_get_le(line + 2 * i, 2) |
			    lcp_get_le(line + 2 * (HALF_BITS + i), 2) << HALF_BITS;
	transpose(slices, HALF_BITS);
	for (i = 0; i < HALF_BITS; i++)
		add_slice(&survey, slices[i]);
	return survey;
}

/* The symbols that a pattern alone describes */
static u64 uniform(const struct survey *survey)
{
	return survey->one & (survey->full | survey->clear);
}

/* Those that need a position too */
static u64 sparse(const struct survey *survey)
{
	return survey->one & ~uniform(survey) &
	       (~survey->two | (survey->adjacent & ~survey->three));
}

static unsigned int prefix_bits(enum prefix prefix)
{
	return prefix + (prefix != PATTERN);
}

static unsigned int symbols_bits(const struct survey *survey)
{
	unsigned int width = survey->shape.width, pattern = prefix_bits(PATTERN) + PATTERN_BITS;
	u64 zeros = lcp_low_bits(~survey->one, survey->shape.count);
	u64 starts = zeros & ~(zeros << 1);

	return lcp_popcount(starts & ~(zeros >> 1)) * prefix_bits(LONE_ZERO) +
	       lcp_popcount(starts & zeros >> 1) * (prefix_bits(ZERO_RUN) + RUN_BITS) +
	       lcp_popcount(uniform(survey)) * pattern +
	       lcp_popcount(sparse(survey)) * (pattern + lcp_index_bits(width)) +
	       lcp_popcount(survey->one & ~uniform(survey) & ~sparse(survey)) *
	       (prefix_bits(RAW) + width);
}

static u32 extend(u32 value, unsigned int width)
{
	return width ? lcp_signed(value, width) : 0;
}

/* An index into base_widths, or their number if the word needs all its bits */
static unsigned int base_kind(u32 base)
{
	unsigned int kind = 0;

	while (kind < ARRAY_SIZE(base_widths) && extend(base, base_widths[kind]) != base)
		kind++;
	return kind;
}

static unsigned int base_bits(u32 base)
{
	unsigned int kind = base_kind(base);

	return 1 + (kind < ARRAY_SIZE(base_widths) ? BASE_KIND_BITS + base_widths[kind] :
						     WORD_BITS);
}

struct form {
	bool halves;
	unsigned int bits;	/* of the whole code */
	struct survey survey;
};

static __always_inline struct form shorter_form(const struct line_codec *codec, const u8 *line)
{
	struct form planes = { .survey = survey_planes(codec, line) }, halves;

	planes.bits = has_two_forms(codec) + base_bits(lcp_get_le(line, 4)) +
		      symbols_bits(&planes.survey);
	if (!has_two_forms(codec))
		return planes;
	halves = (struct form){ .halves = true, .survey = survey_halves(line) };
	halves.bits = 1 + symbols_bits(&halves.survey);
	return halves.bits < planes.bits ? halves : planes;
}

static __always_inline void put_symbol(struct bit_writer *out, enum prefix prefix, u64 value,
				       unsigned int bits)
{
	lcp_put_bits(out, value << prefix_bits(prefix) | (prefix != PATTERN) << prefix,
		     prefix_bits(prefix) + bits);
}

static __always_inline void put_zeros(struct bit_writer *out, unsigned int count)
{
	if (count >= MIN_RUN)
		put_symbol(out, ZERO_RUN, count - MIN_RUN, RUN_BITS);
	else if (count)
		put_symbol(out, LONE_ZERO, 0, 0);
}

static __always_inline void put_symbols(struct bit_writer *out, const struct survey *survey,
					const u32 *symbols)
{
	unsigned int left = survey->shape.count, width = survey->shape.width;
	u64 uniforms = uniform(survey), sparses = sparse(survey), todo = survey->one;

	while (todo) {
		unsigned int i = lcp_bit_length(todo) - 1;
		u64 bit = 1ULL << i;

		put_zeros(out, left - 1 - i);
		if (uniforms & bit)
			put_symbol(out, PATTERN, survey->clear & bit ? PLANE_CLEAR : ALL_ONES,
				   PATTERN_BITS);
		else if (sparses & bit)
			put_symbol(out, PATTERN,
				   __builtin_ctz(symbols[i]) << PATTERN_BITS |
				   (survey->two & bit ? TWO_ONES : SINGLE_ONE),
				   PATTERN_BITS + lcp_index_bits(width));
		else
			put_symbol(out, RAW, symbols[i], width);
		todo ^= bit;
		left = i;
	}
	put_zeros(out, left);
}

static __always_inline void put_base(struct bit_writer *out, u32 base)
{
	unsigned int kind = base_kind(base);
	bool whole = kind == ARRAY_SIZE(base_widths);

	lcp_put_bits(out, whole, 1);
	if (!whole)
		lcp_put_bits(out, kind, BASE_KIND_BITS);
	lcp_put_bits(out, base, whole ? WORD_BITS : base_widths[kind]);
}

static void bpc_encode(const struct line_codec *codec, const u8 *line,
		       struct line_code *code)
{
	struct bit_writer out = { .bytes = code->bytes };
	struct form form = shorter_form(codec, line);
	u32 symbols[MAX_SYMBOLS];

	if (has_two_forms(codec))
		lcp_put_bits(&out, form.halves, 1);
	if (form.halves) {
		load_halves(line, symbols);
	} else {
		put_base(&out, lcp_get_le(line, 4));
		load_planes(line, form.survey.shape, symbols);
	}
	put_symbols(&out, &form.survey, symbols);
	code->size = lcp_bytes_put(&out);
}

static unsigned int bpc_cache_size(const struct line_codec *codec, const u8 *line)
{
	return DIV_ROUND_UP(shorter_form(codec, line).bits, 8);
}

/* @above is the plane that the symbol was XORed with. */
static __always_inline u64 get_pattern(struct bit_reader *in, unsigned int width, u32 above)
{
	enum pattern pattern = lcp_get_bits(in, PATTERN_BITS);

	if (pattern == ALL_ONES)
		return lcp_bit_mask(width);
	if (pattern == PLANE_CLEAR)
		return above;
	return (pattern == TWO_ONES ? 3ULL : 1ULL) << lcp_get_bits(in, lcp_index_bits(width));
}

/* Reads the symbols into @values, and undoes the XOR if they are @planes. */
static int get_symbols(struct bit_reader *in, struct shape shape, bool planes, u32 *values)
{
	unsigned int left = shape.count;
	u32 above = 0;

	while (left) {
		unsigned int run = 1;
		u64 symbol = 0;

		if (lcp_get_bits(in, 1))
			symbol = lcp_get_bits(in, shape.width);
		else if (lcp_get_bits(in, 1))
			run = MIN_RUN + lcp_get_bits(in, RUN_BITS);
		else if (!lcp_get_bits(in, 1))
			symbol = get_pattern(in, shape.width, above);
		if (run > left || symbol >> shape.width)
			return -EINVAL;
		while (run--)
			values[--left] = symbol ^ above;
		above = planes ? values[left] : 0;
	}
	return lcp_bits_status(in);
}

static u32 get_base(struct bit_reader *in)
{
	unsigned int width = lcp_get_bits(in, 1) ? WORD_BITS :
						   base_widths[lcp_get_bits(in, BASE_KIND_BITS)];

	return extend(lcp_get_bits(in, width), width);
}

static int decode_planes(struct bit_reader *in, struct shape shape, u8 *line)
{
	u32 word = get_base(in), values[MAX_SYMBOLS];
	unsigned int i;

	if (get_symbols(in, shape, true, values))
		return -EINVAL;
	transpose(values, WORD_BITS);
	lcp_put_le(line, word, 4);
	for (i = 0; i < shape.width; i++) {
		word += values[i];
		lcp_put_le(line + 4 * i + 4, word, 4);
	}
	return 0;
}

static int decode_halves(struct bit_reader *in, u8 *line)
{
	u32 values[MAX_SYMBOLS];
	unsigned int i;

	if (get_symbols(in, halves_shape, false, values))
		return -EINVAL;
	for (i = 0; i < halves_shape.count; i++)
		lcp_put_le(line + 2 * i, values[i], 2);
	return 0;
}

static int bpc_decode(const struct line_codec *codec, const struct line_code *code,
		      u8 *line)
{
	struct bit_reader in = { .bytes = code->bytes, .size = code->size };

	if (has_two_forms(codec) && lcp_get_bits(&in, 1))
		return decode_halves(&in, line);
	return decode_planes(&in, planes_shape(codec), line);
}

const struct codec_ops lcp_codec_bpc = {
	.name = "bpc",
	.latency = 11,
	.encode = bpc_encode,
	.decode = bpc_decode,
	.cache_size = bpc_cache_size,
};
