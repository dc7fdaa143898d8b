// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The table of formats: its names are public, and its columns must agree.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <cmocka.h>

#include "format/formats.h"

static int find(const char *name)
{
	return lcp_format_find(name, strlen(name));
}

static void names_and_zrams_algorithms_are_found(void **state __maybe_unused)
{
	static const char *const quick[] = { "lz4", "lz4hc", "LZO", "lzo-rle", "842" };

	for (int format = 0; format < LCP_NR_FORMATS; format++)
		assert_int_equal(find(lcp_format_name(format)), format);
	for (size_t i = 0; i < ARRAY_SIZE(quick); i++)
		assert_int_equal(find(quick[i]), LCP_FORMAT_LCPZ);
	assert_int_equal(find("Zstd"), LCP_FORMAT_LCPZ_DENSE);
	assert_int_equal(find("deflate"), LCP_FORMAT_LCPZ_DENSE);
	assert_int_equal(lcp_format_find("lcpz-dense", 4), LCP_FORMAT_LCPZ);
	assert_int_equal(find("lcpz-"), -EINVAL);
	assert_int_equal(find("lz"), -EINVAL);
	assert_int_equal(find(""), -EINVAL);
}

static void cold_pages_move_once_and_to_a_denser_format(void **state __maybe_unused)
{
	for (unsigned int format = 0; format < LCP_NR_FORMATS; format++) {
		const struct lcp_format_facts *facts = &lcp_formats[format];

		assert_int_equal(lcp_formats[facts->cold].cold, facts->cold);
		if (facts->cold != format)
			assert_true(lcp_formats[facts->cold].density > facts->density);
	}
}

static void a_family_uses_its_own_coders(void **state __maybe_unused)
{
	for (int format = 0; format < LCP_NR_FORMATS; format++) {
		unsigned int uses = lcp_formats_use(LCP_FORMAT_BIT(format));

		assert_int_equal(lcp_format_is_thesis(format), !uses);
		assert_int_equal(lcp_format_is_lcpz(format), !!(uses & LCP_USES_PAGE_LZ));
	}
}

static void formats_with_one_peer_are_alike(void **state __maybe_unused)
{
	assert_true(lcp_formats_alike(find("lz4"), LCP_FORMAT_LCPX_LZ4));
	assert_true(lcp_formats_alike(LCP_FORMAT_LCPX_ZSTD, find("zstd")));
	assert_true(lcp_formats_alike(LCP_FORMAT_LCPX, LCP_FORMAT_LCPX));
	assert_false(lcp_formats_alike(LCP_FORMAT_LCPZ, LCP_FORMAT_LCPZ_DENSE));
	assert_false(lcp_formats_alike(LCP_FORMAT_LCP, LCP_FORMAT_LCPX));
	assert_false(lcp_formats_alike(LCP_FORMAT_LCP, LCP_NR_FORMATS));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_and_zrams_algorithms_are_found),
		cmocka_unit_test(cold_pages_move_once_and_to_a_denser_format),
		cmocka_unit_test(a_family_uses_its_own_coders),
		cmocka_unit_test(formats_with_one_peer_are_alike),
	};

	return cmocka_run_group_tests_name("table of formats", tests, NULL, NULL);
}
