/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Checking mode: a flat copy of memory, which every load is compared with.
 */
#ifndef LCP_MODEL_CORE_CHECKER_H
#define LCP_MODEL_CORE_CHECKER_H

#include "lcp.h"
#include "model/memory/page_table.h"

struct checker {
	struct page_table pages;
	struct lcp_error *failure;
	u64 loads;
};

void lcp_checker_exit(struct checker *checker);

/* These stay within one page. */
void lcp_checker_store(struct checker *checker, unsigned int core, u64 address,
		       const u8 *data, unsigned int size);
/* @recorded is what the trace says was loaded, or NULL. */
void lcp_checker_load(struct checker *checker, unsigned int core, u64 address,
		      const u8 *data, const u8 *recorded, unsigned int size);
void lcp_checker_free(struct checker *checker, u64 page);

#endif /* LCP_MODEL_CORE_CHECKER_H */
