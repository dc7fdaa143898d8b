// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <lz4.h>
#include <stdlib.h>
#include <zstd.h>

#include "zram.h"

#define ZSTD_LEVEL	3

struct lcp_zram {
	/* Both NULL for LZ4 */
	ZSTD_CCtx *compressor;
	ZSTD_DCtx *decompressor;
};

struct lcp_zram *lcp_zram_new(enum lcp_zram_algorithm algorithm)
{
	struct lcp_zram *zram = calloc(1, sizeof(*zram));

	if (!zram || algorithm == LCP_ZRAM_LZ4)
		return zram;
	zram->compressor = ZSTD_createCCtx();
	zram->decompressor = ZSTD_createDCtx();
	if (zram->compressor && zram->decompressor)
		return zram;
	lcp_zram_free(zram);
	return NULL;
}

void lcp_zram_free(struct lcp_zram *zram)
{
	if (!zram)
		return;
	ZSTD_freeCCtx(zram->compressor);
	ZSTD_freeDCtx(zram->decompressor);
	free(zram);
}

size_t lcp_zram_compress(struct lcp_zram *zram, const void *page, void *object)
{
	size_t size;

	if (!zram->compressor)
		return LZ4_compress_default(page, object, LCP_PAGE_SIZE, LCP_ZRAM_BUFFER);
	size = ZSTD_compressCCtx(zram->compressor, object, (size_t)LCP_ZRAM_BUFFER, page,
				 LCP_PAGE_SIZE, ZSTD_LEVEL);
	return ZSTD_isError(size) ? 0 : size;
}

int lcp_zram_decompress(struct lcp_zram *zram, const void *object, size_t size, void *page)
{
	if (zram->decompressor)
		size = ZSTD_decompressDCtx(zram->decompressor, page, LCP_PAGE_SIZE, object, size);
	else
		size = LZ4_decompress_safe(object, page, (int)size, LCP_PAGE_SIZE);
	return size == LCP_PAGE_SIZE ? 0 : -EINVAL;
}
