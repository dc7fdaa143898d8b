/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The driver's store, running in liblcp on a machine of its own (shim/machine.h).
 * Unlike a device, it need not know its size: its table and its disk can grow.
 */
#ifndef LCP_HOSTED_H
#define LCP_HOSTED_H

#include "backing/backing.h"

/* 1 TiB, less a page */
#define LCP_HOSTED_MAX_PAGES	((1U << 28) - 1)

struct lcp_hosted {
	struct lcp_machine machine;
	struct lcp_settings settings;
	struct lcp_backing_settings backing;
	struct lcp_store *store;
};

/* Before any call into the store, whenever the thread may have used another since */
static inline struct lcp_store *lcp_hosted_enter(struct lcp_hosted *hosted)
{
	lcp_machine = &hosted->machine;
	return hosted->store;
}

/* Gives a new device's settings, for the caller to change before it starts the store. */
void lcp_hosted_init(struct lcp_hosted *hosted, enum lcp_format format);
/* With no @disk_blocks there is no disk. Gives -ENOMEM. Stop it either way. */
int lcp_hosted_start(struct lcp_hosted *hosted, u64 nr_pages, u64 disk_blocks);
void lcp_hosted_stop(struct lcp_hosted *hosted);

/* The rest are for between requests, with the store entered. */

/* Makes the table hold @page, and any disk hold the table. Gives -ENOMEM. */
int lcp_hosted_reach(struct lcp_hosted *hosted, u64 page);
/* Does the background work that is due up to @until_ns, and sets the clock to that. */
void lcp_hosted_run(struct lcp_hosted *hosted, u64 until_ns);

/* The entry of a page, and its object wherever that is, for as long as the page stays */
const u8 *lcp_hosted_peek(struct lcp_hosted *hosted, u64 page, struct lcp_entry *entry);

#endif /* LCP_HOSTED_H */
