/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the fuzzers of module/format share.
 */
#ifndef LCP_TESTS_FUZZ_FORMATS_H
#define LCP_TESTS_FUZZ_FORMATS_H

#include <stdlib.h>

#include "format/bytes.h"
#include "workspace.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static inline void require(bool condition)
{
	if (!condition)
		abort();
}

static inline struct lcp_coder codec_from(u8 choice)
{
	static void *workspace;

	if (!workspace)
		workspace = lcp_workspace_new(LCP_FORMAT_LCPX_ZSTD);
	require(workspace);
	return (struct lcp_coder){
		.format = choice % 32 % LCP_NR_FORMATS,
		.classes = choice >= 192,
		.simd = lcp_simd_best(),
		.same_filled = choice & 32,
		.workspace = workspace,
	};
}

/* With no room to spare, so that ASan sees any step outside */
static inline u8 *exact_copy(const u8 *bytes, size_t size)
{
	u8 *copy = malloc(size ? size : 1);

	require(copy);
	return memcpy(copy, bytes, size);
}

/* Stretches @data, which is not empty, over a page, and makes the copies differ. */
static inline void page_from(const u8 *data, size_t size, u8 drift, u8 *page)
{
	for (size_t i = 0; i < LCP_PAGE_SIZE; i++)
		page[i] = data[i % size] + (i % 8 == drift % 16) * (i / size) * (drift / 16);
}

#endif /* LCP_TESTS_FUZZ_FORMATS_H */
