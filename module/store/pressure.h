/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_PRESSURE_H
#define LCP_STORE_PRESSURE_H

#include "store.h"

int lcp_pressure_attach(struct lcp_store *store);
void lcp_pressure_detach(struct lcp_store *store);

/* After a write. Does not sleep. */
void lcp_pressure_check_limit(struct lcp_store *store);
/* Writes have reached the limit of a device that has a disk. Does not sleep. */
void lcp_pressure_note_overtaken(struct lcp_store *store);

/* These two recompress in the caller's task, which may be in reclaim. */

/* For a write that has failed at the limit. Returns whether it is worth trying again. */
bool lcp_pressure_make_room(struct lcp_store *store);
/* Goes on for as long as @is_wanted says so, and there are pages to try. */
void lcp_pressure_relieve(struct lcp_store *store, bool (*is_wanted)(struct lcp_store *store));

#endif /* LCP_STORE_PRESSURE_H */
