/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * LZ4 and zstd on one page: the kernel's in the module, and liblz4 and libzstd
 * in userspace. Versions differ in the bytes they make, but read each other's.
 */
#ifndef LCP_FORMAT_STREAM_LIBRARIES_H
#define LCP_FORMAT_STREAM_LIBRARIES_H

#include "format/types.h"

/* Each is NULL unless the formats that were asked for need it. */
struct lcp_libraries {
	void *lz4;
	void *zstd_compressor;
	void *zstd_decompressor;
	u8 *frame;		/* a zstd stream with its header */
};

/* The formats are as for lcp_workspace_size(). @libraries starts out clear. */
size_t lcp_libraries_size(u32 encodes, u32 decodes);
int lcp_libraries_init(struct lcp_libraries *libraries, void *memory,
		       u32 encodes, u32 decodes);

static inline bool lcp_library_decodes(const struct lcp_libraries *libraries,
				       enum lcp_encoding encoding)
{
	return encoding == LCP_ENC_LZ4 ? libraries->lz4 : libraries->zstd_decompressor;
}

/*
 * @encoding is LCP_ENC_LZ4 or LCP_ENC_ZSTD. Returns the size of the stream, or
 * 0 if it does not fit in @room, which is less than a page.
 */
unsigned int lcp_library_compress(struct lcp_libraries *libraries,
				  enum lcp_encoding encoding, const u8 *page,
				  u8 *stream, unsigned int room);

/* @size is at most a page. */
int lcp_library_decompress(struct lcp_libraries *libraries,
			   enum lcp_encoding encoding, const u8 *stream,
			   unsigned int size, u8 *page);

#endif /* LCP_FORMAT_STREAM_LIBRARIES_H */
