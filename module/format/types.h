/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The words that the codecs, their entry points in page.h, and all callers share.
 */
#ifndef LCP_FORMAT_TYPES_H
#define LCP_FORMAT_TYPES_H

#include "formats.h"

enum lcp_size_classes {
	LCP_CLASSES_FINE,
	LCP_CLASSES_POW2,
	LCP_NR_SIZE_CLASSES
};

/* Every path gives the same bytes. */
enum lcp_simd {
	LCP_SIMD_SCALAR,
	LCP_SIMD_AVX2,
	LCP_SIMD_AVX512,
	LCP_NR_SIMD
};

/* Must fit four bits of the driver's table. */
enum lcp_encoding {
	LCP_ENC_ZERO,		/* no object */
	LCP_ENC_FILL,		/* no object: desc.fill, repeated */
	LCP_ENC_RAW,
	LCP_ENC_LCP,
	LCP_ENC_BASES,
	LCP_ENC_NIBBLES,
	LCP_ENC_LZ4,		/* decodes only as a whole */
	LCP_ENC_ZSTD,		/* likewise */
	LCP_ENC_BASES32,
	LCP_ENC_LZ,		/* these three decode only as a whole, too */
	LCP_ENC_HUFFMAN,
	LCP_ENC_BASED,		/* and this only with its base: see lcpz/based.h */
	LCP_ENC_LEARNED,	/* only with its dictionary: see learned/dictionary.h */
	LCP_NR_ENCODINGS
};

/* The thesis's page table entry extension. All zeros is a zero page. */
struct lcp_desc {
	u64 fill;		/* LCP_ENC_FILL only */
	u16 size;		/* the size class, at most LCP_PAGE_SIZE */
	u8 encoding;
	u8 slot_size;		/* LCP_ENC_LCP only */
};

struct lcp_dictionary;
struct lcp_dictionary_index;

/*
 * What one user codes pages with: a format, a path, and memory to work in.
 * In the kernel, the caller brackets any call whose @simd is not scalar with
 * kernel_fpu_begin() and kernel_fpu_end().
 */
struct lcp_coder {
	enum lcp_format format;
	enum lcp_size_classes classes;
	enum lcp_simd simd;
	bool same_filled;	/* use LCP_ENC_FILL */
	bool thorough;		/* lcpz-dense with a dictionary takes many times as long */
	void *workspace;	/* one user at a time */
	/* NULL, or for lcpz-dense to use if that is smallest. Decoding needs no index. */
	const struct lcp_dictionary *dictionary;
	const struct lcp_dictionary_index *index;
};

/*
 * The four writeback cases come first, in the thesis's order. Every line
 * written counts as one of them, and an overflow counts on top of that.
 */
enum lcp_write_event {
	LCP_WRITE_SLOT_TO_SLOT,
	LCP_WRITE_EXCEPTION_TO_EXCEPTION,
	LCP_WRITE_EXCEPTION_TO_SLOT,
	LCP_WRITE_SLOT_TO_EXCEPTION,
	LCP_WRITE_OVERFLOW_TYPE1,
	LCP_WRITE_OVERFLOW_TYPE2,
	LCP_NR_WRITE_EVENTS
};

struct lcp_write_result {
	bool moved;		/* the page is now @desc and the spill buffer */
	struct lcp_desc desc;
	u16 events[LCP_NR_WRITE_EVENTS];
};

enum lcp_line_kind {
	LCP_LINE_ZERO,
	LCP_LINE_REPEAT,
	LCP_LINE_B8D1,
	LCP_LINE_B4D1,
	LCP_LINE_B8D2,
	LCP_LINE_B2D1,
	LCP_LINE_B4D2,
	LCP_LINE_B8D4,
	LCP_LINE_FPC,
	LCP_LINE_EXCEPTION,
	LCP_LINE_BASES,
	LCP_LINE_NIBBLES,
	LCP_NR_LINE_KINDS
};

enum lcp_line_home {
	LCP_HOME_NONE,		/* no bytes of its own to fetch */
	LCP_HOME_SLOT,
	LCP_HOME_EXCEPTION,
	LCP_HOME_RAW,		/* at its own offset in a raw page */
	LCP_HOME_STREAM,	/* in a stream that decodes only as a whole */
};

/* Byte ranges of an object: a line's own, and what is needed to decode it. */
struct lcp_line_place {
	enum lcp_line_home home;
	u16 offset;
	u16 size;
	u16 metadata_offset;
	u16 metadata_size;
};

/* Each returns NULL past the end of its enum. */
const char *lcp_size_classes_name(unsigned int classes);
const char *lcp_simd_name(unsigned int simd);
const char *lcp_encoding_name(unsigned int encoding);
const char *lcp_write_event_name(unsigned int event);
const char *lcp_line_kind_name(unsigned int kind);

#endif /* LCP_FORMAT_TYPES_H */
