// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The page LZ and its codes, against docs/lcpz.md.
 */
#include "format/lcpz/expand.h"
#include "format/workspace.h"
#include "format_pages.h"

static int set_up(void **state)
{
	*state = fixture_open(LCP_FORMAT_LCPZ_DENSE);
	return 0;
}

static unsigned int below(struct fixture *f, unsigned int limit)
{
	return sample_random(&f->seed) % limit;
}

/* A decoder that is as plain as the specification, to judge the quick one by */
struct reader {
	const u8 *next[LCP_NR_STREAMS], *end[LCP_NR_STREAMS];
	bool failed;
};

static unsigned int take(struct reader *reader, enum lcp_lz_stream stream, unsigned int bytes)
{
	unsigned int value = 0;

	for (unsigned int i = 0; i < bytes; i++) {
		reader->failed |= reader->next[stream] == reader->end[stream];
		value |= (reader->failed ? 0 : *reader->next[stream]++) << 8 * i;
	}
	return value;
}

static unsigned int take_length(struct reader *reader, unsigned int length)
{
	if (length == 255)
		length = take(reader, LCP_EXTRAS, 1);
	return length == 255 ? take(reader, LCP_EXTRAS, 2) : length;
}

static void take_offset(struct reader *reader, unsigned int source, long *offsets)
{
	long offset = offsets[1];

	if (source == LCP_FROM_ZEROS || source == LCP_FROM_LAST)
		return;
	if (source == LCP_FROM_NEAR)
		offset = 8 + 4 * take(reader, LCP_EXTRAS, 1);
	if (source == LCP_FROM_FAR)
		offset = 8 + take(reader, LCP_FARS, 2);
	offsets[1] = offsets[0];
	offsets[0] = offset;
}

static bool expand_plainly(const u8 *bytes, const u16 *sizes, u8 *page, long history)
{
	long offsets[2] = { history ?: 8, 16 }, at = 0;
	struct reader reader = { 0 };

	for (unsigned int stream = 0; stream < LCP_NR_STREAMS; stream++) {
		reader.next[stream] = bytes;
		reader.end[stream] = bytes += sizes[stream];
	}
	memset(page, 0, LCP_PAGE_SIZE);
	for (unsigned int i = 0; i < sizes[LCP_TOKENS] && !reader.failed; i++) {
		struct lcp_token token = lcp_tokens.meaning[take(&reader, LCP_TOKENS, 1)];
		long literals, match;

		take_offset(&reader, token.source, offsets);
		literals = take_length(&reader, token.literals);
		match = take_length(&reader, token.match);
		if (at + literals + match > LCP_PAGE_SIZE ||
		    (token.source != LCP_FROM_ZEROS && at + literals - offsets[0] < -history))
			return false;
		while (literals--)
			page[at++] = take(&reader, LCP_LITERALS, 1);
		for (; match--; at++)
			page[at] = token.source == LCP_FROM_ZEROS ? 0 : page[at - offsets[0]];
	}
	return !reader.failed && !memcmp(reader.next, reader.end, sizeof(reader.next));
}

static void put_length(struct fixture *f, struct lcp_lz_streams *made, unsigned int *length)
{
	if (*length != LCP_LONG)
		return;
	*length = below(f, 2 << below(f, 9));
	made->extras[made->sizes[LCP_EXTRAS]++] = lcp_min(*length, LCP_LONG);
	if (*length < LCP_LONG)
		return;
	lcp_put_le(made->extras + made->sizes[LCP_EXTRAS], *length, 2);
	made->sizes[LCP_EXTRAS] += 2;
}

/* Any tokens at all, and not just those that the encoder would choose, up to the page's end */
static void make_streams(struct fixture *f, unsigned int history, struct lcp_lz_streams *made)
{
	memset(made->sizes, 0, sizeof(made->sizes));
	sample_noise(&f->seed, made->literals, LCP_PAGE_SIZE);
	for (unsigned int at = 0, misses = 0; misses < 8;) {
		u8 byte = at < 16 && !history ? 1 + below(f, 16) : below(f, 256);
		struct lcp_token token = lcp_tokens.meaning[byte];
		unsigned int literals = token.literals, match = token.match;
		unsigned int code = below(f, history + at > 8 ? history + at - 7 : 1);
		u16 before[LCP_NR_STREAMS];

		memcpy(before, made->sizes, sizeof(before));
		made->tokens[made->sizes[LCP_TOKENS]++] = byte;
		made->extras[made->sizes[LCP_EXTRAS]] = code / 4;
		made->sizes[LCP_EXTRAS] += token.source == LCP_FROM_NEAR;
		lcp_put_le(made->fars + made->sizes[LCP_FARS], code, 2);
		made->sizes[LCP_FARS] += 2 * (token.source == LCP_FROM_FAR);
		put_length(f, made, &literals);
		put_length(f, made, &match);
		made->sizes[LCP_LITERALS] += literals;
		if (at + literals + match <= LCP_PAGE_SIZE) {
			at += literals + match;
		} else {
			memcpy(made->sizes, before, sizeof(before));
			misses++;
		}
	}
}

/* Returns whether the streams were good. Buffers are exact, for ASan. */
static bool decoders_agree(struct fixture *f, struct lcp_lz_streams *made, unsigned int history,
			   bool damaged)
{
	u8 *want = malloc(history + LCP_PAGE_SIZE), *got = malloc(history + LCP_PAGE_SIZE);
	unsigned int size = 0;
	u8 *bytes;
	bool good;

	for (unsigned int stream = 0; stream < LCP_NR_STREAMS; stream++)
		size += made->sizes[stream];
	bytes = malloc(size);
	for (unsigned int stream = 0, at = 0; stream < LCP_NR_STREAMS; at += made->sizes[stream++])
		memcpy(bytes + at, lcp_lz_stream(made, stream), made->sizes[stream]);
	if (damaged)
		bytes[size - 1 - below(f, size / 2)] = below(f, 256);
	sample_noise(&f->seed, want, history);
	memcpy(got, want, history);

	good = expand_plainly(bytes, made->sizes, want + history, history);
	assert_int_equal(lcp_lz_expand(bytes, made->sizes, got + history, history),
			 good ? 0 : -EINVAL);
	assert_int_equal(memcmp(got, want, history + good * LCP_PAGE_SIZE), 0);
	free(bytes);
	free(want);
	free(got);
	return good;
}

static void any_tokens_decode_as_specified(void **state)
{
	static struct lcp_lz_streams made;
	struct fixture *f = *state;
	unsigned int refused = 0;

	for (unsigned int n = 0; n < 1000; n++) {
		unsigned int history = n % 2 * LCP_PAGE_SIZE;

		make_streams(f, history, &made);
		assert_true(decoders_agree(f, &made, history, false));
		refused += !decoders_agree(f, &made, history, true);
	}
	assert_in_range(refused, 200, 900);
}

static unsigned int store(struct fixture *f, enum lcp_format format)
{
	f->coder.format = format;
	stored_encode(&f->stored, &f->coder, f->page);
	assert_stored_holds(&f->stored, &f->coder, f->page);
	return f->stored.desc.size;
}

static void matches_of_every_length_come_back_from_either_end(void **state)
{
	struct fixture *f = *state;

	for (unsigned int length = 1; length < 600; length++) {
		unsigned int offset = 1 + below(f, 2 << below(f, 10));
		unsigned int at = length % 2 ? offset : LCP_PAGE_SIZE - length - below(f, 50);

		memset(f->page, 0, LCP_PAGE_SIZE);
		sample_noise(&f->seed, f->page + at - offset, offset);
		for (unsigned int i = at; i < at + length; i++)
			f->page[i] = f->page[i - offset];
		sample_noise(&f->seed, f->page + LCP_PAGE_SIZE - length % 3, length % 3);
		store(f, LCP_FORMAT_LCPZ);
		store(f, LCP_FORMAT_LCPZ_DENSE);
	}
}

/* A token for each four bytes: one that differs, and three as before */
static void a_page_of_the_shortest_matches_fits(void **state)
{
	struct fixture *f = *state;

	sample_noise(&f->seed, f->page, LCP_PAGE_SIZE);
	for (unsigned int i = 8; i < LCP_PAGE_SIZE; i++)
		f->page[i] = f->page[i - 8] ^ (i % 4 ? 0 : f->page[i] | 1);
	assert_in_range(store(f, LCP_FORMAT_LCPZ), 1024, 2100);
	assert_in_range(store(f, LCP_FORMAT_LCPZ_DENSE), 1024, 2100);
}

static void each_encoding_is_chosen_where_it_suits(void **state)
{
	struct fixture *f = *state;
	unsigned int plain;

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i++)
		f->page[i] = i % 512 < 256 ? "etaoins "[below(f, 8)] : f->page[i - 256];
	store(f, LCP_FORMAT_LCPZ);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_HUFFMAN);

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i++)
		f->page[i] = i % 16 < 10 ? "etaoinshrdlcum, "[below(f, 16)] : (char)(i % 16);
	plain = store(f, LCP_FORMAT_LCPZ);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_LZ);
	assert_in_range(store(f, LCP_FORMAT_LCPZ_DENSE), 512, plain * 3 / 4);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_HUFFMAN);

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i++)
		f->page[i] = i % 24 ? f->page[i - 1] : below(f, 256);
	store(f, LCP_FORMAT_LCPZ);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_LZ4);

	for (unsigned int i = 0; i < LCP_PAGE_SIZE; i += 8)
		lcp_put_le(f->page + i, 0x7f1234000000 + 16 * below(f, 1 << 22), 8);
	store(f, LCP_FORMAT_LCPZ);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_BASES);

	sample_noise(&f->seed, f->page, LCP_PAGE_SIZE);
	assert_int_equal(store(f, LCP_FORMAT_LCPZ), LCP_PAGE_SIZE);
	assert_int_equal(store(f, LCP_FORMAT_LCPZ_DENSE), LCP_PAGE_SIZE);
}

/* Or some bits would decode to nothing. */
static void every_code_is_complete(void **state __maybe_unused)
{
	for (unsigned int code = 0; code < LCP_NR_CODES; code++) {
		unsigned int sum = 0;

		for (unsigned int byte = 0; byte < 256; byte++) {
			char digit[] = { lcp_code_lengths[code][byte / 64][byte % 64], 0 };
			long length = strtol(digit, NULL, 16);

			assert_in_range(length, 1, LCP_LONGEST_CODE);
			sum += 1U << (LCP_LONGEST_CODE - length);
		}
		assert_int_equal(sum, 1U << LCP_LONGEST_CODE);
	}
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, fixture_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(any_tokens_decode_as_specified),
		TEST(matches_of_every_length_come_back_from_either_end),
		TEST(a_page_of_the_shortest_matches_fits),
		TEST(each_encoding_is_chosen_where_it_suits),
		cmocka_unit_test(every_code_is_complete),
	};

	return run_on_every_path("format lcpz", tests);
}
