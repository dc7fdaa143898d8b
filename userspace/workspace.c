// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "workspace.h"

#define WORKSPACE_ALIGN	64

void *lcp_workspace_new(enum lcp_format format)
{
	const enum lcp_format last = LCP_NR_FORMATS - 1;
	void *workspace;

	if (posix_memalign(&workspace, WORKSPACE_ALIGN, lcp_workspace_size(format, last)))
		return NULL;
	if (!lcp_workspace_init(workspace, format, last))
		return workspace;
	free(workspace);
	return NULL;
}
