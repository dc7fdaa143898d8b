// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What the formats need before they are used: tables, once, and a workspace.
 */
#include "page.h"
#include "workspace.h"

#define THESIS_FORMATS	(LCP_FORMAT_BIT(LCP_FORMAT_LCPX) - 1)
#define STREAM_FORMATS	(LCP_FORMAT_BIT(LCP_FORMAT_LCPX_LZ4) | LCP_FORMAT_BIT(LCP_FORMAT_LCPX_ZSTD))
#define LCPZ_FORMATS	(LCP_FORMAT_BIT(LCP_FORMAT_LCPZ) | LCP_FORMAT_BIT(LCP_FORMAT_LCPZ_DENSE))

void lcp_formats_init(void)
{
	lcp_tokens_init();
	lcp_huffman_init();
}

/* The part of struct lcp_workspace that @formats touch */
static size_t own_size(u32 formats)
{
	if (formats & STREAM_FORMATS)
		return sizeof(struct lcp_workspace);
	if (formats & ~THESIS_FORMATS)
		return offsetof(struct lcp_workspace, filtered);
	return offsetof(struct lcp_workspace, woven);
}

static size_t size_with_lz(u32 formats)
{
	return own_size(formats) + (formats & LCPZ_FORMATS ? sizeof(struct lcp_lz_space) : 0);
}

size_t lcp_workspace_size(u32 encodes, u32 decodes)
{
	return size_with_lz(decodes) + lcp_libraries_size(encodes, decodes);
}

int lcp_workspace_init(void *workspace, u32 encodes, u32 decodes)
{
	struct lcp_workspace *work = workspace;

	if (decodes & ~LCP_ALL_FORMATS || encodes & ~decodes)
		return -EINVAL;
	memset(work, 0, size_with_lz(decodes));
	if (decodes & LCPZ_FORMATS)
		work->lz = workspace + own_size(decodes);
	return lcp_libraries_init(&work->libraries, workspace + size_with_lz(decodes),
				  encodes, decodes);
}
