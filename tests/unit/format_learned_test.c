// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The learned encoding and its dictionaries, against docs/learned.md.
 */
#include "format/learned/tables.h"
#include "format_pages.h"

/* A decoder that is as plain as the specification, to judge the quick one by */

struct plain {
	const struct lcp_dictionary *dictionary;
	const u8 *object;
	size_t bit, end;
	bool failed;
	unsigned int command_set, literal_set, stride, nr_literals, nr_commands, nr_places;
	unsigned int alignments[4];
	size_t starts[4], at[4];
	u8 heads[4096], lengths[4096], literals[4096], place_symbols[4096];
	unsigned int places[4096];
};

static unsigned int take(struct plain *p, unsigned int count)
{
	unsigned int value = 0;

	for (unsigned int i = 0; i < count; i++, p->bit++) {
		p->failed |= p->bit >= p->end;
		value |= (p->failed ? 0 : p->object[p->bit / 8] >> p->bit % 8 & 1) << i;
	}
	return value;
}

static unsigned int take_code(struct plain *p, unsigned int lane, const u8 *bits,
			      unsigned int count)
{
	unsigned int code = 0, next = 0;

	p->bit = p->at[lane];
	for (unsigned int length = 1; length <= 10; length++, next *= 2) {
		code = 2 * code + take(p, 1);
		p->at[lane] = p->bit;
		for (unsigned int symbol = 0; symbol < count; symbol++) {
			if (bits[symbol] == length && next++ == code)
				return symbol;
		}
	}
	fail_msg("a code is incomplete");
	return 0;
}

static unsigned int lane_of(unsigned int item, unsigned int count)
{
	return count < 4 || item / (count / 4) > 3 ? 3 : item / (count / 4);
}

static bool read_header(struct plain *p)
{
	unsigned int width = 0, sizes[3];

	p->command_set = take(p, 3);
	p->literal_set = take(p, 3);
	p->stride = take(p, 1) ? take(p, 6) + 1 : 0;
	p->nr_literals = take(p, 13);
	p->nr_commands = take(p, 12);
	for (unsigned int lane = 1; lane < 4; lane++)
		p->alignments[lane] = take(p, 3);
	while ((p->nr_literals / 4 * 10 + p->nr_commands / 4 * 26) >> width)
		width++;
	for (unsigned int lane = 0; lane < 3; lane++)
		sizes[lane] = take(p, width);
	for (unsigned int lane = 0; lane < 4; lane++) {
		p->starts[lane] = lane ? p->starts[lane - 1] + sizes[lane - 1] : p->bit;
		p->at[lane] = p->starts[lane];
	}
	return p->command_set < p->dictionary->nr_command_sets && p->nr_literals <= 4096 &&
	       p->literal_set < p->dictionary->nr_literal_sets && p->nr_commands <= 2049;
}

static void read_commands(struct plain *p)
{
	const u8 *heads = p->dictionary->commands[p->command_set].bits;
	const u8 *lengths = heads + 8L * 41, *places = lengths + 24L * 48;

	for (unsigned int i = 0; i < p->nr_commands; i++) {
		unsigned int lane = lane_of(i, p->nr_commands), *alignment = &p->alignments[lane];
		unsigned int origin;

		p->heads[i] = take_code(p, lane, heads + 41L * *alignment, 41);
		origin = p->heads[i] / 8;
		*alignment = (*alignment + p->heads[i]) % 8;
		p->lengths[i] = take_code(p, lane, lengths + 48L * (*alignment +
					  (origin == 4 ? 8 : origin == 5 ? 16 : 0)), 48);
		*alignment = (*alignment + p->lengths[i] + 1) % 8;
		p->nr_places += origin == 4;
	}
	for (unsigned int i = 0; i < p->nr_places; i++)
		p->place_symbols[i] = take_code(p, lane_of(i, p->nr_places), places, 151);
}

static unsigned int context_after(u8 literal, bool odd)
{
	if (odd)
		return !literal ? 1 : literal <= 7 || literal >= 249 ? 2 : literal % 8 ? 0 : 3;
	if (literal >= 'a' && literal <= 'z')
		return strchr("aeiou", literal) ? 1 : 2;
	return literal >= 32 && literal <= 64 ? 3 : 0;
}

static void read_literals(struct plain *p)
{
	const struct lcp_literal_codes *codes = &p->dictionary->literals[p->literal_set];
	unsigned int contexts[4] = { 0 };

	for (unsigned int i = 0; i < p->nr_literals; i++) {
		unsigned int lane = lane_of(i, p->nr_literals);

		p->literals[i] = take_code(p, lane, codes->bits[contexts[lane]], 256);
		contexts[lane] = context_after(p->literals[i], p->literal_set % 2);
	}
}

static unsigned int take_in_page(struct plain *p, unsigned int s, unsigned int k)
{
	unsigned int b = s >> k ? (s >> k) - 1 : 0;

	return ((s - (b << k)) << b) + take(p, b);
}

static unsigned int take_place(struct plain *p, unsigned int s)
{
	unsigned int size = p->dictionary->text_size, bits = __builtin_ctz(size);

	if (s < 56)
		return 8 * take_in_page(p, s, 3);
	if (s < 74)
		return 8 * take_in_page(p, s - 56, 1) + 4;
	if (s < 87)
		return take_in_page(p, s - 74, 0);
	if (s < 119)
		return (s - 87) * size / 32 + 8 * take(p, bits - 5 - 3);
	if (s < 135)
		return (s - 119) * size / 16 + 8 * take(p, bits - 4 - 3) + 4;
	return (s - 135) * size / 16 + take(p, bits - 4);
}

static unsigned int take_length(struct plain *p, unsigned int s)
{
	return s < 32 ? s + 1 : s < 40 ? s + 1 + 8 * take(p, 3) : s + 57 + 8 * take(p, 9);
}

/* A place is at @offset + the bytes written. */
struct place {
	bool in_text;
	long offset;
};

struct output {
	u8 page[2 * LCP_PAGE_SIZE + 256];
	long size;
	unsigned int literals, places;
	struct place recent[3];
};

static u8 latest_byte(const struct plain *p, const struct output *out)
{
	long at = out->recent[0].offset + out->size;

	if (!out->recent[0].in_text)
		return out->page[at];
	return at < p->dictionary->text_size ? p->dictionary->text[at] : 0;
}

static void append_literals(struct plain *p, struct output *out, unsigned int count)
{
	for (; count--; out->size++, out->literals++) {
		u8 literal = out->literals < p->nr_literals ? p->literals[out->literals] : 0;

		out->page[out->size] = literal + (p->literal_set % 2 ? latest_byte(p, out) : 0);
	}
}

static bool do_command(struct plain *p, struct output *out, unsigned int number)
{
	unsigned int origin = p->heads[number] / 8, length = take_length(p, p->lengths[number]);
	struct place place;

	append_literals(p, out, p->heads[number] % 8 + (origin == 5 ? length : 0));
	if (origin == 5)
		return out->size <= LCP_PAGE_SIZE;
	if (origin == 4) {
		long value = p->places[out->places];

		place.in_text = p->place_symbols[out->places++] >= 87;
		place.offset = place.in_text ? value + out->size % 8 - out->size : -value - 8;
		if (place.offset + out->size < 0)
			return false;
		out->recent[2] = place;
	}
	for (unsigned int i = origin < 3 ? origin : 3; i > 1; i--) {
		place = out->recent[i - 1];
		out->recent[i - 1] = out->recent[i - 2];
		out->recent[i - 2] = place;
	}
	for (; length--; out->size++)
		out->page[out->size] = origin ? latest_byte(p, out) : 0;
	return out->size <= LCP_PAGE_SIZE;
}

static bool decode_plainly(const struct lcp_dictionary *dictionary, const u8 *object, size_t size,
			   u8 *page)
{
	const struct place zeros = { true, dictionary->text_size };
	struct plain p = { .dictionary = dictionary, .object = object, .end = 8 * size };
	struct output out = { .recent = { zeros, zeros, zeros } };

	if (!read_header(&p))
		return false;
	read_commands(&p);
	read_literals(&p);
	p.bit = p.at[3];
	for (unsigned int i = 0; i < p.nr_places; i++)
		p.places[i] = take_place(&p, p.place_symbols[i]);
	for (unsigned int i = 0; i < p.nr_commands; i++) {
		if (!do_command(&p, &out, i))
			return false;
	}
	for (size_t i = p.stride; p.stride && i < LCP_PAGE_SIZE / 4; i++)
		lcp_put_le(out.page + 4 * i, lcp_get_le(out.page + 4 * i, 4) +
			   lcp_get_le(out.page + 4 * (i - p.stride), 4), 4);
	memcpy(page, out.page, LCP_PAGE_SIZE);
	return !p.failed && out.literals == p.nr_literals && p.at[0] == p.starts[1] &&
	       p.at[1] == p.starts[2] && p.at[2] == p.starts[3];
}

/* The tests */

typedef void make_page_t(u64 *seed, u8 *page);

struct lesson {
	struct lcp_samples samples;
	make_page_t *make;	/* NULL if every sample has gone */
};

static bool read_sample(struct lcp_samples *samples, unsigned int number, u8 *page)
{
	const struct lesson *lesson = (const struct lesson *)samples;
	u64 seed = 1000 + number;

	if (lesson->make)
		lesson->make(&seed, page);
	return lesson->make;
}

/* Exactly so large, and not cleared */
static void *dirty(size_t size)
{
	void *memory = NULL;

	assert_int_equal(posix_memalign(&memory, 64, size), 0);
	return memset(memory, 0xa5, size);
}

static void forget(struct fixture *f)
{
	free((void *)f->coder.dictionary);
	free((void *)f->coder.index);
	f->coder.dictionary = NULL;
	f->coder.index = NULL;
}

static void learn(struct fixture *f, unsigned int text_size, bool thorough, make_page_t *make,
		  unsigned int count)
{
	struct lcp_dictionary_index *index = dirty(lcp_dictionary_index_bytes(text_size, thorough));
	struct lcp_dictionary *dictionary = dirty(lcp_dictionary_bytes(text_size));
	struct lesson lesson = { { count, read_sample }, make };
	void *scratch = dirty(lcp_learning_bytes(text_size));

	lcp_learn(dictionary, index, text_size, thorough, &lesson.samples, scratch);
	free(scratch);
	forget(f);
	f->coder.dictionary = dictionary;
	f->coder.index = index;
}

static int set_up(void **state)
{
	*state = fixture_open(LCP_FORMAT_LCPZ_DENSE);
	return 0;
}

static int tear_down(void **state)
{
	forget(*state);
	return fixture_close(state);
}

/* Returns the object's size. */
static unsigned int round_trip(struct fixture *f)
{
	u8 page[LCP_PAGE_SIZE];

	stored_encode(&f->stored, &f->coder, f->page);
	assert_stored_holds(&f->stored, &f->coder, f->page);
	if (f->stored.desc.encoding == LCP_ENC_LEARNED) {
		assert_true(decode_plainly(f->coder.dictionary, f->stored.object,
					   f->stored.desc.size, page));
		assert_memory_equal(page, f->page, LCP_PAGE_SIZE);
	}
	return f->stored.desc.size;
}

/* Words of a language that only a dictionary can know, each twelve bytes of noise */
static void make_prose(u64 *seed, u8 *page)
{
	for (size_t at = 0; at < LCP_PAGE_SIZE; at += 12) {
		u64 word = 1 + sample_random(seed) % 500;

		sample_noise(&word, page + at, lcp_min(12, LCP_PAGE_SIZE - at));
	}
}

/* Pieces of any length, of zeros, noise, prose or what has gone before */
static void make_patchwork(u64 *seed, u8 *page)
{
	unsigned int longest = 4U << sample_random(seed) % 11;

	make_prose(seed, page);
	for (size_t at = 0, size; at < LCP_PAGE_SIZE; at += size) {
		size_t kind = sample_random(seed) % 5, back = 1 + sample_random(seed) % (at + 1);

		size = lcp_min(1 + sample_random(seed) % longest, LCP_PAGE_SIZE - at);
		if (kind == 0)
			memset(page + at, 0, size);
		else if (kind == 1)
			sample_noise(seed, page + at, lcp_min(size, 100));
		for (size_t i = 0; kind > 2 && back <= at && i < size; i++)
			page[at + i] = page[at + i - back];
	}
}

static void make_any(u64 *seed, u8 *page)
{
	(sample_random(seed) % 2 ? sample_page : make_patchwork)(seed, page);
}

static void pages_come_back_as_specified_with_every_size_of_text(void **state)
{
	struct fixture *f = *state;
	unsigned int learned = 0;

	for (unsigned int size = LCP_LEAST_TEXT; size <= LCP_MOST_TEXT; size *= 2) {
		learn(f, size, size & (LCP_LEAST_TEXT * 0x2a), make_any, 48);
		for (unsigned int i = 0; i < 60; i++) {
			f->coder.thorough = i % 2;
			f->coder.classes = i % 5 ? LCP_CLASSES_FINE : LCP_CLASSES_POW2;
			make_any(&f->seed, f->page);
			round_trip(f);
			learned += f->stored.desc.encoding == LCP_ENC_LEARNED;
		}
	}
	assert_in_range(learned, 120, 360);
}

static void a_damaged_object_is_refused_or_read_as_specified(void **state)
{
	u8 want[LCP_PAGE_SIZE], got[LCP_PAGE_SIZE];
	unsigned int outcomes[2] = { 0 };
	struct fixture *f = *state;

	learn(f, LCP_LEAST_TEXT, false, make_any, 48);
	for (unsigned int i = 0; i < 600; i++) {
		struct lcp_desc *desc = &f->stored.desc;
		size_t bit;
		bool valid;

		make_patchwork(&f->seed, f->page);
		stored_encode(&f->stored, &f->coder, f->page);
		if (desc->encoding != LCP_ENC_LEARNED)
			continue;
		bit = sample_random(&f->seed) % (i % 4 ?
						 8U * desc->size : lcp_min(8 * desc->size, 80));
		f->stored.object[bit / 8] ^= (i % 10 != 1) << bit % 8;
		desc->size -= i % 10 == 1;
		valid = decode_plainly(f->coder.dictionary, f->stored.object, desc->size, want);
		assert_int_equal(lcp_page_decode(&f->coder, desc, f->stored.object, got),
				 valid ? 0 : -EINVAL);
		if (valid)
			assert_memory_equal(got, want, LCP_PAGE_SIZE);
		outcomes[valid]++;
	}
	assert_true(outcomes[false] > 100 && outcomes[true] > 100);
}

static void an_object_needs_a_dictionary(void **state)
{
	struct fixture *f = *state;

	learn(f, LCP_LEAST_TEXT, false, make_prose, 16);
	make_prose(&f->seed, f->page);
	round_trip(f);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_LEARNED);
	forget(f);
	assert_int_equal(lcp_page_decode(&f->coder, &f->stored.desc, f->stored.object, f->page),
			 -EINVAL);
}

static void what_the_samples_share_is_learned(void **state)
{
	struct fixture *f = *state;
	unsigned int alone, quick;

	make_prose(&f->seed, f->page);
	alone = round_trip(f);
	learn(f, 2 * LCP_LEAST_TEXT, true, make_prose, 64);
	quick = round_trip(f);
	assert_in_range(quick, 1, alone / 2);
	f->coder.thorough = true;
	assert_in_range(round_trip(f), 1, quick - 1);
}

static void a_page_unlike_the_samples_loses_nothing(void **state)
{
	struct fixture *f = *state;
	unsigned int alone;

	for (size_t i = 0; i < LCP_PAGE_SIZE; i++)
		f->page[i] = "etaoin shrdlu"[sample_random(&f->seed) % 13];
	alone = round_trip(f);
	learn(f, LCP_LEAST_TEXT, false, make_prose, 64);
	assert_in_range(round_trip(f), 1, alone);
}

static void records_of_any_stride_are_filtered(void **state)
{
	struct fixture *f = *state;

	learn(f, LCP_LEAST_TEXT, false, make_any, 48);
	for (size_t stride = 1; stride <= 64; stride++) {
		u32 steps[64];

		sample_noise(&f->seed, (u8 *)steps, sizeof(steps));
		sample_noise(&f->seed, f->page, 4 * stride);
		for (size_t i = stride; i < LCP_PAGE_SIZE / 4; i++)
			lcp_put_le(f->page + 4 * i,
				   lcp_get_le(f->page + 4 * (i - stride), 4) +
				   steps[i % stride], 4);
		/* The first record, and the steps */
		assert_in_range(round_trip(f), 1, 10 * stride + 48);
	}
}

/* Two bytes from each recent place in turn */
static void a_page_of_the_shortest_matches_fits(void **state)
{
	struct fixture *f = *state;

	learn(f, LCP_LEAST_TEXT, true, make_any, 48);
	f->coder.thorough = true;
	for (unsigned int round = 0; round < 8; round++) {
		sample_noise(&f->seed, f->page, 64);
		for (size_t i = 64; i < LCP_PAGE_SIZE; i++)
			f->page[i] = f->page[i - (i < 128 ? i / 16 % 2 : i / 2 % 2) * round - 23];
		round_trip(f);
	}
}

static void assert_complete(const u8 *bits, unsigned int count, unsigned int longest)
{
	unsigned int sum = 0;

	for (unsigned int i = 0; i < count; i++) {
		assert_in_range(bits[i], 1, longest);
		sum += 1U << (longest - bits[i]);
	}
	assert_int_equal(sum, 1U << longest);
}

static void make_one_byte(u64 *seed __maybe_unused, u8 *page)
{
	memset(page, 'x', LCP_PAGE_SIZE);
}

static void make_noise(u64 *seed, u8 *page)
{
	sample_noise(seed, page, LCP_PAGE_SIZE);
}

static void any_samples_give_complete_codes(void **state)
{
	static make_page_t *const makers[] = { NULL, make_one_byte, make_noise, make_any };
	struct fixture *f = *state;

	for (unsigned int i = 0; i < 3 * ARRAY_SIZE(makers); i++) {
		const struct lcp_dictionary *dictionary;

		learn(f, LCP_LEAST_TEXT, i % 2, makers[i / 3], i % 3 * (i % 3) * 5);
		dictionary = f->coder.dictionary;
		for (unsigned int context = 0; context < LCP_COMMAND_CONTEXTS; context++) {
			struct lcp_alphabet_span span = lcp_command_context(context);

			assert_complete(dictionary->commands->bits + span.first, span.count,
					span.longest);
		}
		for (unsigned int context = 0; context < 2 * LCP_LITERAL_CONTEXTS; context++)
			assert_complete(dictionary->literals[context % 2].bits[context / 2], 256,
					10);
		make_patchwork(&f->seed, f->page);
		round_trip(f);
	}
}

static void an_index_that_is_made_again_is_as_good(void **state)
{
	struct lcp_dictionary_index *index =
		dirty(lcp_dictionary_index_bytes(LCP_LEAST_TEXT, true));
	struct stored_page again = { 0 };
	struct fixture *f = *state;

	learn(f, LCP_LEAST_TEXT, true, make_prose, 16);
	f->coder.thorough = true;
	make_prose(&f->seed, f->page);
	round_trip(f);
	free((void *)f->coder.index);
	lcp_dictionary_index(f->coder.dictionary, index, true);
	f->coder.index = index;
	stored_encode(&again, &f->coder, f->page);
	assert_stored_equal(&again, &f->stored);
	free(again.object);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(pages_come_back_as_specified_with_every_size_of_text),
		TEST(a_damaged_object_is_refused_or_read_as_specified),
		TEST(an_object_needs_a_dictionary),
		TEST(what_the_samples_share_is_learned),
		TEST(a_page_unlike_the_samples_loses_nothing),
		TEST(records_of_any_stride_are_filtered),
		TEST(a_page_of_the_shortest_matches_fits),
		TEST(any_samples_give_complete_codes),
		TEST(an_index_that_is_made_again_is_as_good),
	};

	return cmocka_run_group_tests_name("format learned", tests, NULL, NULL);
}
