/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_FAILURE_H
#define LCP_FRONTEND_FAILURE_H

#include "store/requests.h"

/* Each counts and logs a request that is about to fail. */
void lcp_report_refusal(struct lcp_store *store, bool write, const char *cause);
/* Returns the request's errno. */
int lcp_report_failure(struct lcp_store *store, bool write, enum lcp_result result);

#endif /* LCP_FRONTEND_FAILURE_H */
