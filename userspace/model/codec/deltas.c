// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A code's kind is a row of 2-bit logarithms: of the width of a word, and then
 * of the width of each base's deltas. It is 0 for a repeated value.
 */
#include "bits.h"
#include "deltas.h"

#define MAX_WORDS	(LCP_MAX_LINE_SIZE / 2)
#define REPEATED	0
#define LOG_BITS	2

struct plan {
	unsigned int size;		/* without the choices of base */
	unsigned int width, words;
	u64 bases[LCP_MAX_LINE_BASES];
	u8 delta_width[LCP_MAX_LINE_BASES];
	u8 base_of[MAX_WORDS];
};

/* The fewest bytes, of 1, 2, 4 and 8, that hold a difference between words */
static unsigned int bytes_for(u64 difference, unsigned int width)
{
	s64 delta = lcp_signed(difference, 8 * width);

	return delta == (s8)delta ? 1 : delta == (s16)delta ? 2 :
	       delta == (s32)delta ? 4 : 8;
}

/* A word takes the first base within @reach bytes, or else becomes the next. */
static __always_inline void try_shape(struct delta_rules rules, const u8 *line,
				      unsigned int line_size, unsigned int width,
				      unsigned int reach, struct plan *best)
{
	struct plan plan = {
		.size = (rules.bases - rules.immediates) * width,
		.width = width,
		.words = line_size / width,
	};
	unsigned int used = rules.immediates, base, i;

	memset(plan.delta_width, rules.immediates ? reach : 1, LCP_MAX_LINE_BASES);
	for (i = 0; i < plan.words; i++) {
		u64 word = lcp_get_le(line + i * width, width);

		for (base = 0; base < used; base++) {
			if (bytes_for(word - plan.bases[base], width) <= reach)
				break;
		}
		if (base == rules.bases)
			return;
		if (base == used)
			plan.bases[used++] = word;
		plan.base_of[i] = base;
		if (plan.delta_width[base] < bytes_for(word - plan.bases[base], width))
			plan.delta_width[base] = bytes_for(word - plan.bases[base], width);
	}
	for (i = 0; i < plan.words; i++)
		plan.size += plan.delta_width[plan.base_of[i]];
	if (plan.size < best->size)
		*best = plan;
}

/* Returns false if no plan is shorter than the line. */
static bool make_plan(struct delta_rules rules, const u8 *line, unsigned int size,
		      struct plan *plan)
{
	*plan = (struct plan){ .size = size };
	try_shape(rules, line, size, 8, 1, plan);
	try_shape(rules, line, size, 8, 2, plan);
	try_shape(rules, line, size, 8, 4, plan);
	try_shape(rules, line, size, 4, 1, plan);
	try_shape(rules, line, size, 4, 2, plan);
	try_shape(rules, line, size, 2, 1, plan);
	return plan->words;
}

static bool encode_repeated(const struct line_codec *codec, struct delta_rules rules,
			    const u8 *line, struct line_code *code)
{
	lcp_codec_zero_repeat.encode(codec, line, code);
	if (code->size == LCP_NO_CODE)
		return false;
	if (code->size && rules.immediates) {
		code->size = 8;
		memcpy(code->bytes, line, code->size);
	}
	return true;
}

void lcp_deltas_encode(const struct line_codec *codec, struct delta_rules rules,
		       const u8 *line, struct line_code *code)
{
	struct bit_writer out = { .bytes = code->bytes };
	struct plan plan;
	unsigned int i;

	if (encode_repeated(codec, rules, line, code) ||
	    !make_plan(rules, line, codec->line_size, &plan))
		return;

	code->kind = lcp_index_bits(plan.width);
	for (i = 0; i < rules.bases; i++)
		code->kind |= (u64)lcp_index_bits(plan.delta_width[i]) << LOG_BITS * (i + 1);
	for (i = rules.immediates; i < rules.bases; i++, out.bits += 8 * plan.width)
		lcp_put_le(code->bytes + out.bits / 8, plan.bases[i], plan.width);
	for (i = 0; i < plan.words; i++) {
		u64 word = lcp_get_le(line + i * plan.width, plan.width);

		lcp_put_bits(&out, word - plan.bases[plan.base_of[i]],
			     8 * plan.delta_width[plan.base_of[i]]);
	}
	for (i = 0; i < plan.words; i++)
		lcp_put_bits(&out, plan.base_of[i], lcp_index_bits(rules.bases));
	code->size = lcp_bytes_put(&out);
}

static unsigned int width_in(u64 kind, unsigned int position)
{
	return 1U << lcp_low_bits(kind >> LOG_BITS * position, LOG_BITS);
}

int lcp_deltas_decode(const struct line_codec *codec, struct delta_rules rules,
		      const struct line_code *code, u8 *line)
{
	unsigned int width = width_in(code->kind, 0), at;
	unsigned int choice_bits = lcp_index_bits(rules.bases);
	unsigned int head = (rules.bases - rules.immediates) * width;
	unsigned int tail = DIV_ROUND_UP(codec->line_size / width * choice_bits, 8);
	struct bit_reader deltas = { code->bytes, code->size - tail, 8 * head };
	struct bit_reader choices = { code->bytes, code->size, 8 * deltas.size };

	if (code->kind == REPEATED)
		return lcp_codec_zero_repeat.decode(codec, code, line);
	if (code->size < head + tail)
		return -EINVAL;

	for (at = 0; at < codec->line_size; at += width) {
		unsigned int base = lcp_get_bits(&choices, choice_bits);
		unsigned int bytes = width_in(code->kind, base + 1);
		u64 word;

		if (base >= rules.bases || bytes >= width)
			return -EINVAL;
		word = lcp_signed(lcp_get_bits(&deltas, 8 * bytes), 8 * bytes);
		if (base >= rules.immediates)
			word += lcp_get_le(code->bytes + (base - rules.immediates) * width,
					   width);
		lcp_put_le(line + at, word, width);
	}
	return lcp_bits_status(&deltas);
}

unsigned int lcp_deltas_cache_size(const struct line_codec *codec,
				   struct delta_rules rules, const u8 *line)
{
	struct line_code code;
	struct plan plan;

	if (encode_repeated(codec, rules, line, &code))
		return code.size;
	make_plan(rules, line, codec->line_size, &plan);
	return plan.size;
}
