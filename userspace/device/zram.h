/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * LZ4 and zstd, a page at a time and at their default levels, as zram runs them.
 */
#ifndef LCP_DEVICE_ZRAM_H
#define LCP_DEVICE_ZRAM_H

#include "format/port.h"

/* They can make a page larger before they give up. */
#define LCP_ZRAM_BUFFER	(2 * LCP_PAGE_SIZE)

enum lcp_zram_algorithm {
	LCP_ZRAM_LZ4,
	LCP_ZRAM_ZSTD,
};

struct lcp_zram;

/* NULL if out of memory */
struct lcp_zram *lcp_zram_new(enum lcp_zram_algorithm algorithm);
void lcp_zram_free(struct lcp_zram *zram);

/* @object has room for LCP_ZRAM_BUFFER bytes. Returns how many are used, or 0 on failure. */
size_t lcp_zram_compress(struct lcp_zram *zram, const void *page, void *object);
/* Gives -EINVAL unless @object is a whole page. */
int lcp_zram_decompress(struct lcp_zram *zram, const void *object, size_t size, void *page);

#endif /* LCP_DEVICE_ZRAM_H */
