/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Linearly Compressed Pages around any line codec. These stand in for the calls of
 * format/page.h that code lines. lcp_page_locate() and lcp_page_census() work as ever.
 */
#ifndef LCP_MODEL_DESIGN_ANY_CODEC_H
#define LCP_MODEL_DESIGN_ANY_CODEC_H

#include "model/codec/codec.h"

/* With the model's own notes, which follow the page and take no DRAM */
#define LCP_ANY_MAX_OBJECT	(LCP_PAGE_SIZE + 16 * LCP_PAGE_LINES)

size_t lcp_any_object_size(const struct lcp_desc *desc);

void lcp_any_learn(struct line_codec *codec, const u8 *page);
void lcp_any_encode(const struct line_codec *codec, const u8 *page, struct lcp_desc *desc,
		    u8 *object);
int lcp_any_read(const struct line_codec *codec, const struct lcp_desc *desc, const u8 *object,
		 unsigned int first, unsigned int count, u8 *lines);
/* As lcp_page_write_lines(), for one line. @result starts as zeros. */
int lcp_any_write(const struct line_codec *codec, const struct lcp_desc *desc, u8 *object,
		  unsigned int index, const u8 *line, u8 *spill, struct lcp_write_result *result);

#endif /* LCP_MODEL_DESIGN_ANY_CODEC_H */
