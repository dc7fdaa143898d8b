// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "libraries.h"

/* zram's default */
#define ZSTD_LEVEL	3

#define FRAME_BYTES	(LCP_PAGE_SIZE + 64)

#ifdef __KERNEL__

#include <linux/lz4.h>
#include <linux/zstd.h>

#define LZ4_MEMORY	LZ4_MEM_COMPRESS

static int compress_lz4(void *memory, const void *page, void *stream, int room)
{
	return LZ4_compress_default(page, stream, LCP_PAGE_SIZE, room, memory);
}

#else

/* Only the "static" interface works in memory that its caller provides. */
#define ZSTD_STATIC_LINKING_ONLY
#include <lz4.h>
#include <zstd.h>

#define LZ4_MEMORY	sizeof(LZ4_stream_t)

static int compress_lz4(void *memory, const void *page, void *stream, int room)
{
	return LZ4_compress_fast_extState(memory, page, stream, LCP_PAGE_SIZE,
					  room, 1);
}

/* The kernel's names for the same calls */
#define zstd_parameters			ZSTD_parameters
#define zstd_get_params(level, size)	ZSTD_getParams(level, size, 0)
#define zstd_cctx_workspace_bound(c)	ZSTD_estimateCCtxSize_usingCParams(*(c))
#define zstd_dctx_workspace_bound	ZSTD_estimateDCtxSize
#define zstd_init_cctx			ZSTD_initStaticCCtx
#define zstd_init_dctx			ZSTD_initStaticDCtx
#define zstd_decompress_dctx		ZSTD_decompressDCtx
#define zstd_is_error			ZSTD_isError

static size_t zstd_compress_cctx(ZSTD_CCtx *context, void *stream, size_t room,
				 const void *page, size_t size,
				 const ZSTD_parameters *parameters)
{
	ZSTD_CCtx_reset(context, ZSTD_reset_session_only);
	ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, ZSTD_LEVEL);
	ZSTD_CCtx_setParameter(context, ZSTD_c_contentSizeFlag,
			       parameters->fParams.contentSizeFlag);
	return ZSTD_compress2(context, stream, room, page, size);
}

#endif /* __KERNEL__ */

static zstd_parameters page_parameters(void)
{
	zstd_parameters parameters = zstd_get_params(ZSTD_LEVEL, LCP_PAGE_SIZE);

	parameters.fParams.contentSizeFlag = 0;
	return parameters;
}

static size_t aligned(size_t size)
{
	return DIV_ROUND_UP(size, 64) * 64;
}

static size_t compressor_size(void)
{
	zstd_parameters parameters = page_parameters();

	return aligned(zstd_cctx_workspace_bound(&parameters.cParams));
}

size_t lcp_libraries_size(u32 encodes, u32 decodes)
{
	size_t size = 0;

	if (lcp_formats_use(decodes) & LCP_USES_LZ4)
		size += aligned(LZ4_MEMORY);
	if (lcp_formats_use(decodes) & LCP_USES_ZSTD)
		size += FRAME_BYTES + aligned(zstd_dctx_workspace_bound());
	if (lcp_formats_use(encodes) & LCP_USES_ZSTD)
		size += compressor_size();
	return size;
}

int lcp_libraries_init(struct lcp_libraries *libraries, void *memory,
		       u32 encodes, u32 decodes)
{
	size_t size = aligned(zstd_dctx_workspace_bound());

	if (lcp_formats_use(decodes) & LCP_USES_LZ4)
		libraries->lz4 = memory;
	if (!(lcp_formats_use(decodes) & LCP_USES_ZSTD))
		return 0;
	libraries->frame = memory + aligned(LZ4_MEMORY);
	memory = libraries->frame + FRAME_BYTES;
	libraries->zstd_decompressor = zstd_init_dctx(memory, size);
	if (lcp_formats_use(encodes) & LCP_USES_ZSTD) {
		libraries->zstd_compressor = zstd_init_cctx(memory + size,
							    compressor_size());
		if (!libraries->zstd_compressor)
			return -EINVAL;
	}
	return libraries->zstd_decompressor ? 0 : -EINVAL;
}

/* The same for every page, so not stored: magic, no options, a 4 KiB window */
static const u8 frame_header[] = { 0x28, 0xb5, 0x2f, 0xfd, 0x00, 0x10 };

unsigned int lcp_library_compress(struct lcp_libraries *libraries,
				  enum lcp_encoding encoding, const u8 *page,
				  u8 *stream, unsigned int room)
{
	zstd_parameters parameters;
	size_t size;

	if (encoding == LCP_ENC_LZ4)
		return compress_lz4(libraries->lz4, page, stream, room);
	if (!libraries->zstd_compressor)
		return 0;
	parameters = page_parameters();
	size = zstd_compress_cctx(libraries->zstd_compressor, libraries->frame,
				  sizeof(frame_header) + room, page, LCP_PAGE_SIZE,
				  &parameters);
	if (zstd_is_error(size) ||
	    memcmp(libraries->frame, frame_header, sizeof(frame_header)) != 0)
		return 0;
	size -= sizeof(frame_header);
	memcpy(stream, libraries->frame + sizeof(frame_header), size);
	return size;
}

int lcp_library_decompress(struct lcp_libraries *libraries,
			   enum lcp_encoding encoding, const u8 *stream,
			   unsigned int size, u8 *page)
{
	size_t made;

	if (encoding == LCP_ENC_LZ4) {
		made = LZ4_decompress_safe((const char *)stream, (char *)page,
					   size, LCP_PAGE_SIZE);
	} else {
		memcpy(libraries->frame, frame_header, sizeof(frame_header));
		memcpy(libraries->frame + sizeof(frame_header), stream, size);
		made = zstd_decompress_dctx(libraries->zstd_decompressor, page,
					    LCP_PAGE_SIZE, libraries->frame,
					    sizeof(frame_header) + size);
	}
	return made == LCP_PAGE_SIZE ? 0 : -EINVAL;
}
