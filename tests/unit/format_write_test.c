// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The four writeback cases and the two overflows, one at a time.
 */
#include "format/bytes.h"
#include "format_pages.h"

#define NO_OVERFLOW	LCP_NR_WRITE_EVENTS
#define TYPE1		LCP_WRITE_OVERFLOW_TYPE1
#define TYPE2		LCP_WRITE_OVERFLOW_TYPE2

/* Under lcp-bdi these take 0, 17 and 25 bytes, and an exception slot. */
enum content { ZEROS, NEAR, FAR, NOISE };

static int set_up(void **state)
{
	*state = fixture_open(LCP_FORMAT_LCP_BDI);
	return 0;
}

static u8 *set_line(struct fixture *f, unsigned int index, enum content content)
{
	u64 base = sample_random(&f->seed), step = content == FAR ? 1000 : 8;
	u8 *line = f->page + index * LCP_LINE_SIZE;

	for (unsigned int i = 0; i < 8; i++)
		lcp_put_le(line + 8 * i, content ? base + i * step : 0, 8);
	if (content == NOISE)
		sample_noise(&f->seed, line, LCP_LINE_SIZE);
	return line;
}

static void store_page(struct fixture *f, enum content content,
		       unsigned int size)
{
	for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
		set_line(f, i, content);
	stored_encode(&f->stored, &f->coder, f->page);
	assert_int_equal(f->stored.desc.size, size);
}

static void write_line(struct fixture *f, unsigned int index,
		       enum content content, enum lcp_write_event event,
		       enum lcp_write_event overflow, unsigned int size)
{
	struct lcp_write_result result =
		stored_write(&f->stored, &f->coder, index, 1,
			     set_line(f, index, content));

	for (unsigned int e = 0; e < LCP_NR_WRITE_EVENTS; e++)
		assert_int_equal(result.events[e], e == event || e == overflow);
	assert_int_equal(f->stored.desc.size, size);
	assert_stored_holds(&f->stored, &f->coder, f->page);
}

static void four_cases(void **state)
{
	struct fixture *f = *state;
	u8 census[LCP_NR_LINE_KINDS];

	store_page(f, NEAR, 1152);
	write_line(f, 3, NEAR, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW, 1152);
	write_line(f, 4, ZEROS, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW, 1152);
	write_line(f, 5, FAR, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE1, 1216);
	write_line(f, 5, NOISE, LCP_WRITE_EXCEPTION_TO_EXCEPTION, NO_OVERFLOW,
		   1216);
	write_line(f, 5, NEAR, LCP_WRITE_EXCEPTION_TO_SLOT, NO_OVERFLOW, 1216);
	write_line(f, 63, NOISE, LCP_WRITE_SLOT_TO_EXCEPTION, NO_OVERFLOW, 1216);

	assert_int_equal(lcp_page_census(&f->stored.desc, f->stored.object,
					 census), 0);
	assert_int_equal(census[LCP_LINE_B8D1], 62);
	assert_int_equal(census[LCP_LINE_ZERO], 1);
	assert_int_equal(census[LCP_LINE_EXCEPTION], 1);
}

static void old_data_does_not_linger(void **state)
{
	struct fixture *f = *state;

	store_page(f, NEAR, 1152);
	write_line(f, 0, NOISE, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE1, 1216);
	memset(f->page, 0, LCP_PAGE_SIZE);
	stored_write(&f->stored, &f->coder, 0, LCP_PAGE_LINES, f->page);
	assert_memory_equal(f->stored.object, f->page, 1216);
}

static void fine_classes_grow_until_a_page(void **state)
{
	struct fixture *f = *state;
	unsigned int i;

	store_page(f, NEAR, 1152);
	for (i = 0; i < 45; i++)
		write_line(f, i, FAR, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE1,
			   1216 + 64 * i);
	write_line(f, i, FAR, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE2, 1664);
	assert_int_equal(f->stored.desc.slot_size, 25);
}

static void pow2_slack_holds_exceptions(void **state)
{
	struct fixture *f = *state;
	unsigned int i;

	f->coder.classes = LCP_CLASSES_POW2;
	store_page(f, NEAR, 2048);
	for (i = 0; i < 14; i++)
		write_line(f, i, NOISE, LCP_WRITE_SLOT_TO_EXCEPTION, NO_OVERFLOW,
			   2048);
	write_line(f, i, NOISE, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE2, 4096);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_RAW);
}

static void a_zero_page_moves(void **state)
{
	struct fixture *f = *state;

	store_page(f, ZEROS, 0);
	write_line(f, 9, ZEROS, LCP_WRITE_SLOT_TO_SLOT, NO_OVERFLOW, 0);
	write_line(f, 9, NEAR, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE1, 128);

	f->coder.classes = LCP_CLASSES_POW2;
	store_page(f, ZEROS, 0);
	for (unsigned int i = 0; i < 8; i++)
		write_line(f, i, NEAR, LCP_WRITE_SLOT_TO_EXCEPTION,
			   i % 7 ? NO_OVERFLOW : TYPE1, i < 7 ? 512 : 1024);
}

static void a_same_filled_page_is_recompressed(void **state)
{
	struct fixture *f = *state;

	memset(f->page, 7, LCP_PAGE_SIZE);
	stored_encode(&f->stored, &f->coder, f->page);
	assert_int_equal(f->stored.desc.encoding, LCP_ENC_FILL);
	assert_false(stored_write(&f->stored, &f->coder, 1, 5, f->page).moved);
	write_line(f, 1, ZEROS, LCP_WRITE_SLOT_TO_EXCEPTION, TYPE2, 576);
}

static void a_raw_page_stays_raw(void **state)
{
	struct fixture *f = *state;

	store_page(f, NOISE, 4096);
	for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
		write_line(f, i, ZEROS, LCP_WRITE_EXCEPTION_TO_EXCEPTION,
			   NO_OVERFLOW, 4096);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, fixture_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(four_cases),
		TEST(old_data_does_not_linger),
		TEST(fine_classes_grow_until_a_page),
		TEST(pow2_slack_holds_exceptions),
		TEST(a_zero_page_moves),
		TEST(a_same_filled_page_is_recompressed),
		TEST(a_raw_page_stays_raw),
	};

	return run_on_every_path("format writes", tests);
}
