// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "workspace.h"

#define WORKSPACE_ALIGN	64

/* Nothing is encoded, or decoded from a file, without a workspace from here. */
__attribute__((constructor)) static void init_formats(void)
{
	lcp_formats_init();
}

void *lcp_workspace_new(enum lcp_format format)
{
	u32 encodes = LCP_FORMAT_BIT(format);
	void *workspace;

	if (posix_memalign(&workspace, WORKSPACE_ALIGN,
			   lcp_workspace_size(encodes, LCP_ALL_FORMATS)))
		return NULL;
	if (!lcp_workspace_init(workspace, encodes, LCP_ALL_FORMATS))
		return workspace;
	free(workspace);
	return NULL;
}
