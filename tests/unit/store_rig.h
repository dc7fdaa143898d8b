/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The driver's store beside a plain array of pages, for the store's tests and its
 * fuzzer. A law that does not hold is printed, and aborts.
 */
#ifndef LCP_TESTS_STORE_RIG_H
#define LCP_TESTS_STORE_RIG_H

#include "hosted.h"

#define RIG_FAMILIES	32
/* Each page of such a family is half zeros, and half lines that the family draws on. */
#define RIG_DIALECT(n)	(RIG_FAMILIES + (n))
#define RIG_MAX_PAGES	4096
/* Their keys start at 1. Account N is the child of N / 2, so 1 is above them all. */
#define RIG_ACCOUNTS	7

#define rig_require(law) ((law) ? (void)0 : rig_fail(#law, __FILE__, __LINE__))

struct rig_setup {
	enum lcp_format format;
	enum lcp_size_classes classes;
	enum lcp_share share;
	u32 pages, limit_kib, disk_blocks, recompress_after;
	bool raw_writeback;
};

struct store_rig {
	struct lcp_hosted hosted;
	struct lcp_store *store;
	u8 (*pages)[LCP_PAGE_SIZE];	/* what the store must hold */
	u32 *owners;
	u32 *keys;			/* of each page's account, or 0 */
	s64 limits[RIG_ACCOUNTS + 1];	/* by key; 0 for none */
	u64 seed, steps, uses;
	/* One in so many fails, or never if it is 0. */
	u32 memory_odds, disk_odds;
	u32 stall_steps;		/* what the other tasks do while one waits for the disk */
	u64 stalls, steps_in_stalls;
	u64 private_page;		/* which the other CPU leaves alone */
	u64 races;			/* changes that it made to claimed pages */
	u64 most[LCP_NR_STATS];		/* the highest that each counter was seen at */
};

__attribute__((noreturn)) void rig_fail(const char *law, const char *file, int line);

/* Pages of one family are alike, and those of one variant too are identical. */
void rig_make_page(u8 *page, unsigned int family, unsigned int variant);

void rig_open(struct store_rig *rig, const struct rig_setup *setup);
/* Checks the laws, empties the store, and checks that it holds nothing. */
void rig_close(struct store_rig *rig);

/* Each keeps the array in step, and checks what it can. Only the second writes as swap. */
enum lcp_result rig_write(struct store_rig *rig, u64 page, unsigned int family,
			  unsigned int variant, u32 owner);
enum lcp_result rig_swap_out(struct store_rig *rig, u64 page, unsigned int family,
			     unsigned int variant);
enum lcp_result rig_swap_out_for(struct store_rig *rig, u32 key, u64 page, unsigned int family,
				 unsigned int variant);
enum lcp_result rig_write_span(struct store_rig *rig, const struct lcp_span *span);
enum lcp_result rig_read(struct store_rig *rig, u64 page);
/* From @first to the end of the store. Returns an errno. */
int rig_write_back(struct store_rig *rig, u64 first, bool only_idle);
/* As the kernel's notifiers of sleep do */
void rig_notify(struct store_rig *rig, unsigned long event);
void rig_free(struct store_rig *rig, u64 page);
void rig_pass_time(struct store_rig *rig, u64 ms);
/* As the kernel's reclaim does, and its OOM killer, which is told the pages that came free */
void rig_reclaim(struct store_rig *rig);
unsigned long rig_run_out_of_memory(struct store_rig *rig);
/* One operation of any kind, which @choice decides */
void rig_step(struct store_rig *rig, u32 choice);

/* Recompresses the first warm page from @page on, and checks what that has gained. */
void rig_recompress_one(struct store_rig *rig, u64 page);
/* Checks every law, without counting as a use of any page. */
void rig_check(struct store_rig *rig);

static inline u64 rig_stat(struct store_rig *rig, enum lcp_stat stat)
{
	return lcp_stat_read(rig->store->stats, stat);
}

static inline struct lcp_entry rig_entry(struct store_rig *rig, u64 page)
{
	struct lcp_entry entry;

	lcp_hosted_peek(&rig->hosted, page, &entry);
	return entry;
}

#endif /* LCP_TESTS_STORE_RIG_H */
