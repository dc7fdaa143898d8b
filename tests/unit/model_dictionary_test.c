// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The model of a device that has learned a dictionary.
 */
#include "model_rig.h"

/* Enough for a dictionary to be learned, and then used */
#define PAGES 1500

static void a_line_can_be_written_to_a_page_that_needs_the_dictionary(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_capture, 1,
		"memory.design=lcpz-dense memory.staging_pages=0 l1.size=0 llc.size=0");
	u8 phrases[256][32], page[LCP_PAGE_SIZE], line[LCP_LINE_SIZE] = { 1 };
	u64 seed = 1, before;

	sample_noise(&seed, *phrases, sizeof(phrases));
	for (u64 number = 0; number < PAGES; number++) {
		for (size_t at = 0; at < sizeof(page); at += sizeof(*phrases))
			memcpy(page + at, phrases[sample_random(&seed) % 256], sizeof(*phrases));
		rig_event(model, LCP_EVENT_STORE, number * LCP_PAGE_SIZE, page, sizeof(page));
	}
	before = rig_count(model, "memory.compressed_bytes");
	rig_event(model, LCP_EVENT_STORE, (PAGES - 1ULL) * LCP_PAGE_SIZE, line, sizeof(line));
	/* Alone, the page is mostly noise. */
	assert_in_range(rig_count(model, "memory.compressed_bytes") - before, 1024, LCP_PAGE_SIZE);
	lcp_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_line_can_be_written_to_a_page_that_needs_the_dictionary),
	};

	return cmocka_run_group_tests_name("model with a dictionary", tests, NULL, NULL);
}
