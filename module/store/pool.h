/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_POOL_H
#define LCP_STORE_POOL_H

#include "kernel.h"

/* The most by which one object makes zsmalloc grow, with the longest chains */
#define LCP_POOL_STEP_BYTES ((s64)(16 * PAGE_SIZE))

/* The memory that holds compressed objects */
struct lcp_pool {
	struct zs_pool *zs;
	size_t huge_size;	/* objects this large save nothing */
	void __percpu *copies;	/* room for one object, where zsmalloc has none */
	u64 limit;		/* in bytes; zero for none */
	atomic64_t charged;	/* bytes outside zsmalloc that count as the pool's */
	atomic64_t peak;	/* in bytes */
	/* When the machine last had no RAM for it to grow, in jiffies, and its bytes then */
	u64 short_at, short_bytes;
};

int lcp_pool_init(struct lcp_pool *pool, const char *name);
void lcp_pool_destroy(struct lcp_pool *pool);

enum lcp_allowance {
	LCP_WITHIN_LIMIT,
	LCP_INTO_RESERVE,	/* a little more, for an object that is to replace a larger one */
	LCP_PAST_LIMIT,		/* for a pool that has a disk */
};

/* Where an object may go */
struct lcp_place {
	enum lcp_allowance allowance;
	int node;		/* preferred, or NUMA_NO_NODE */
};

/* What to ask for, for an object of @size bytes */
size_t lcp_pool_fit(struct lcp_pool *pool, size_t size);
/* Fails with -ENOSPC at the limit, else -ENOMEM. */
int lcp_pool_alloc(struct lcp_pool *pool, size_t size, gfp_t gfp, struct lcp_place place,
		   u64 *handle);
void lcp_pool_free(struct lcp_pool *pool, u64 handle);
void lcp_pool_write(struct lcp_pool *pool, u64 handle, const void *object,
		    size_t size);

/*
 * Between a begin and its end the task must not sleep, nor touch another object.
 * @size is what the object was allocated with. An edit may be of a copy, which
 * its end writes back.
 */
const void *lcp_pool_read_begin(struct lcp_pool *pool, u64 handle, size_t size);
void lcp_pool_read_end(struct lcp_pool *pool, u64 handle, size_t size,
		       const void *object);
void *lcp_pool_edit_begin(struct lcp_pool *pool, u64 handle, size_t size);
void lcp_pool_edit_end(struct lcp_pool *pool, u64 handle, size_t size,
		       void *object);

static inline void lcp_pool_charge(struct lcp_pool *pool, s64 bytes)
{
	atomic64_add(bytes, &pool->charged);
}

u64 lcp_pool_bytes(struct lcp_pool *pool);
void lcp_pool_note_shortage(struct lcp_pool *pool);
/* What it takes beside that, even when it is empty */
u64 lcp_pool_overhead_bytes(const struct lcp_pool *pool);
void lcp_pool_compact(struct lcp_pool *pool);
u64 lcp_pool_pages_compacted(struct lcp_pool *pool);

#endif /* LCP_STORE_POOL_H */
