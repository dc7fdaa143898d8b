/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_SETUP_ALGORITHMS_H
#define LCPCTL_SETUP_ALGORITHMS_H

#include "format/formats.h"
#include "lcp.h"

struct algorithms {
	enum lcp_format first;		/* each is LCP_NR_FORMATS if none is named */
	enum lcp_format second;
	bool recompress;		/* idle pages are to be compressed again */
};

/* Warns of what it ignores. Returns 0 or a negative errno value. */
int algorithms_parse(struct algorithms *algorithms, const char *text, struct lcp_error *error);

#endif /* LCPCTL_SETUP_ALGORITHMS_H */
