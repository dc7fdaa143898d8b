// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the counters and the log why a request has failed.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "failure.h"

void lcp_report_refusal(struct lcp_store *store, bool write, const char *cause)
{
	lcp_stat_inc(store->stats, write ? LCP_STAT_FAILED_WRITES : LCP_STAT_FAILED_READS);
	pr_warn_ratelimited("%s: a %s failed: %s\n", store->name, write ? "write" : "read", cause);
}

int lcp_report_failure(struct lcp_store *store, bool write, enum lcp_result result)
{
	static const char *const causes[] = {
		[LCP_AT_LIMIT]	   = "mem_limit is reached",
		[LCP_AT_CGROUP_LIMIT] = "its cgroup has reached cgroup_limit",
		[LCP_NO_MEMORY]	   = "out of memory",
		[LCP_CORRUPT]	   = "the stored page is corrupt",
		[LCP_DISK_ERROR]   = "the backing device gave an error",
		[LCP_BAD_CHECKSUM] = "the backing device returned other bytes than were written",
	};
	const char *cause = causes[result];

	if (result == LCP_AT_LIMIT && store->backing)
		cause = "mem_limit is reached, and the backing device is full, failing or at writeback_limit";
	lcp_report_refusal(store, write, cause);
	if (result == LCP_AT_LIMIT || result == LCP_AT_CGROUP_LIMIT) {
		lcp_stat_inc(store->stats, result == LCP_AT_LIMIT ? LCP_STAT_LIMIT_FAILURES :
								    LCP_STAT_CGROUP_LIMIT_FAILURES);
		return -ENOSPC;
	}
	if (result != LCP_NO_MEMORY)
		return -EIO;
	lcp_stat_inc(store->stats, LCP_STAT_ALLOC_FAILURES);
	return -ENOMEM;
}
