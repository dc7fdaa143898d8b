// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdio.h>

#include "format/bytes.h"
#include "format_pages.h"
#include "workspace.h"

/* SplitMix64 */
u64 sample_random(u64 *seed)
{
	u64 z = *seed += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

static unsigned int below(u64 *seed, unsigned int limit)
{
	return sample_random(seed) % limit;
}

void sample_noise(u64 *seed, u8 *bytes, size_t size)
{
	while (size--)
		*bytes++ = sample_random(seed);
}

/* A signed value of @bits, often an extreme one, and rarely one too far */
static u64 signed_value(u64 *seed, unsigned int bits)
{
	u64 limit = 1ULL << (bits - 1);
	unsigned int choice = below(seed, 64);

	if (choice < 2)
		return choice ? limit : -limit - 1;
	if (choice < 12)
		return choice & 1 ? limit - 1 : -limit;
	return lcp_signed(sample_random(seed), bits);
}

static void delta_line(u64 *seed, u8 *line, unsigned int width,
		       unsigned int delta)
{
	u64 base = below(seed, 4) ? sample_random(seed) :
				    signed_value(seed, 8 * width);
	bool based = false;

	for (unsigned int i = 0; i < LCP_LINE_SIZE; i += width) {
		u64 word = signed_value(seed, 8 * delta);

		if (below(seed, 3)) {
			word = based ? base + word : base;
			based = true;
		}
		lcp_put_le(line + i, word, width);
	}
}

static u32 pattern_word(u64 *seed)
{
	u32 half = (u16)signed_value(seed, 8);

	switch (below(seed, 7)) {
	case 0:
		return signed_value(seed, 4);
	case 1:
		return signed_value(seed, 8);
	case 2:
		return signed_value(seed, 16);
	case 3:
		return sample_random(seed) << 16;
	case 4:
		return half << 16 | (u16)signed_value(seed, 8);
	case 5:
		return (half & 0xff) * 0x01010101;
	default:
		return sample_random(seed);
	}
}

#define NR_LINE_STYLES 13

static void styled_line(u64 *seed, unsigned int style, u8 *line)
{
	static const u8 shapes[][2] = {
		{ 8, 1 }, { 8, 2 }, { 8, 4 }, { 4, 1 }, { 4, 2 }, { 2, 1 }
	};

	if (style < 6) {
		delta_line(seed, line, shapes[style][0], shapes[style][1]);
	} else if (style < 10) {
		unsigned int density = 1 << (style - 6);

		for (unsigned int i = 0; i < LCP_LINE_SIZE; i += 4)
			lcp_put_le(line + i, below(seed, density) ?
					    0 : pattern_word(seed), 4);
	} else if (style < 12) {
		lcp_fill_line(line, style == 10 ? 0 : sample_random(seed));
	} else {
		sample_noise(seed, line, LCP_LINE_SIZE);
	}
}

void sample_line(u64 *seed, u8 *line)
{
	styled_line(seed, below(seed, NR_LINE_STYLES), line);
}

static void page_of_lines(u64 *seed, u8 *page)
{
	unsigned int usual = below(seed, NR_LINE_STYLES);
	unsigned int odd = below(seed, 3) ? below(seed, LCP_PAGE_LINES) : 0;

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i += LCP_LINE_SIZE) {
		if (below(seed, LCP_PAGE_LINES) < odd)
			sample_line(seed, page + i);
		else
			styled_line(seed, usual, page + i);
	}
}

static void page_of_pointers(u64 *seed, u8 *page)
{
	unsigned int count = 1 + below(seed, 48), zeros = below(seed, 8);
	u64 regions[48];

	for (unsigned int i = 0; i < count; i++)
		regions[i] = sample_random(seed) >> 8 * below(seed, 8);
	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i += 8) {
		u64 word = regions[below(seed, count)];

		word ^= sample_random(seed) & ((1ULL << 8 * below(seed, 5)) - 1);
		lcp_put_le(page + i, below(seed, 8) < zeros ? 0 : word, 8);
	}
}

static void page_of_records(u64 *seed, u8 *page)
{
	unsigned int length = (1 + below(seed, 72)) << below(seed, 4);
	unsigned int rarity = 2 << below(seed, 8), fields = 1 + below(seed, 16);

	sample_noise(seed, page, length);
	for (unsigned int i = length; i < LCP_PAGE_SIZE; i++)
		page[i] = page[i - length] + (i % length % 16 == fields);
	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i += 1 + below(seed, rarity))
		page[i] = sample_random(seed);
}

/* Numbers that go up in steps, even or not, in each field of a record */
static void page_of_series(u64 *seed, u8 *page)
{
	unsigned int stride = 1 + below(seed, 1 << below(seed, 6));
	unsigned int jitter = below(seed, 2) ? 1 : 2 << below(seed, 12);
	u64 step = sample_random(seed) >> (32 + below(seed, 32));

	sample_noise(seed, page, 8 * stride);
	for (unsigned int i = 8 * stride; i < LCP_PAGE_SIZE; i += 8)
		lcp_put_le(page + i, lcp_get_le(page + i - 8 * stride, 8) + step +
			   below(seed, jitter), 8);
}

static void page_of_int32(u64 *seed, u8 *page)
{
	unsigned int bits = 2 + below(seed, 24);
	u32 base = below(seed, 2) ? sample_random(seed) : 0;

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i += 4)
		lcp_put_le(page + i, base + signed_value(seed, bits), 4);
}

/* Up to more values, each a few times, than there can be clusters */
static void page_of_values(u64 *seed, u8 *page)
{
	unsigned int count = 1 + below(seed, 130);
	u64 salt = sample_random(seed);

	for (unsigned int i = 0; i < LCP_PAGE_WORDS; i++) {
		u64 value = salt + i % count;

		lcp_put_le(page + 8 * i, sample_random(&value) >> salt % 64, 8);
	}
}

static void page_of_words(u64 *seed, u8 *page)
{
	unsigned int vocabulary = 2 << below(seed, 9), i = 0;
	unsigned int letters = 8 + below(seed, 32);

	while (i < LCP_PAGE_SIZE) {
		u64 word = below(seed, vocabulary);

		for (int n = 2 + below(&word, 9); n >= 0 && i < LCP_PAGE_SIZE; n--)
			page[i++] = n ? 'a' + below(&word, letters) : ' ';
	}
}

void sample_page(u64 *seed, u8 *page)
{
	static void (*const makers[])(u64 *seed, u8 *page) = {
		page_of_lines, page_of_lines, page_of_lines,
		page_of_pointers, page_of_records, page_of_words,
		page_of_pointers, page_of_series, page_of_values, page_of_int32,
	};
	unsigned int start = below(seed, LCP_PAGE_SIZE);

	makers[below(seed, ARRAY_SIZE(makers))](seed, page);
	if (!below(seed, 8))
		memset(page + start, 0, LCP_PAGE_SIZE - start);
}

enum lcp_simd path_under_test;

static int run_on_path(const char *group, const struct CMUnitTest *tests, size_t count)
{
	struct CMUnitTest named[count];
	char names[count][128];

	for (size_t i = 0; i < count; i++) {
		snprintf(names[i], sizeof(names[i]), "%s.%s", lcp_simd_name(path_under_test),
			 tests[i].name);
		named[i] = tests[i];
		named[i].name = names[i];
	}
	return cmocka_run_group_tests_name(group, named, NULL, NULL);
}

/* cmocka's own skip() gives no reason, and would print "not ok". */
static void skip_path(void)
{
	print_message("1..1\nok 1 %s_path # SKIP %s\n", lcp_simd_name(path_under_test),
		      LCP_X86_SIMD ? "this processor lacks its instructions" :
				     "only x86-64 has vector paths");
}

int run_on_paths(enum lcp_simd first, const char *group, const struct CMUnitTest *tests,
		 size_t count)
{
	int failed = 0;

	for (path_under_test = first; path_under_test < LCP_NR_SIMD; path_under_test++) {
		if (lcp_simd_supported(path_under_test))
			failed += run_on_path(group, tests, count);
		else
			skip_path();
	}
	path_under_test = LCP_SIMD_SCALAR;
	return failed;
}

struct lcp_coder coder_open(enum lcp_format format,
			    enum lcp_size_classes classes)
{
	struct lcp_coder coder = {
		.format = format,
		.classes = classes,
		.simd = path_under_test,
		.same_filled = true,
		.workspace = lcp_workspace_new(format),
	};

	assert_non_null(coder.workspace);
	return coder;
}

struct fixture *fixture_open(enum lcp_format format)
{
	struct fixture *f = calloc(1, sizeof(*f));

	assert_non_null(f);
	f->coder = coder_open(format, LCP_CLASSES_FINE);
	return f;
}

int fixture_close(void **state)
{
	struct fixture *f = *state;

	free(f->stored.object);
	free(f->coder.workspace);
	free(f);
	return 0;
}

void stored_set(struct stored_page *stored, const struct lcp_desc *desc,
		const u8 *object)
{
	free(stored->object);
	stored->desc = *desc;
	stored->object = NULL;
	if (desc->size) {
		stored->object = malloc(desc->size);
		assert_non_null(stored->object);
		memcpy(stored->object, object, desc->size);
	}
}

void stored_encode(struct stored_page *stored, const struct lcp_coder *coder,
		   const u8 *page)
{
	static u8 dirt;
	u8 object[LCP_PAGE_SIZE];
	struct lcp_desc desc;

	/* A byte that the encoder leaves unwritten differs from call to call. */
	memset(object, ++dirt, sizeof(object));
	lcp_page_encode(coder, page, &desc, object);
	stored_set(stored, &desc, object);
}

struct lcp_write_result stored_write(struct stored_page *stored,
				     const struct lcp_coder *coder,
				     unsigned int first, unsigned int count,
				     const u8 *lines)
{
	struct stored_page before = { 0 };
	struct lcp_write_result result;
	u8 spill[LCP_PAGE_SIZE];

	stored_set(&before, &stored->desc, stored->object);
	assert_int_equal(lcp_page_write_lines(coder, &stored->desc,
					      stored->object, first, count,
					      lines, spill, &result), 0);
	if (result.moved) {
		assert_stored_equal(stored, &before);
		stored_set(stored, &result.desc, spill);
	}
	free(before.object);
	return result;
}

void assert_stored_equal(const struct stored_page *a,
			 const struct stored_page *b)
{
	assert_int_equal(a->desc.encoding, b->desc.encoding);
	assert_int_equal(a->desc.size, b->desc.size);
	assert_int_equal(a->desc.slot_size, b->desc.slot_size);
	assert_int_equal(a->desc.fill, b->desc.fill);
	if (a->object && b->object)
		assert_int_equal(memcmp(a->object, b->object, a->desc.size), 0);
}

void assert_stored_holds(const struct stored_page *stored,
			 const struct lcp_coder *coder, const u8 *page)
{
	u8 decoded[LCP_PAGE_SIZE];

	memset(decoded, 0xa5, sizeof(decoded));
	assert_int_equal(lcp_page_decode(coder, &stored->desc, stored->object,
					 decoded), 0);
	assert_int_equal(memcmp(decoded, page, LCP_PAGE_SIZE), 0);
}
