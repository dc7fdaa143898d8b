// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The self-check passes on every path, and notices a wrong byte in the work of
 * each vector coder. The linker's --wrap puts this file between the check and
 * the coders: see tests/format/build.mk.
 */
#include "format_pages.h"

void __real_lcp_page_encode(const struct lcp_coder *coder, const void *page,
			    struct lcp_desc *desc, void *object);
void __wrap_lcp_page_encode(const struct lcp_coder *coder, const void *page,
			    struct lcp_desc *desc, void *object);
int __real_lcp_page_decode(const struct lcp_coder *coder, const struct lcp_desc *desc,
			   const void *object, void *page);
int __wrap_lcp_page_decode(const struct lcp_coder *coder, const struct lcp_desc *desc,
			   const void *object, void *page);

/* LCP_NR_ENCODINGS for none */
static unsigned int bad_encoder = LCP_NR_ENCODINGS, bad_decoder = LCP_NR_ENCODINGS;

void __wrap_lcp_page_encode(const struct lcp_coder *coder, const void *page,
			    struct lcp_desc *desc, void *object)
{
	__real_lcp_page_encode(coder, page, desc, object);
	if (coder->simd && desc->encoding == bad_encoder)
		((u8 *)object)[desc->size - 1] ^= 1;
}

int __wrap_lcp_page_decode(const struct lcp_coder *coder, const struct lcp_desc *desc,
			   const void *object, void *page)
{
	int err = __real_lcp_page_decode(coder, desc, object, page);

	if (coder->simd && desc->encoding == bad_decoder)
		((u8 *)page)[LCP_PAGE_SIZE - 1] ^= 1;
	return err;
}

static int check(void)
{
	struct lcp_coder coder = coder_open(LCP_FORMAT_LCP, LCP_CLASSES_POW2);
	u8 scratch[LCP_SELFCHECK_SCRATCH];
	int err;

	err = lcp_simd_selfcheck(&coder, scratch);
	free(coder.workspace);
	return err;
}

static void the_right_bytes_pass(void **state __maybe_unused)
{
	assert_int_equal(check(), 0);
}

static void a_wrong_byte_fails(void **state __maybe_unused)
{
	static const u8 encodings[] = {
		LCP_ENC_LCP, LCP_ENC_BASES, LCP_ENC_BASES32, LCP_ENC_NIBBLES, LCP_ENC_LZ4
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(encodings); i++) {
		bad_encoder = encodings[i];
		assert_int_equal(check(), -EILSEQ);
		bad_encoder = LCP_NR_ENCODINGS;
		bad_decoder = encodings[i];
		assert_int_equal(check(), -EILSEQ);
		bad_decoder = LCP_NR_ENCODINGS;
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_right_bytes_pass),
	};
	const struct CMUnitTest faults[] = {
		cmocka_unit_test(a_wrong_byte_fails),
	};

	return run_on_every_path("self-check", tests) +
	       run_on_paths(LCP_SIMD_AVX2, "faults", faults, ARRAY_SIZE(faults));
}
