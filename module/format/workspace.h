/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What lcp_coder.workspace points to. It ends with the last member that its
 * formats need, and then come the page LZ's memory and the libraries'.
 */
#ifndef LCP_FORMAT_WORKSPACE_H
#define LCP_FORMAT_WORKSPACE_H

#include "format/lcpx/bases_plan.h"
#include "format/lcpx/nibbles.h"
#include "format/lcpz/layout.h"
#include "format/learned/encode.h"
#include "format/stream/libraries.h"

struct lcp_workspace {
	struct lcp_libraries libraries;
	struct lcp_lz_space *lz;	/* NULL without the lcpz formats */
	union lcp_learned_space *learned;	/* NULL without lcpz-dense */
	/*
	 * Encoders read their input more than once, so they work on copies
	 * that nobody else can change.
	 */
	u8 line[LCP_LINE_SIZE] __aligned(64);
	u8 page[LCP_PAGE_SIZE];

	/* For all but the thesis's formats */
	u8 woven[LCP_PAGE_SIZE];
	u8 rival[LCP_PAGE_SIZE];	/* an object that may yet lose */
	struct lcp_bases_plan bases;
	struct lcp_alphabet alphabet;

	/* For lcpx-lz4 and lcpx-zstd: a stream's plain side */
	u8 filtered[LCP_PAGE_SIZE] __aligned(64);
};

#endif /* LCP_FORMAT_WORKSPACE_H */
