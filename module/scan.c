// SPDX-License-Identifier: GPL-2.0
#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "scan.h"

bool lcp_scan_matches(const struct lcp_scan *scan, const struct lcp_slot *slot)
{
	unsigned int size = lcp_slot_size(slot);

	return size && size >= scan->min_size &&
	       !lcp_slot_has(slot, LCP_SLOT_CLAIMED) &&
	       lcp_slot_age(slot, scan->now) >= scan->min_age &&
	       (!scan->idle || lcp_slot_has(slot, LCP_SLOT_IDLE)) &&
	       (!scan->not_cold || !lcp_slot_has(slot, LCP_SLOT_COLD));
}

struct lcp_slot *lcp_scan_next(struct lcp_store *store, struct lcp_scan *scan)
{
	while (scan->next < scan->end) {
		struct lcp_slot *slot = &store->slots[scan->next++];

		if (!(scan->next % 1024))
			cond_resched();
		if (lcp_scan_matches(scan, slot))
			return slot;
	}
	return NULL;
}

int lcp_scan_check(struct lcp_store *store)
{
	if (fatal_signal_pending(current))
		return -EINTR;
	if (freezing(current))
		return restart_syscall();
	return READ_ONCE(store->stopping) ? -ECANCELED : 0;
}

void lcp_scan_mark_idle(struct lcp_store *store, u32 min_seconds)
{
	struct lcp_scan scan = lcp_scan_all(store);
	struct lcp_slot *slot;

	scan.min_age = min_seconds * LCP_TICKS_PER_SECOND;
	while ((slot = lcp_scan_next(store, &scan))) {
		lcp_slot_lock(slot);
		if (lcp_scan_matches(&scan, slot))
			lcp_slot_update(slot, 0, LCP_SLOT_IDLE);
		lcp_slot_unlock(slot);
	}
}
