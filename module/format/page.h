/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Compressed pages, as the driver and the model both use them.
 *
 * A stored page is a descriptor, which the owner keeps in its page table, and
 * an object of desc.size bytes. Nothing here allocates, locks or sleeps.
 * Objects and page buffers need no alignment. Decoders check both descriptor
 * and object, and return -EINVAL rather than step outside either buffer.
 */
#ifndef LCP_FORMAT_PAGE_H
#define LCP_FORMAT_PAGE_H

#include "port.h"

enum lcp_format {
	LCP_FORMAT_LCP,
	LCP_FORMAT_LCP_BDI,
	LCP_FORMAT_LCP_FPC,
	LCP_FORMAT_LCPX,
	LCP_FORMAT_LCPX_LZ4,
	LCP_FORMAT_LCPX_ZSTD,
	LCP_NR_FORMATS
};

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

/* Must fit four bits of the driver's slot table. */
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
	LCP_NR_ENCODINGS
};

/* The thesis's page table entry extension. All zeros is a zero page. */
struct lcp_desc {
	u64 fill;		/* LCP_ENC_FILL only */
	u16 size;		/* the size class, at most LCP_PAGE_SIZE */
	u8 encoding;
	u8 slot_size;		/* LCP_ENC_LCP only */
};

/*
 * In the kernel, the caller brackets any call whose @simd is not scalar with
 * kernel_fpu_begin() and kernel_fpu_end().
 */
struct lcp_codec {
	enum lcp_format format;
	enum lcp_size_classes classes;
	enum lcp_simd simd;
	bool same_filled;	/* use LCP_ENC_FILL */
	void *workspace;	/* one user at a time */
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
const char *lcp_format_name(unsigned int format);
const char *lcp_size_classes_name(unsigned int classes);
const char *lcp_simd_name(unsigned int simd);
const char *lcp_encoding_name(unsigned int encoding);
const char *lcp_write_event_name(unsigned int event);
const char *lcp_line_kind_name(unsigned int kind);

/* zram's names for its algorithms, and the format that stands in for each */
const char *lcp_alias_name(unsigned int alias);
enum lcp_format lcp_alias_format(unsigned int alias);

static inline bool lcp_format_is_lcpx(enum lcp_format format)
{
	return format >= LCP_FORMAT_LCPX;
}

bool lcp_simd_supported(enum lcp_simd simd);
enum lcp_simd lcp_simd_best(void);

/*
 * Puts pages of every kind through @codec's path and through the scalar one,
 * and returns -EILSEQ if they disagree. Takes about a millisecond. It needs a
 * workspace for the last format with vector code of its own.
 */
#define LCP_SELFCHECK_FORMAT	LCP_FORMAT_LCPX_LZ4
#define LCP_SELFCHECK_SCRATCH	(3 * LCP_PAGE_SIZE)
int lcp_simd_selfcheck(const struct lcp_codec *codec, void *scratch);

/*
 * Encoding and writing need a workspace, aligned to 64 bytes. Decoding needs
 * one only where lcp_decode_needs_workspace() says so, and pays no heed to the
 * codec's format. A workspace encodes the formats up to @encodes, and decodes
 * those up to @decodes, which is no earlier. It holds pointers into itself, so
 * it cannot be moved, and plain text, so clear it before it is freed.
 */
size_t lcp_workspace_size(enum lcp_format encodes, enum lcp_format decodes);
int lcp_workspace_init(void *workspace, enum lcp_format encodes,
		       enum lcp_format decodes);
bool lcp_decode_needs_workspace(const struct lcp_desc *desc);

/*
 * @object has room for LCP_PAGE_SIZE bytes, and all desc->size bytes of it are
 * written. @page may change meanwhile, as a page under direct I/O can: the
 * object must then still decode, to old or new bytes in the words that did.
 * @object may be @page itself.
 */
void lcp_page_encode(const struct lcp_codec *codec, const void *page,
		     struct lcp_desc *desc, void *object);
int lcp_page_decode(const struct lcp_codec *codec, const struct lcp_desc *desc,
		    const void *object, void *page);

/* Decodes only the lines asked for, where the encoding allows it. */
int lcp_page_read_lines(const struct lcp_codec *codec,
			const struct lcp_desc *desc, const void *object,
			unsigned int first, unsigned int count, void *lines);

/*
 * Gives the same page and events as @count calls of one line each. If no line
 * overflows, @object is updated in place and its descriptor stands. Otherwise
 * @object is untouched, so that a failed allocation loses nothing, and the new
 * object is in @spill, which has room for LCP_PAGE_SIZE bytes.
 *
 * A line that needs an exception slot when none is free moves the page to the
 * next size class (type-1), or has it encoded afresh (type-2) if that class
 * would be a whole page. The first change to a zero page is a type-1 overflow,
 * and to a same-filled page a type-2. A raw page is all exceptions, and stays
 * raw. Any write to an LZ4 or zstd page is a type-2 overflow, and a type-2
 * overflow never makes such a page.
 */
int lcp_page_write_lines(const struct lcp_codec *codec,
			 const struct lcp_desc *desc, void *object,
			 unsigned int first, unsigned int count,
			 const void *lines, void *spill,
			 struct lcp_write_result *result);

int lcp_page_locate(const struct lcp_desc *desc, const void *object,
		    unsigned int line, struct lcp_line_place *place);

/* Counts a page's lines by kind. All zeros for pages not stored as lines. */
int lcp_page_census(const struct lcp_desc *desc, const void *object,
		    u8 lines[LCP_NR_LINE_KINDS]);

#endif /* LCP_FORMAT_PAGE_H */
