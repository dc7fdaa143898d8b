/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What page.c asks of each encoding. It has checked the range of lines, and
 * that desc->size is at most a page; the rest is the layout's to check.
 */
#ifndef LCP_FORMAT_LAYOUT_H
#define LCP_FORMAT_LAYOUT_H

#include "types.h"

struct lcp_layout {
	int (*read)(const struct lcp_coder *coder, const struct lcp_desc *desc,
		    const u8 *object, unsigned int first, unsigned int count,
		    u8 *lines);

	/*
	 * Returns the writeback case. If the line needs an exception slot and
	 * none is free, returns -ENOSPC. On any error, changes nothing. Zeros
	 * added to the end of an object are free exception slots. NULL if the
	 * page decodes only as a whole.
	 */
	int (*write)(const struct lcp_coder *coder, const struct lcp_desc *desc,
		     u8 *object, unsigned int index, const u8 *line);

	int (*locate)(const struct lcp_desc *desc, const u8 *object,
		      unsigned int index, struct lcp_line_place *place);

	/* Adds to @lines. NULL if the page is not stored as lines. */
	int (*census)(const struct lcp_desc *desc, const u8 *object, u8 *lines);
};

/* The smallest class that holds @size bytes: LCP_PAGE_SIZE means raw. */
static inline unsigned int lcp_size_class(enum lcp_size_classes classes,
					  unsigned int size)
{
	unsigned int class = 512;

	if (size >= LCP_PAGE_SIZE)
		return LCP_PAGE_SIZE;
	if (classes == LCP_CLASSES_FINE)
		return size;
	while (class < size)
		class *= 2;
	return class;
}

/* zsmalloc gives a page of its own to anything larger than this. */
#define LCP_LARGEST_FINE	3624

static inline unsigned int lcp_largest_object(enum lcp_size_classes classes)
{
	return classes == LCP_CLASSES_FINE ? LCP_LARGEST_FINE : LCP_PAGE_SIZE / 2;
}

#endif /* LCP_FORMAT_LAYOUT_H */
