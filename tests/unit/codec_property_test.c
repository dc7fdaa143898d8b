// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What holds for every line codec, on seeded lines and on garbage.
 */
#include "codec_rig.h"
#include "format/thesis/fpc.h"
#include "model/codec/deltas.h"
#include "model/codec/lzss.h"

#define LINES	1500

/* Allocated to size, so that ASan sees any step outside it */
static u8 *new_bytes(size_t size)
{
	u8 *bytes = calloc(1, size);

	assert_non_null(bytes);
	return bytes;
}

/* Edge cases of BDI and FPC, and pieces of heaps, records, text and noise */
static void next_line(u64 *seed, u8 *line, unsigned int size)
{
	static u8 page[LCP_PAGE_SIZE];
	u64 choice = sample_random(seed);

	if (choice % 32 == 0)
		sample_page(seed, page);
	memcpy(line, page + choice / 32 % 32 * LCP_MAX_LINE_SIZE, size);
	if (choice % 3 == 0) {
		sample_line(seed, line);
		memmove(line + size - LCP_LINE_SIZE, line, LCP_LINE_SIZE);
	}
}

static void with_size(const char *name, const char *settings, unsigned int size,
		      void (*check)(struct codec_rig *rig, u8 *line))
{
	u8 *line = new_bytes(size);
	struct codec_rig rig;

	codec_rig_init(&rig, name, size, settings);
	check(&rig, line);
	free(line);
}

static void with_every_codec(void (*check)(struct codec_rig *rig, u8 *line))
{
	for (unsigned int size = 64; size <= 128; size *= 2) {
		for (unsigned int i = 1; lcp_line_codec_name(i); i++)
			with_size(lcp_line_codec_name(i), "codec.fvc_profile_lines=200",
				  size, check);
		with_size("base-delta", "codec.bases=2", size, check);
		with_size("base-delta", "codec.bases=3", size, check);
		with_size("base-delta", "codec.bases=16", size, check);
	}
}

static void round_trip(struct codec_rig *rig, u8 *line)
{
	unsigned int size = rig->codec.line_size, compressed = 0;
	u8 *packet = new_bytes(size);
	u64 seed = 1;

	for (unsigned int i = 0; i < LINES; i++) {
		unsigned int sent, kept;

		next_line(&seed, line, size);
		rig->codec.consolidate = false;
		sent = codec_rig_pack(rig, line, packet);
		rig->codec.consolidate = true;
		kept = codec_rig_measure(rig, line);

		assert_in_range(kept, 1, sent ?: 1);
		if (sent == size)
			assert_memory_equal(packet, line, size);
		if (!rig->codec.ops->learn)
			assert_int_equal(codec_rig_pack(rig, line, packet), sent);
		compressed += sent < size;
	}
	assert_in_range(compressed, LINES / 100, LINES - LINES / 100);
	free(packet);
}

static void every_line_decodes_with_or_without_consolidation(void **state __maybe_unused)
{
	with_every_codec(round_trip);
}

static void decode_garbage(struct codec_rig *rig, u8 *line)
{
	const struct codec_ops *ops = rig->codec.ops;
	unsigned int refused = 0;
	u64 seed = 2;

	for (unsigned int i = 0; i < LINES; i++) {
		struct line_code code = { 0 };

		rig->codec.consolidate = i / 4 % 2;
		next_line(&seed, line, rig->codec.line_size);
		ops->encode(&rig->codec, line, &code);
		if (code.size == LCP_NO_CODE || i % 4 == 0) {
			code.size = sample_random(&seed) % (LCP_MAX_CODE + 1);
			sample_noise(&seed, code.bytes, sizeof(code.bytes));
		}
		if (i % 4 == 1)
			code.kind = sample_random(&seed) >> sample_random(&seed) % 64;
		if (i % 4 == 2)
			code.bytes[sample_random(&seed) % (code.size + 1)] ^= 1 << i / 4 % 8;
		refused += ops->decode(&rig->codec, &code, line) != 0;
	}
	assert_true(refused);
}

static void garbage_stays_within_the_line(void **state __maybe_unused)
{
	with_every_codec(decode_garbage);
}

static void decode_short(struct codec_rig *rig, u8 *line)
{
	const struct codec_ops *ops = rig->codec.ops;
	u64 seed = 3;

	for (unsigned int i = 0; i < LINES / 5; i++) {
		struct line_code code = { 0 };

		next_line(&seed, line, rig->codec.line_size);
		ops->encode(&rig->codec, line, &code);
		/* A repeated value's size is all that tells its width. */
		if (code.size == LCP_NO_CODE || code.size <= 8)
			continue;
		code.size /= 2;
		assert_int_equal(ops->decode(&rig->codec, &code, line), -EINVAL);
	}
}

static void half_a_code_is_refused(void **state __maybe_unused)
{
	with_every_codec(decode_short);
}

static void match_the_page_formats(struct codec_rig *rig, u8 *line)
{
	const struct delta_rules rules = { .bases = 2, .immediates = true };
	u8 want[LCP_FPC_BUFFER];
	u64 seed = 4;

	for (unsigned int i = 0; i < 4 * LINES; i++) {
		struct line_code bdi = { 0 }, deltas = { 0 }, fpc;

		sample_line(&seed, line);
		lcp_codec_bdi.encode(&rig->codec, line, &bdi);
		lcp_deltas_encode(&rig->codec, rules, line, &deltas);
		assert_int_equal(deltas.size, bdi.size);
		if (bdi.size != LCP_NO_CODE)
			assert_memory_equal(deltas.bytes, bdi.bytes, bdi.size);
		assert_int_equal(lcp_deltas_cache_size(&rig->codec, rules, line) ?: 1,
				 codec_rig_measure(rig, line));

		lcp_codec_fpc.encode(&rig->codec, line, &fpc);
		assert_int_equal(fpc.size,
				 DIV_ROUND_UP(lcp_fpc_encode(LCP_SIMD_SCALAR, line, want), 8));
		assert_memory_equal(fpc.bytes, want, fpc.size);
	}
}

/* So the BDI of long lines is the BDI of short ones. */
static void general_codes_equal_the_page_formats(void **state __maybe_unused)
{
	with_size("bdi", "", LCP_LINE_SIZE, match_the_page_formats);
}

/* BPC's table, a symbol at a time. @plain are the symbols before any XOR. */
static unsigned int bpc_table_bits(const u32 *plain, unsigned int count, unsigned int width,
				   bool planes)
{
	unsigned int bits = 0, run = 0;

	for (unsigned int i = 0; i < count; i++) {
		u32 symbol = plain[i] ^ (planes ? plain[i + 1] : 0);

		run = symbol ? 0 : run + 1;
		if (!symbol)
			bits += run == 1 ? 3 : run == 2 ? 7 - 3 : 0;
		else if (!plain[i] || symbol == lcp_bit_mask(width))
			bits += 5;
		else if (symbol >> __builtin_ctz(symbol) <= 3)
			bits += width > 16 ? 10 : 9;
		else
			bits += 1 + width;
	}
	return bits;
}

static unsigned int bpc_bits(const u8 *line, unsigned int size)
{
	unsigned int width = size / 4 - 1, count = size == 128 ? 33 : 32, bits;
	u32 planes[34] = { 0 }, halves[32];
	s64 base = (s32)lcp_get_le(line, 4);

	for (unsigned int i = 0; i < width; i++) {
		u64 delta = (s64)(s32)lcp_get_le(line + 4 * i + 4, 4) - (s32)lcp_get_le(line + 4 * i, 4);

		for (unsigned int plane = 0; plane < count; plane++)
			planes[plane] |= (delta >> plane & 1) << i;
	}
	bits = !base ? 3 : base >= -8 && base < 8 ? 7 : base >= -128 && base < 128 ? 11 :
	       base >= -32768 && base < 32768 ? 19 : 33;
	bits += bpc_table_bits(planes, count, width, true);
	if (size == 128)
		return bits;
	for (unsigned int i = 0; i < 32; i++)
		halves[i] = lcp_get_le(line + 2 * i, 2);
	return 1 + lcp_min(bits, bpc_table_bits(halves, 32, 16, false));
}

/* Words that mostly repeat, with steps that make sparse planes and sparse halves */
static void stepping_line(u64 *seed, u8 *line, unsigned int size)
{
	u32 word = (s32)sample_random(seed) >> sample_random(seed) % 32;

	for (unsigned int at = 0; at < size; at += 4) {
		u64 choice = sample_random(seed);

		lcp_put_le(line + at, word, 4);
		if (choice % 4 == 0)
			word = (choice & 4 ? word : 0) + ((u32)(choice / 8 % 7 - 3) << choice / 64 % 32);
	}
}

static void match_bpc_by_the_bit(struct codec_rig *rig, u8 *line)
{
	unsigned int size = rig->codec.line_size;
	u64 seed = 6;

	for (unsigned int i = 0; i < 4 * LINES; i++) {
		struct line_code code;

		(i % 2 ? next_line : stepping_line)(&seed, line, size);
		lcp_codec_bpc.encode(&rig->codec, line, &code);
		assert_int_equal(code.size, DIV_ROUND_UP(bpc_bits(line, size), 8));
		assert_int_equal(codec_rig_measure(rig, line), lcp_min(code.size, size));
	}
}

static void bpc_equals_its_definition(void **state __maybe_unused)
{
	with_size("bpc", "", 64, match_bpc_by_the_bit);
	with_size("bpc", "", 128, match_bpc_by_the_bit);
}

static void lzss_takes_blocks_of_any_size(void **state __maybe_unused)
{
	u8 page[LCP_PAGE_SIZE];
	u64 seed = 5;

	for (unsigned int i = 0; i < 300; i++) {
		unsigned int size = i % 2 ? LCP_PAGE_SIZE : 1 + i * i % LCP_PAGE_SIZE, length;
		u8 *block = new_bytes(size), *code = new_bytes(LCP_LZSS_BUFFER(size));

		sample_page(&seed, page);
		length = lcp_lzss_encode(memcpy(block, page, size), size, code);
		memset(block, 0xa5, size);
		assert_int_equal(lcp_lzss_decode(code, length, block, size), 0);
		assert_memory_equal(block, page, size);

		assert_int_equal(lcp_lzss_decode(code, length - 1, block, size), -EINVAL);
		code[sample_random(&seed) % length] ^= 1 << i % 8;
		lcp_lzss_decode(code, length, block, size);
		free(block);
		free(code);
	}
}

static int decode_wrongly(const struct line_codec *codec,
			  const struct line_code *code __maybe_unused, u8 *line)
{
	memset(line, 1, codec->line_size);
	return 0;
}

static void checking_notices_a_broken_codec(void **state __maybe_unused)
{
	struct codec_ops broken = lcp_codec_zca;
	u8 line[LCP_LINE_SIZE] = { 0 };
	struct codec_rig rig;

	codec_rig_init(&rig, "zca", LCP_LINE_SIZE, "");
	broken.decode = decode_wrongly;
	rig.codec.ops = &broken;
	lcp_codec_measure(&rig.codec, line);
	rig_assert_says(&rig.failure, "zca does not decode");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_line_decodes_with_or_without_consolidation),
		cmocka_unit_test(garbage_stays_within_the_line),
		cmocka_unit_test(half_a_code_is_refused),
		cmocka_unit_test(general_codes_equal_the_page_formats),
		cmocka_unit_test(bpc_equals_its_definition),
		cmocka_unit_test(lzss_takes_blocks_of_any_size),
		cmocka_unit_test(checking_notices_a_broken_codec),
	};

	return cmocka_run_group_tests_name("codec properties", tests, NULL, NULL);
}
