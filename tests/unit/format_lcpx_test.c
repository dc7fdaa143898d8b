// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What is particular to the lcpx formats: which encoding a page gets, line
 * writes, filters and workspaces.
 */
#include "format/stream/stride.h"
#include "format_pages.h"

#define NO_OVERFLOW	LCP_NR_WRITE_EVENTS

static int set_up(void **state)
{
	*state = fixture_open(LCP_FORMAT_LCPX_ZSTD);
	return 0;
}

/* 16-byte-aligned pointers into four 64 KiB regions, in turn: 12 bits each */
static void make_pointers(struct fixture *f, unsigned int first, unsigned int count)
{
	for (unsigned int i = 8 * first; i < 8 * (first + count); i++) {
		u64 offset = i < 8 ? i / 4 * 0xfff : sample_random(&f->seed) % 0x1000;

		lcp_put_le(f->page + 8 * i,
			   0x7f0000000000 + ((u64)(i % 4) << 32) + 16 * offset, 8);
	}
}

/* Twelve letters at random: a nibble each */
static void make_letters(struct fixture *f, unsigned int first, unsigned int count)
{
	for (unsigned int i = 0; i < count * LCP_LINE_SIZE; i++)
		f->page[first * LCP_LINE_SIZE + i] = 'a' + sample_random(&f->seed) % 12;
}

/* Numbers of ten bits, four bytes apart */
static void make_int32(struct fixture *f, unsigned int first, unsigned int count)
{
	for (unsigned int i = 16 * first; i < 16 * (first + count); i++)
		lcp_put_le(f->page + 4 * i,
			   i < 4 ? i / 2 * 1023 : sample_random(&f->seed) % 1024, 4);
}

static void make_noise(struct fixture *f, unsigned int first, unsigned int count)
{
	sample_noise(&f->seed, f->page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
}

static void make_zeros(struct fixture *f, unsigned int first, unsigned int count)
{
	memset(f->page + first * LCP_LINE_SIZE, 0, count * LCP_LINE_SIZE);
}

static void make_repeats(struct fixture *f, unsigned int period)
{
	make_noise(f, 0, LCP_PAGE_LINES);
	for (unsigned int i = period; i < LCP_PAGE_SIZE; i++)
		f->page[i] = f->page[i - period];
}

static unsigned int store(struct fixture *f, enum lcp_format format,
			  enum lcp_encoding encoding)
{
	f->coder.format = format;
	stored_encode(&f->stored, &f->coder, f->page);
	assert_string_equal(lcp_encoding_name(f->stored.desc.encoding),
			    lcp_encoding_name(encoding));
	assert_stored_holds(&f->stored, &f->coder, f->page);
	return f->stored.desc.size;
}

static void pointers_share_bases_and_a_shape(void **state)
{
	struct fixture *f = *state;

	/* Entries, a header, four bases, a shape, and 12 bytes a line: 876 */
	make_pointers(f, 0, LCP_PAGE_LINES);
	assert_int_equal(store(f, LCP_FORMAT_LCPX, LCP_ENC_BASES), 880);
	assert_int_equal(store(f, LCP_FORMAT_LCPX_LZ4, LCP_ENC_BASES), 880);
	assert_int_equal(store(f, LCP_FORMAT_LCPX_ZSTD, LCP_ENC_BASES), 880);
	f->coder.classes = LCP_CLASSES_POW2;
	assert_int_equal(store(f, LCP_FORMAT_LCPX, LCP_ENC_BASES), 1024);
}

static void small_int32_take_only_their_bits(void **state)
{
	struct fixture *f = *state;

	/* Entries, a header, a base, and 20 bytes a line make 1,356. */
	make_int32(f, 0, LCP_PAGE_LINES);
	assert_in_range(store(f, LCP_FORMAT_LCPX, LCP_ENC_BASES32), 1356, 1420);
}

static void text_takes_nibbles(void **state)
{
	struct fixture *f = *state;

	/* Entries, the table, and 32 bytes a line: 2,157 */
	make_letters(f, 0, LCP_PAGE_LINES);
	assert_int_equal(store(f, LCP_FORMAT_LCPX, LCP_ENC_NIBBLES), 2160);
	assert_int_equal(store(f, LCP_FORMAT_LCPX_LZ4, LCP_ENC_NIBBLES), 2160);
	assert_in_range(store(f, LCP_FORMAT_LCPX_ZSTD, LCP_ENC_ZSTD), 1836, 2159);
	f->coder.classes = LCP_CLASSES_POW2;
	store(f, LCP_FORMAT_LCPX, LCP_ENC_RAW);
}

static void noise_is_raw_unless_it_repeats(void **state)
{
	struct fixture *f = *state;

	make_noise(f, 0, LCP_PAGE_LINES);
	for (unsigned int format = LCP_FORMAT_LCPX; format < LCP_NR_FORMATS; format++)
		store(f, format, LCP_ENC_RAW);
	make_repeats(f, 2001);
	store(f, LCP_FORMAT_LCPX, LCP_ENC_RAW);
	assert_in_range(store(f, LCP_FORMAT_LCPX_LZ4, LCP_ENC_LZ4), 2001, 2100);
	f->coder.format = LCP_FORMAT_LCPX_ZSTD;
	stored_encode(&f->stored, &f->coder, f->page);
	assert_in_range(f->stored.desc.size, 2001, 2100);
}

/* Bases see no order in words, so a predictor must not trust them here. */
static void repeated_pointers_go_to_a_stream(void **state)
{
	struct fixture *f = *state;

	for (unsigned int period = 33; period < 80; period += 5) {
		make_pointers(f, 0, LCP_PAGE_LINES);
		for (unsigned int i = 8 * period; i < LCP_PAGE_SIZE; i++)
			f->page[i] = f->page[i - 8 * period];
		store(f, LCP_FORMAT_LCPX_LZ4, LCP_ENC_LZ4);
		store(f, LCP_FORMAT_LCPX_ZSTD, LCP_ENC_ZSTD);
	}
}

static void even_steps_are_filtered_at_any_stride(void **state)
{
	struct fixture *f = *state;

	for (unsigned int stride = 1; stride <= LCP_MAX_STRIDE; stride++) {
		for (unsigned int i = 0; i < LCP_PAGE_WORDS; i++)
			lcp_put_le(f->page + 8 * i,
				   ((u64)(i % stride + 1) << 40) + i / stride * 48, 8);
		assert_in_range(store(f, LCP_FORMAT_LCPX_LZ4, LCP_ENC_LZ4), 1, 64 + 8 * stride);
		assert_in_range(store(f, LCP_FORMAT_LCPX_ZSTD, LCP_ENC_ZSTD), 1, 64 + 8 * stride);
	}
}

static void every_filter_is_undone(void **state)
{
	u8 filtered[LCP_PAGE_SIZE], back[LCP_PAGE_SIZE];
	struct fixture *f = *state;
	unsigned int valid = 0;

	for (unsigned int filter = 1; filter < 256; filter++) {
		if (!lcp_filter_is_valid(filter))
			continue;
		valid++;
		make_noise(f, 0, LCP_PAGE_LINES);
		lcp_filter_apply(filter, f->page, filtered);
		lcp_filter_undo(filter, filtered, back);
		assert_memory_equal(back, f->page, LCP_PAGE_SIZE);
	}
	assert_int_equal(valid, 2 * LCP_MAX_STRIDE);
}

static void write_line(struct fixture *f, unsigned int index,
		       void (*make)(struct fixture *, unsigned int, unsigned int),
		       enum lcp_write_event event, enum lcp_write_event overflow)
{
	struct lcp_write_result result;

	make(f, index, 1);
	result = stored_write(&f->stored, &f->coder, index, 1,
			      f->page + index * LCP_LINE_SIZE);
	for (unsigned int e = 0; e < LCP_NR_WRITE_EVENTS; e++)
		assert_int_equal(result.events[e], e == event || e == overflow);
	assert_stored_holds(&f->stored, &f->coder, f->page);
}

static void check_four_cases(struct fixture *f, enum lcp_encoding encoding,
			     enum lcp_line_kind kind,
			     void (*make)(struct fixture *, unsigned int, unsigned int))
{
	u8 census[LCP_NR_LINE_KINDS];
	unsigned int size;

	make(f, 0, LCP_PAGE_LINES);
	size = store(f, LCP_FORMAT_LCPX, encoding);
	write_line(f, 3, make, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW);
	write_line(f, 4, make_zeros, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW);
	write_line(f, 40, make_noise, LCP_WRITE_SLOT_TO_EXCEPTION, LCP_WRITE_OVERFLOW_TYPE1);
	write_line(f, 5, make_noise, LCP_WRITE_SLOT_TO_EXCEPTION, LCP_WRITE_OVERFLOW_TYPE1);
	write_line(f, 5, make_noise, LCP_WRITE_EXCEPTION_TO_EXCEPTION, NO_OVERFLOW);
	write_line(f, 5, make, LCP_WRITE_EXCEPTION_TO_SLOT, NO_OVERFLOW);
	write_line(f, 63, make_noise, LCP_WRITE_SLOT_TO_EXCEPTION, NO_OVERFLOW);
	assert_int_equal(f->stored.desc.size, size + 2 * LCP_LINE_SIZE);

	assert_int_equal(lcp_page_census(&f->stored.desc, f->stored.object, census), 0);
	assert_int_equal(census[kind], 61);
	assert_int_equal(census[LCP_LINE_ZERO], 1);
	assert_int_equal(census[LCP_LINE_EXCEPTION], 2);
}

static void line_writes_take_the_four_cases(void **state)
{
	check_four_cases(*state, LCP_ENC_BASES, LCP_LINE_BASES, make_pointers);
	check_four_cases(*state, LCP_ENC_BASES32, LCP_LINE_BASES, make_int32);
	check_four_cases(*state, LCP_ENC_NIBBLES, LCP_LINE_NIBBLES, make_letters);
}

static void overwritten_lines_leave_zeros(void **state)
{
	struct fixture *f = *state;
	struct lcp_line_place place;

	make_letters(f, 0, LCP_PAGE_LINES);
	store(f, LCP_FORMAT_LCPX, LCP_ENC_NIBBLES);
	write_line(f, 7, make_noise, LCP_WRITE_SLOT_TO_EXCEPTION, LCP_WRITE_OVERFLOW_TYPE1);
	make_zeros(f, 0, LCP_PAGE_LINES);
	stored_write(&f->stored, &f->coder, 0, LCP_PAGE_LINES, f->page);
	assert_int_equal(lcp_page_locate(&f->stored.desc, f->stored.object, 0, &place), 0);
	assert_memory_equal(f->stored.object + place.metadata_size, f->page,
			    f->stored.desc.size - place.metadata_size);
}

static void a_line_written_back_stays_where_it_is(void **state)
{
	struct fixture *f = *state;

	f->coder.format = LCP_FORMAT_LCPX;
	for (unsigned int n = 0; n < 200; n++) {
		sample_page(&f->seed, f->page);
		stored_encode(&f->stored, &f->coder, f->page);
		assert_false(stored_write(&f->stored, &f->coder, 0, LCP_PAGE_LINES,
					  f->page).moved);
		assert_stored_holds(&f->stored, &f->coder, f->page);
	}
}

static void a_written_stream_becomes_lines(void **state)
{
	struct fixture *f = *state;

	make_letters(f, 0, LCP_PAGE_LINES);
	store(f, LCP_FORMAT_LCPX_ZSTD, LCP_ENC_ZSTD);
	write_line(f, 1, make_letters, LCP_WRITE_SLOT_TO_EXCEPTION, LCP_WRITE_OVERFLOW_TYPE2);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_NIBBLES);
	write_line(f, 2, make_letters, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW);
}

static void any_codec_reads_and_writes_any_encoding(void **state)
{
	struct lcp_coder other = coder_open(LCP_FORMAT_LCP_BDI, LCP_CLASSES_FINE);
	struct fixture *f = *state;
	unsigned int seen = 0;

	for (unsigned int n = 0; n < 300; n++) {
		f->coder.format = n % LCP_NR_FORMATS;
		sample_page(&f->seed, f->page);
		stored_encode(&f->stored, &f->coder, f->page);
		seen |= 1U << f->stored.desc.encoding;
		assert_stored_holds(&f->stored, &other, f->page);
		make_noise(f, 8, 8);
		stored_write(&f->stored, &other, 8, 8, f->page + 8 * LCP_LINE_SIZE);
		assert_stored_holds(&f->stored, &other, f->page);
	}
	assert_int_equal(seen >> LCP_ENC_RAW, (1U << (LCP_ENC_BASED - LCP_ENC_RAW)) - 1);
	free(other.workspace);
}

static void earlier_pages_do_not_change_an_object(void **state)
{
	struct stored_page again = { 0 };
	struct fixture *f = *state;

	for (unsigned int n = 0; n < 150; n++) {
		struct lcp_coder fresh = coder_open(LCP_FORMAT_LCPX + n % 5,
						    LCP_CLASSES_FINE);

		f->coder.format = fresh.format;
		sample_page(&f->seed, f->page);
		stored_encode(&f->stored, &f->coder, f->page);
		stored_encode(&again, &fresh, f->page);
		assert_stored_equal(&again, &f->stored);
		free(fresh.workspace);
	}
	free(again.object);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, fixture_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(pointers_share_bases_and_a_shape),
		TEST(small_int32_take_only_their_bits),
		TEST(text_takes_nibbles),
		TEST(noise_is_raw_unless_it_repeats),
		TEST(repeated_pointers_go_to_a_stream),
		TEST(even_steps_are_filtered_at_any_stride),
		TEST(every_filter_is_undone),
		TEST(line_writes_take_the_four_cases),
		TEST(overwritten_lines_leave_zeros),
		TEST(a_line_written_back_stays_where_it_is),
		TEST(a_written_stream_becomes_lines),
		TEST(any_codec_reads_and_writes_any_encoding),
		TEST(earlier_pages_do_not_change_an_object),
	};

	return run_on_every_path("lcpx", tests);
}
