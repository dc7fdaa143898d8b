// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The decoder of learned pages gets raw bytes, and then an object that was made from
 * those bytes and damaged, which it reads much further into. It must stay within its
 * memory. Before the damage, the page must come back. Now and then the dictionary is
 * learned from the input itself.
 *
 * Input: a mode, a drift, and the bytes.
 */
#include "format/learned/dictionary.h"
#include "formats.h"

#define HEADER		2
#define THOROUGH	0x01
#define LEARN_AFRESH	0xfe

struct lesson {
	struct lcp_samples samples;
	const u8 *data;
	size_t size;
};

static bool read_sample(struct lcp_samples *samples, unsigned int number, u8 *page)
{
	const struct lesson *lesson = (const struct lesson *)samples;
	size_t skipped = number % lesson->size;

	page_from(lesson->data + skipped, lesson->size - skipped, 37 * number, page);
	return true;
}

/* With no room to spare, so that ASan sees any step outside */
static void *aligned(size_t size)
{
	void *memory = NULL;

	require(!posix_memalign(&memory, 64, size));
	return memory;
}

static void learn(struct lcp_coder *coder, const u8 *data, size_t size)
{
	struct lesson lesson = { { 8, read_sample }, data, size };
	struct lcp_dictionary_index *index =
		aligned(lcp_dictionary_index_bytes(LCP_LEAST_TEXT, true));
	struct lcp_dictionary *dictionary = aligned(lcp_dictionary_bytes(LCP_LEAST_TEXT));
	void *scratch = aligned(lcp_learning_bytes(LCP_LEAST_TEXT));

	lcp_learn(dictionary, index, LCP_LEAST_TEXT, true, &lesson.samples, scratch);
	free(scratch);
	coder->dictionary = dictionary;
	coder->index = index;
}

static void read_anyhow(const struct lcp_coder *coder, const u8 *bytes, size_t size)
{
	struct lcp_desc desc = { .encoding = LCP_ENC_LEARNED, .size = size };
	u8 *object = exact_copy(bytes, size), back[LCP_PAGE_SIZE];
	int err = lcp_page_decode(coder, &desc, object, back);

	require(!err || err == -EINVAL);
	free(object);
}

static void try(const struct lcp_coder *coder, const u8 *data, size_t size)
{
	u8 page[LCP_PAGE_SIZE], object[LCP_PAGE_SIZE], back[LCP_PAGE_SIZE];
	struct lcp_desc desc;

	read_anyhow(coder, data + HEADER, size - HEADER);
	page_from(data + HEADER, size - HEADER, data[1], page);
	lcp_page_encode(coder, page, &desc, object);
	require(!lcp_page_decode(coder, &desc, object, back));
	require(!memcmp(page, back, LCP_PAGE_SIZE));
	if (desc.encoding != LCP_ENC_LEARNED)
		return;
	object[lcp_get_le(data + size - 3, 2) % desc.size] ^= data[size - 1];
	read_anyhow(coder, object, desc.size);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const u8 words[] = "one page, two pages, \1\0\0\0\0\0\0\0\x40\x12\x7f\0\0\0\0\0";
	static struct lcp_coder usual;
	struct lcp_coder coder;

	if (size <= HEADER)
		return 0;
	if (!usual.dictionary) {
		usual = codec_from(LCP_FORMAT_LCPZ_DENSE);
		learn(&usual, words, sizeof(words));
	}
	coder = usual;
	coder.thorough = data[0] & THOROUGH;
	if (data[0] >= LEARN_AFRESH)
		learn(&coder, data + HEADER, size - HEADER);
	try(&coder, data, size);
	if (coder.dictionary != usual.dictionary) {
		free((void *)coder.dictionary);
		free((void *)coder.index);
	}
	return 0;
}
