// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * store/pool.c as it is built for Linux 6.15 to 6.19 with pages of 16 KiB, of which no
 * kernel is at hand. Its zsmalloc here has one object, which spans two pages. ASan sees a
 * copy that is too small, and a memcpy() that overlaps.
 */
#include "format_pages.h"
#include "store/kernel.h"

#undef PAGE_SHIFT
#define PAGE_SHIFT	14
#undef LCP_HAVE_ZS_READ_LENGTH
#define LCP_HAVE_ZS_MALLOC_NODE

#define HANDLE_BYTES	8
/* Of a raw page's size class */
#define CLASS_BYTES	4192

static u8 stored[CLASS_BYTES];
static int asked_node;

#define zs_malloc(pool, size, gfp, node)	(asked_node = (node), 1UL)
#define zs_obj_write(pool, handle, from, size)	memcpy(stored + HANDLE_BYTES, from, size)
#define zs_obj_read_begin(pool, handle, copy)	((u8 *)memcpy(copy, stored, CLASS_BYTES) + HANDLE_BYTES)
#define zs_obj_read_end(pool, handle, object)	((void)0)

#pragma GCC diagnostic ignored "-Wunused-parameter"
#include "store/pool.c" /* NOLINT(bugprone-suspicious-include) */

static void a_raw_page_is_read_and_edited_through_the_copy(void **state __maybe_unused)
{
	struct lcp_place place = { .node = 3 };
	u8 page[LCP_PAGE_SIZE], *object;
	struct lcp_machine machine = {};
	struct lcp_pool pool = {};
	u64 seed = 1, handle = 0;

	lcp_machine = &machine;
	sample_noise(&seed, page, sizeof(page));
	assert_int_equal(lcp_pool_init(&pool, "test"), 0);
	assert_int_equal(lcp_pool_alloc(&pool, sizeof(page), GFP_NOIO, place, &handle), 0);
	assert_int_equal(asked_node, 3);
	lcp_pool_write(&pool, handle, page, sizeof(page));

	preempt_disable();
	object = lcp_pool_edit_begin(&pool, handle, sizeof(page));
	object[100] = ++page[100];
	lcp_pool_edit_end(&pool, handle, sizeof(page), object);
	assert_memory_equal(lcp_pool_read_begin(&pool, handle, sizeof(page)), page, sizeof(page));
	preempt_enable();
	lcp_pool_destroy(&pool);
	lcp_machine = NULL;
}

int main(void)
{
	const struct CMUnitTest cases[] = {
		cmocka_unit_test(a_raw_page_is_read_and_edited_through_the_copy),
	};

	return cmocka_run_group_tests_name("pool", cases, NULL, NULL);
}
