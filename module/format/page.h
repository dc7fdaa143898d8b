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

#include "simd.h"

/*
 * Puts pages of every kind through @coder's path and through the scalar one,
 * and returns -EILSEQ if they disagree. Takes about a millisecond. It needs a
 * workspace for the last format with vector code of its own.
 */
#define LCP_SELFCHECK_FORMAT	LCP_FORMAT_LCPX_LZ4
#define LCP_SELFCHECK_SCRATCH	(3 * LCP_PAGE_SIZE)
int lcp_simd_selfcheck(const struct lcp_coder *coder, void *scratch);

/* Once, before anything else here */
void lcp_formats_init(void);

/*
 * Encoding and writing need a workspace, aligned to 64 bytes. Decoding needs
 * one only where lcp_decode_needs_workspace() says so, and pays no heed to the
 * coder's format. A workspace encodes the set of formats @encodes, and decodes
 * @decodes, which includes them. It holds pointers into itself, so it cannot be
 * moved, and plain text, so clear it before it is freed.
 */
size_t lcp_workspace_size(u32 encodes, u32 decodes);
int lcp_workspace_init(void *workspace, u32 encodes, u32 decodes);
bool lcp_decode_needs_workspace(const struct lcp_desc *desc, unsigned int count);

static inline bool lcp_decode_has_vector_path(const struct lcp_desc *desc)
{
	return desc->encoding == LCP_ENC_LCP || desc->encoding == LCP_ENC_BASES ||
	       desc->encoding == LCP_ENC_BASES32 || desc->encoding == LCP_ENC_NIBBLES;
}

/*
 * @object has room for LCP_PAGE_SIZE bytes, and all desc->size bytes of it are
 * written. @page may change meanwhile, as a page under direct I/O can: the
 * object must then still decode, to old or new bytes in the words that did.
 * @object may be @page itself.
 */
void lcp_page_encode(const struct lcp_coder *coder, const void *page,
		     struct lcp_desc *desc, void *object);
int lcp_page_decode(const struct lcp_coder *coder, const struct lcp_desc *desc,
		    const void *object, void *page);

/* Decodes only the lines asked for, where the encoding allows it. */
int lcp_page_read_lines(const struct lcp_coder *coder,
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
 * raw. Any write to a page that decodes only as a whole is a type-2 overflow,
 * and a type-2 overflow never makes such a page.
 */
int lcp_page_write_lines(const struct lcp_coder *coder,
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
