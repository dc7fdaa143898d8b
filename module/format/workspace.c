// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What the formats need before they are used: tables, once, and a workspace.
 */
#include "page.h"
#include "workspace.h"

void lcp_formats_init(void)
{
	lcp_tokens_init();
	lcp_huffman_init();
	lcp_learned_init();
}

/* The part of struct lcp_workspace that @formats touch */
static size_t own_size(u32 formats)
{
	unsigned int uses = lcp_formats_use(formats);

	if (uses & (LCP_USES_LZ4 | LCP_USES_ZSTD))
		return sizeof(struct lcp_workspace);
	if (uses & LCP_USES_BASES)
		return offsetof(struct lcp_workspace, filtered);
	return offsetof(struct lcp_workspace, woven);
}

/* A page is in one of the two coders at a time, so they share their memory. */
union lz_spaces {
	struct lcp_lz_space lz;
	union lcp_learned_space learned;
};

static size_t size_with_lz(u32 formats)
{
	unsigned int uses = lcp_formats_use(formats);

	if (uses & LCP_USES_DICTIONARY)
		return own_size(formats) + sizeof(union lz_spaces);
	return own_size(formats) + (uses & LCP_USES_PAGE_LZ ? sizeof(struct lcp_lz_space) : 0);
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
	if (lcp_formats_use(decodes) & LCP_USES_PAGE_LZ)
		work->lz = workspace + own_size(decodes);
	if (lcp_formats_use(decodes) & LCP_USES_DICTIONARY)
		work->learned = workspace + own_size(decodes);
	return lcp_libraries_init(&work->libraries, workspace + size_with_lz(decodes),
				  encodes, decodes);
}
