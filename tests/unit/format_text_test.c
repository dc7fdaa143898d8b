// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The lcpz formats beside liblz4, on the kinds of page that suit LZ4 best. Each
 * side's pages are counted as its device would hold them.
 */
#include <lz4.h>

#include "format/bytes.h"
#include "format_pages.h"

#define PAGES		48
#define LONGEST_PIECE	512

/* zsmalloc's handle and step, and the largest object that does not take a whole page */
#define HANDLE		8
#define STEP		16
#define LARGEST		3624

/* For sharing, lcp keeps an owner with each object, and a key in an index. */
#define OWNER		4
#define KEY		8

/* What precedes an LZ4 block in lcp */
#define STREAM_HEADER	3

static unsigned int below(u64 *seed, unsigned int limit)
{
	return sample_random(seed) % limit;
}

/* Each of these appends a piece to a text, and returns its length. */
typedef int piece_fn(u64 *seed, char *at);

/* One of 4,096, of which the first are the shortest and commonest */
static int word(u64 *seed, char *at)
{
	static const char letters[] = "eeeetttaaaoooiiinnnssshhrrddllcumwfgypbvk";
	unsigned int octave = below(seed, 12);
	u64 spelling = 1 + below(seed, 2 << octave);
	int length = 2 + spelling % 3 + lcp_min(spelling / 8, spelling % 7);

	for (int i = 0; i < length; i++)
		at[i] = letters[below(&spelling, sizeof(letters) - 1)];
	return length;
}

static int fill_in(u64 *seed, char *start, const char *pattern)
{
	char *at = start;

	for (; *pattern; pattern++) {
		if (*pattern == '@')
			at += word(seed, at);
		else if (*pattern == '#')
			*at++ = '0' + below(seed, 10);
		else if (*pattern == '$')
			*at++ = "0123456789abcdef"[below(seed, 16)];
		else
			*at++ = *pattern;
	}
	return at - start;
}

static int prose(u64 *seed, char *at)
{
	return fill_in(seed, at, below(seed, 12) ? "@ " : "@.\n");
}

static int source_code(u64 *seed, char *at)
{
	static const char *const lines[] = {
		"        if (@->@ < ##) {\n", "    }\n", "    @_@(@, &@);\n", "\nstatic int @;\n",
		"                return @;\n", "    /* @ @ @ @ */\n", "    @ = @[@] + #;\n",
	};

	return fill_in(seed, at, lines[below(seed, ARRAY_SIZE(lines))]);
}

static int json(u64 *seed, char *at)
{
	return fill_in(seed, at, "{\"id\":\"$$$$$$$$\",\"name\":\"@ @\",\"@\":##.#},");
}

static int log_line(u64 *seed, char *at)
{
	return fill_in(seed, at, "10.#.##.### [25/Dec:10:0#:##] \"GET /@/@ HTTP/1.1\" 200 ####\n");
}

static int numbers(u64 *seed, char *at)
{
	return fill_in(seed, at, "10###,##.###,###\n");
}

static int utf16(u64 *seed, char *at)
{
	char text[LONGEST_PIECE / 2];
	size_t length = prose(seed, text);

	for (size_t i = 0; i < length; i++)
		lcp_put_le((u8 *)at + 2 * i, text[i], 2);
	return 2 * (int)length;
}

static int base64(u64 *seed, char *at)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	char text[LONGEST_PIECE / 2];
	int length = 0, made = 0;

	while (length < 64)
		length += json(seed, text + length);
	for (int i = 0; i + 3 <= length; i += 3) {
		unsigned int bits = text[i] << 16 | text[i + 1] << 8 | text[i + 2];

		for (int shift = 18; shift >= 0; shift -= 6)
			at[made++] = digits[bits >> shift & 63];
	}
	return made;
}

static int repeat(u64 *seed, char *at, int period, int length)
{
	sample_noise(seed, (u8 *)at, period);
	for (int i = period; i < length; i++)
		at[i] = at[i - period];
	return length;
}

static int byte_runs(u64 *seed, char *at)
{
	return repeat(seed, at, 1, 1 + below(seed, 64));
}

static int short_periods(u64 *seed, char *at)
{
	int period = 1 + below(seed, 7);

	return repeat(seed, at, period, period * (1 + below(seed, 20)));
}

/* As in an image of 200 colours */
static int four_byte_words(u64 *seed, char *at)
{
	u64 colour = 1 + below(seed, 200);

	sample_noise(&colour, (u8 *)at, 4);
	return 4;
}

/* These pages come to about LARGEST, and a search that speeds up over noise misses much. */
static int noise_with_echoes(u64 *seed, char *at)
{
	int length = 64 + below(seed, 256);

	return repeat(seed, at, length, length + 16 + below(seed, 40));
}

static void make_page(piece_fn *piece, u64 *seed, u8 *page)
{
	char text[LCP_PAGE_SIZE + LONGEST_PIECE];

	for (int length = 0; length < LCP_PAGE_SIZE;)
		length += piece(seed, text + length);
	memcpy(page, text, LCP_PAGE_SIZE);
}

static unsigned int in_pool(unsigned int size)
{
	return size > LARGEST ? LCP_PAGE_SIZE : DIV_ROUND_UP(size + HANDLE, STEP) * STEP;
}

struct kind {
	piece_fn *piece;
	bool is_text;	/* or LZ4's own block may be the best that there is */
};

static void hold_beside_lz4(const struct kind *kind, enum lcp_format format)
{
	struct fixture *f = fixture_open(format);
	unsigned int ours = 0, theirs = 0;
	char block[2 * LCP_PAGE_SIZE];

	for (int n = 0; n < PAGES; n++) {
		unsigned int size;

		make_page(kind->piece, &f->seed, f->page);
		stored_encode(&f->stored, &f->coder, f->page);
		assert_stored_holds(&f->stored, &f->coder, f->page);
		size = LZ4_compress_default((char *)f->page, block, LCP_PAGE_SIZE, sizeof(block));
		ours += in_pool(f->stored.desc.size + OWNER) + KEY;
		theirs += kind->is_text ? in_pool(size) :
					  in_pool(size + STREAM_HEADER + OWNER) + KEY;
	}
	fixture_close((void **)&f);
	assert_in_range(ours, 1, theirs);
}

static void holds_as_much_as_lz4(void **state)
{
	hold_beside_lz4(*state, LCP_FORMAT_LCPZ);
	hold_beside_lz4(*state, LCP_FORMAT_LCPZ_DENSE);
}

/* Records of a counter, a pointer and some flags must not pay for any of that. */
static void records_keep_the_quickest_encoding(void **state __maybe_unused)
{
	struct fixture *f = fixture_open(LCP_FORMAT_LCPZ);

	for (unsigned int record = 24; record <= 128; record += 8) {
		memset(f->page, 0, LCP_PAGE_SIZE);
		for (unsigned int at = 0; at + record <= LCP_PAGE_SIZE; at += record) {
			lcp_put_le(f->page + at, at, 8);
			lcp_put_le(f->page + at + 8, 0x7f1234000000 + below(&f->seed, 1 << 16), 8);
			lcp_put_le(f->page + at + 16, 0x0101010100 + below(&f->seed, 4), 8);
		}
		stored_encode(&f->stored, &f->coder, f->page);
		assert_int_equal(f->stored.desc.encoding, LCP_ENC_LZ);
	}
	fixture_close((void **)&f);
}

#define KIND(piece, is_text) { \
	.name = #piece "_beside_lz4", \
	.test_func = holds_as_much_as_lz4, \
	.initial_state = &(struct kind){ piece, is_text }, \
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		KIND(prose, true),
		KIND(source_code, true),
		KIND(json, true),
		KIND(log_line, true),
		KIND(numbers, true),
		KIND(utf16, true),
		KIND(base64, true),
		KIND(byte_runs, false),
		KIND(short_periods, false),
		KIND(four_byte_words, false),
		KIND(noise_with_echoes, false),
		cmocka_unit_test(records_keep_the_quickest_encoding),
	};

	return cmocka_run_group_tests_name("format text", tests, NULL, NULL);
}
