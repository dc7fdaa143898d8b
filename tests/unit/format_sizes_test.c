// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The thesis's formats give the sizes that docs/formats.md specifies: against
 * a table of edge cases, and against a naive reference that shares no code.
 */
#include <stdio.h>

#include "format/thesis/bdi.h"
#include "format/thesis/fpc.h"
#include "format_pages.h"

struct line_sizes {
	unsigned int bdi_cache, bdi_slot, fpc_bits;
};

static __int128 as_signed(unsigned __int128 value, unsigned int bytes)
{
	__int128 range = (__int128)1 << 8 * bytes;
	__int128 wrapped = value % range;

	return wrapped >= range / 2 ? wrapped - range : wrapped;
}

static __int128 word_at(const u8 *bytes, unsigned int width)
{
	unsigned __int128 value = 0;

	for (unsigned int i = width; i--;)
		value = value * 256 + bytes[i];
	return as_signed(value, width);
}

static bool within(__int128 value, unsigned int bits)
{
	return value >= -(1LL << (bits - 1)) && value < 1LL << (bits - 1);
}

static bool naive_bdi_holds(const u8 *line, unsigned int width,
			    unsigned int delta)
{
	const u8 *base = NULL;

	for (const u8 *at = line; at < line + 64; at += width) {
		if (within(word_at(at, width), 8 * delta))
			continue;
		base = base ? base : at;
		if (!within(as_signed(word_at(at, width) - word_at(base, width),
				      width), 8 * delta))
			return false;
	}
	return true;
}

static unsigned int naive_fpc_payload(const u8 *at)
{
	if (within(word_at(at, 4), 4))
		return 4;
	if (within(word_at(at, 4), 8) || !memcmp(at, at + 1, 3))
		return 8;
	if (within(word_at(at, 4), 16) || !word_at(at, 2) ||
	    (within(word_at(at, 2), 8) && within(word_at(at + 2, 2), 8)))
		return 16;
	return 32;
}

static struct line_sizes naive_line(const u8 *line)
{
	struct line_sizes sizes = { 64, 64, 0 };
	unsigned int run = 0;

	for (unsigned int i = 0; i < 64; i += 4) {
		if (word_at(line + i, 4)) {
			sizes.fpc_bits += 3 + naive_fpc_payload(line + i);
			run = 0;
		} else if (run++ % 8 == 0) {
			sizes.fpc_bits += 3 + 3;
		}
	}
	for (unsigned int width = 2; width <= 8; width *= 2) {
		for (unsigned int delta = 1; delta < width; delta *= 2) {
			unsigned int size = width + 64 / width * delta;

			if (size < sizes.bdi_cache &&
			    naive_bdi_holds(line, width, delta)) {
				sizes.bdi_cache = size;
				sizes.bdi_slot = size + 64 / width / 8;
			}
		}
	}
	if (!memcmp(line, line + 8, 56)) {
		sizes.bdi_cache = word_at(line, 8) ? 8 : 1;
		sizes.bdi_slot = word_at(line, 8) ? 8 : 0;
	}
	return sizes;
}

static bool naive_slot_allowed(enum lcp_format format, unsigned int slot)
{
	if (format == LCP_FORMAT_LCP_BDI)
		return memchr((u8[]){ 0, 8, 17, 22, 25, 38, 41 }, slot, 7);
	if (format == LCP_FORMAT_LCP_FPC)
		return memchr((u8[]){ 0, 16, 21, 32, 44 }, slot, 5);
	return true;
}

static bool naive_fits(enum lcp_format format, const struct line_sizes *line,
		       unsigned int slot)
{
	return !line->bdi_slot ||
	       (format != LCP_FORMAT_LCP_FPC && line->bdi_slot <= slot) ||
	       (format != LCP_FORMAT_LCP_BDI && line->fpc_bits <= 8 * slot);
}

static unsigned int naive_page(const struct lcp_coder *coder,
			       const struct line_sizes *lines)
{
	unsigned int best = 4096, zeros = 0;

	for (unsigned int i = 0; i < 64; i++)
		zeros += !lines[i].bdi_slot;
	if (zeros == 64)
		return 0;
	for (unsigned int slot = 0; slot <= 62; slot++) {
		unsigned int size = 64 * slot + 64;

		for (unsigned int i = 0; i < 64; i++)
			size += naive_fits(coder->format, &lines[i], slot) ? 0 : 64;
		if (naive_slot_allowed(coder->format, slot) && size < best)
			best = size;
	}
	if (coder->classes == LCP_CLASSES_FINE)
		return best;
	return best <= 512 ? 512 : best <= 1024 ? 1024 :
	       best <= 2048 ? 2048 : 4096;
}

static void check_bdi(enum lcp_simd simd, const u8 *line,
		      const struct line_sizes *want)
{
	enum lcp_line_kind kind = lcp_bdi_classify(simd, line);
	u8 buffer[LCP_LINE_SIZE], decoded[LCP_LINE_SIZE];
	u8 *code = buffer + sizeof(buffer) - want->bdi_slot;

	assert_int_equal(lcp_bdi_cache_bytes(kind), want->bdi_cache);
	assert_int_equal(lcp_bdi_slot_bytes(kind), want->bdi_slot);
	lcp_bdi_encode(kind, line, code);
	lcp_bdi_decode(simd, kind, code, decoded);
	assert_memory_equal(decoded, line, LCP_LINE_SIZE);
}

static void check_fpc(enum lcp_simd simd, const u8 *line, unsigned int bits)
{
	u8 code[LCP_FPC_BUFFER] = { 0 }, decoded[LCP_LINE_SIZE];
	struct lcp_fpc_token tokens[LCP_FPC_WORDS];
	unsigned int size = (bits + 7) / 8;

	assert_int_equal(lcp_fpc_bits(simd, line), bits);
	assert_int_equal(lcp_fpc_encode(simd, line, code), bits);
	assert_int_equal(lcp_fpc_decode(code, size - 1, decoded), -EINVAL);
	assert_int_equal(lcp_fpc_decode(code, size, decoded), 0);
	assert_memory_equal(decoded, line, LCP_LINE_SIZE);

	for (unsigned int i = lcp_fpc_tokenize(simd, line, tokens); i--;)
		bits -= 3 + lcp_fpc_payload_bits(tokens[i].pattern);
	assert_int_equal(bits, 0);
}

static void check_line(const u8 *line, const struct line_sizes *want)
{
	check_bdi(path_under_test, line, want);
	check_fpc(path_under_test, line, want->fpc_bits);
}

static void check_row(char *row)
{
	const char *name = strsep(&row, "\t"), *kind = strsep(&row, "\t");
	struct line_sizes want, naive;
	u8 line[LCP_LINE_SIZE];

	print_message("# %s\n", name);
	want.bdi_cache = strtoul(strsep(&row, "\t"), NULL, 10);
	want.bdi_slot = strtoul(strsep(&row, "\t"), NULL, 10);
	want.fpc_bits = strtoul(strsep(&row, "\t"), NULL, 10);
	for (unsigned int i = 0; i < LCP_LINE_SIZE; i++, row += 2)
		line[i] = strtoul((char[]){ row[0], row[1], 0 }, NULL, 16);

	if (!strcmp(kind, "zeros"))
		kind = "zero";
	if (!strcmp(kind, "none"))
		kind = "exception";
	assert_string_equal(kind, lcp_line_kind_name(
				lcp_bdi_classify(LCP_SIMD_SCALAR, line)));
	check_line(line, &want);
	naive = naive_line(line);
	assert_memory_equal(&naive, &want, sizeof(want));
}

static void edge_cases_give_their_sizes(void **state __maybe_unused)
{
	FILE *table = fopen("tests/unit/format_lines.tsv", "r");
	unsigned int rows;
	char row[256];

	assert_non_null(table);
	for (rows = 0; fgets(row, sizeof(row), table); rows++) {
		if (rows)
			check_row(row);
	}
	fclose(table);
	assert_int_equal(rows, 1 + 18);
}

static void lines_match_the_reference(void **state __maybe_unused)
{
	unsigned int kinds = 0;
	u8 line[LCP_LINE_SIZE];
	u64 seed = 1;

	for (unsigned int i = 0; i < 20000; i++) {
		struct line_sizes want;

		sample_line(&seed, line);
		want = naive_line(line);
		check_line(line, &want);
		kinds |= 1 << lcp_bdi_classify(LCP_SIMD_SCALAR, line);
	}
	assert_int_equal(kinds | 1 << LCP_LINE_FPC, (2 << LCP_LINE_EXCEPTION) - 1);
}

static void every_run_of_zeros_matches(void **state __maybe_unused)
{
	u8 line[LCP_LINE_SIZE] = { 0 };

	for (unsigned int set = 0; set < 1 << 16; set++) {
		unsigned int bits = 0, run = 0;

		for (unsigned int i = 0; i < 16; i++) {
			line[4 * i] = set >> i & 1;
			run = line[4 * i] ? 0 : run + 1;
			bits += line[4 * i] ? 7 : run % 8 == 1 ? 6 : 0;
		}
		check_fpc(path_under_test, line, bits);
	}
}

static void pages_match_the_reference(void **state __maybe_unused)
{
	struct lcp_coder coder = coder_open(LCP_FORMAT_LCP, LCP_CLASSES_FINE);
	struct line_sizes lines[LCP_PAGE_LINES];
	struct stored_page stored = { 0 };
	u8 page[LCP_PAGE_SIZE];
	u64 seed = 2;

	coder.same_filled = false;
	for (unsigned int n = 0; n < 400; n++) {
		sample_page(&seed, page);
		for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
			lines[i] = naive_line(page + i * LCP_LINE_SIZE);
		for (unsigned int i = 0; i < 6; i++) {
			coder.format = LCP_FORMAT_LCP + i / 2;
			coder.classes = i % 2;
			stored_encode(&stored, &coder, page);
			assert_int_equal(stored.desc.size,
					 naive_page(&coder, lines));
		}
	}
	free(stored.object);
	free(coder.workspace);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(edge_cases_give_their_sizes),
		cmocka_unit_test(lines_match_the_reference),
		cmocka_unit_test(every_run_of_zeros_matches),
		cmocka_unit_test(pages_match_the_reference),
	};

	return run_on_every_path("format sizes", tests);
}
