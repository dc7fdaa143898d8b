// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The choice among stored pages, which the driver shares, and its index.
 */
#include "format/lcpz/index.h"
#include "format_pages.h"
#include "page_set.h"

#define PLACES 300

/* Half a page of noise that @family decides, with one byte that @variant does */
static void make_relative(u8 *page, u64 family, unsigned int variant)
{
	memset(page, 0, LCP_PAGE_SIZE);
	sample_noise(&family, page, LCP_PAGE_SIZE / 2);
	page[LCP_PAGE_SIZE / 4] = variant;
}

static int set_up(void **state)
{
	*state = fixture_open(LCP_FORMAT_LCPZ_DENSE);
	return 0;
}

static struct lcp_set_page add(struct lcp_page_set *set, u64 family, unsigned int variant)
{
	struct lcp_set_page added;
	u8 page[LCP_PAGE_SIZE];

	make_relative(page, family, variant);
	assert_int_equal(lcp_page_set_add(set, page, &added), 0);
	return added;
}

static void only_identical_pages_share(void **state)
{
	struct fixture *f = *state;

	for (unsigned int dense = 0; dense < 2; dense++) {
		struct lcp_page_set *set;
		u64 bytes;

		f->coder.format = dense ? LCP_FORMAT_LCPZ_DENSE : LCP_FORMAT_LCPZ;
		set = lcp_page_set_new(&f->coder);
		assert_false(add(set, 1, 0).identical);
		assert_false(add(set, 2, 0).identical);
		assert_false(add(set, 1, 1).identical);
		bytes = lcp_page_set_usage(set).object_bytes;
		assert_int_equal(bytes / 2048, 3);
		assert_true(add(set, 1, 0).identical);
		assert_true(add(set, 1, 1).identical);
		assert_int_equal(lcp_page_set_usage(set).object_bytes, bytes);
		lcp_page_set_free(set);
	}
}

static void pages_outlive_all_that_they_share_with(void **state)
{
	static u8 pages[PLACES][LCP_PAGE_SIZE];
	struct fixture *f = *state;
	struct lcp_page_set *set = lcp_page_set_new(&f->coder);
	unsigned int twins = 0;
	struct lcp_set_page added[PLACES];

	for (unsigned int n = 0; n < 11 * PLACES; n++) {
		unsigned int place = n < PLACES ? n : sample_random(&f->seed) % PLACES;
		u64 family = n / 8 + sample_random(&f->seed) % 16;

		if (n >= 10 * PLACES)
			place = n % PLACES;
		if (n >= PLACES) {
			assert_int_equal(lcp_page_set_read(set, added[place].number, 0,
							   LCP_PAGE_LINES, f->page), 0);
			assert_memory_equal(f->page, pages[place], LCP_PAGE_SIZE);
			lcp_page_set_remove(set, added[place].number);
		}
		if (n >= 10 * PLACES)
			continue;
		sample_page(&family, pages[place]);
		pages[place][sample_random(&f->seed) % 4 * 1000]++;
		assert_int_equal(lcp_page_set_add(set, pages[place], &added[place]), 0);
		twins += added[place].identical;
	}
	assert_in_range(twins, PLACES, 9 * PLACES);
	assert_int_equal(lcp_page_set_usage(set).object_bytes, 0);
	lcp_page_set_free(set);
}

static void an_index_keeps_nearly_every_key_as_it_grows(void **state __maybe_unused)
{
	const u32 count = 50000, capacity = lcp_index_capacity_for(count);
	struct lcp_index *small = calloc(1, lcp_index_bytes(capacity));
	struct lcp_index *large = calloc(1, lcp_index_bytes(2 * capacity));
	u64 seed = 1, found = 0;

	lcp_index_init(small, capacity, count);
	lcp_index_init(large, 2 * capacity, count);
	for (u32 page = 0; page < count; page++)
		lcp_index_add(small, sample_random(&seed), lcp_hint(page, page % 16));
	for (u32 place = 0; place < lcp_index_places(small); place++)
		lcp_index_copy_at(large, small, place);
	seed = 1;
	for (u32 page = 0; page < 2 * count; page++) {
		lcp_hint_t hint = lcp_index_find(large, sample_random(&seed));

		assert_true(!hint || (page < count && hint == lcp_hint(page, page % 16)));
		found += !!hint;
	}
	assert_in_range(found, count * 99 / 100, count);
	free(small);
	free(large);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, fixture_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(only_identical_pages_share),
		TEST(pages_outlive_all_that_they_share_with),
		cmocka_unit_test(an_index_keeps_nearly_every_key_as_it_grows),
	};

	return cmocka_run_group_tests_name("page set", tests, NULL, NULL);
}
