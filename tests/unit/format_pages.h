/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the tests of module/format share: seeded data and stored pages.
 */
#ifndef LCP_TESTS_FORMAT_PAGES_H
#define LCP_TESTS_FORMAT_PAGES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "format/page.h"

/* The object is allocated to size, so that ASan sees any step outside it. */
struct stored_page {
	struct lcp_desc desc;
	u8 *object;
};

/* One page of one format, as the state of a test */
struct fixture {
	struct lcp_coder coder;
	struct stored_page stored;
	u8 page[LCP_PAGE_SIZE];
	u64 seed;
};

u64 sample_random(u64 *seed);
void sample_noise(u64 *seed, u8 *bytes, size_t size);

/* Lines at and just past the limits of each BDI and FPC pattern */
void sample_line(u64 *seed, u8 *line);

/* Pages of such lines, heaps, records, series, text and noise */
void sample_page(u64 *seed, u8 *page);

/* Scalar, but for the tests that run_on_paths() runs */
extern enum lcp_simd path_under_test;

/*
 * Runs a group of tests on each path from @first on, and returns how many failed.
 * A path that this processor lacks gives one skipped result, such as "avx2_path".
 */
int run_on_paths(enum lcp_simd first, const char *group, const struct CMUnitTest *tests,
		 size_t count);
#define run_on_every_path(group, tests) \
	run_on_paths(LCP_SIMD_SCALAR, group, tests, ARRAY_SIZE(tests))

/* With the path under test and a fresh workspace, which the caller frees */
struct lcp_coder coder_open(enum lcp_format format,
			    enum lcp_size_classes classes);

struct fixture *fixture_open(enum lcp_format format);
int fixture_close(void **state);

void stored_set(struct stored_page *stored, const struct lcp_desc *desc,
		const u8 *object);
void stored_encode(struct stored_page *stored, const struct lcp_coder *coder,
		   const u8 *page);
struct lcp_write_result stored_write(struct stored_page *stored,
				     const struct lcp_coder *coder,
				     unsigned int first, unsigned int count,
				     const u8 *lines);
void assert_stored_equal(const struct stored_page *a,
			 const struct stored_page *b);
void assert_stored_holds(const struct stored_page *stored,
			 const struct lcp_coder *coder, const u8 *page);

#endif /* LCP_TESTS_FORMAT_PAGES_H */
