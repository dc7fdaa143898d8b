// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The only file that calls zsmalloc, whose interface changes between kernels.
 */
#include "pool.h"

/* Enough for the pool to grow a few times */
#define RESERVE_BYTES (4 * LCP_POOL_STEP_BYTES)

#define SMALL_POOL_PAGES	((256 << 10) / PAGE_SIZE)
#define OBJECT_HEADER_BYTES	sizeof(unsigned long)

/*
 * Without a length, zs_obj_read_begin() copies the object's whole size class, with the
 * handle first. Where the kernel's pages are larger than ours, so is a raw page's class.
 */
#ifdef LCP_HAVE_ZS_READ_LENGTH
#define COPY_BYTES LCP_PAGE_SIZE
#else
#define COPY_BYTES PAGE_SIZE
#endif

/* Zero if there is no memory */
static unsigned long alloc_object(struct lcp_pool *pool, size_t size, gfp_t gfp, int node)
{
	unsigned long object;

#ifdef LCP_HAVE_ZS_MALLOC_NODE
	object = zs_malloc(pool->zs, size, gfp | __GFP_NOWARN | __GFP_MOVABLE, node);
#else
	object = zs_malloc(pool->zs, size, gfp | __GFP_NOWARN | __GFP_MOVABLE);
#endif
	return IS_ERR_VALUE(object) ? 0 : object;
}

#ifdef LCP_HAVE_ZS_OBJ_READ

void lcp_pool_write(struct lcp_pool *pool, u64 handle, const void *object,
		    size_t size)
{
	zs_obj_write(pool->zs, handle, (void *)object, size);
}

/* zsmalloc uses our copy only for an object that spans two of its pages. */
const void *lcp_pool_read_begin(struct lcp_pool *pool, u64 handle, size_t size)
{
	lockdep_assert_preemption_disabled();
#ifdef LCP_HAVE_ZS_READ_LENGTH
	return zs_obj_read_begin(pool->zs, handle, size, this_cpu_ptr(pool->copies));
#else
	return zs_obj_read_begin(pool->zs, handle, this_cpu_ptr(pool->copies));
#endif
}

void lcp_pool_read_end(struct lcp_pool *pool, u64 handle, size_t size,
		       const void *object)
{
#ifdef LCP_HAVE_ZS_READ_LENGTH
	zs_obj_read_end(pool->zs, handle, size, (void *)object);
#else
	zs_obj_read_end(pool->zs, handle, (void *)object);
#endif
}

/* There is no writable mapping, nor a way to write part of an object. */
void *lcp_pool_edit_begin(struct lcp_pool *pool, u64 handle, size_t size)
{
	const void *object = lcp_pool_read_begin(pool, handle, size);
	void *copy = this_cpu_ptr(pool->copies);

	/* The object may be in the copy already, but after its handle. */
	if (object != copy)
		memmove(copy, object, size);
	lcp_pool_read_end(pool, handle, size, object);
	return copy;
}

void lcp_pool_edit_end(struct lcp_pool *pool, u64 handle, size_t size,
		       void *object)
{
	lcp_pool_write(pool, handle, object, size);
}

static int alloc_copies(struct lcp_pool *pool)
{
	pool->copies = __alloc_percpu(COPY_BYTES, SMP_CACHE_BYTES);
	return pool->copies ? 0 : -ENOMEM;
}

#else /* zsmalloc maps objects, through copies of its own. */

void lcp_pool_write(struct lcp_pool *pool, u64 handle, const void *object,
		    size_t size)
{
	memcpy(zs_map_object(pool->zs, handle, ZS_MM_WO), object, size);
	zs_unmap_object(pool->zs, handle);
}

const void *lcp_pool_read_begin(struct lcp_pool *pool, u64 handle, size_t size)
{
	lockdep_assert_preemption_disabled();
	return zs_map_object(pool->zs, handle, ZS_MM_RO);
}

void lcp_pool_read_end(struct lcp_pool *pool, u64 handle, size_t size,
		       const void *object)
{
	zs_unmap_object(pool->zs, handle);
}

void *lcp_pool_edit_begin(struct lcp_pool *pool, u64 handle, size_t size)
{
	return zs_map_object(pool->zs, handle, ZS_MM_RW);
}

void lcp_pool_edit_end(struct lcp_pool *pool, u64 handle, size_t size,
		       void *object)
{
	zs_unmap_object(pool->zs, handle);
}

static int alloc_copies(struct lcp_pool *pool)
{
	return 0;
}

#endif /* LCP_HAVE_ZS_OBJ_READ */

int lcp_pool_init(struct lcp_pool *pool, const char *name)
{
	pool->zs = zs_create_pool(name);
	if (!pool->zs)
		return -ENOMEM;
	/* Where the kernel's pages are larger, zsmalloc packs even a raw page. */
	pool->huge_size = min_t(size_t, zs_huge_class_size(pool->zs), LCP_PAGE_SIZE);
	return alloc_copies(pool);
}

/* Also undoes a failed lcp_pool_init(). */
void lcp_pool_destroy(struct lcp_pool *pool)
{
	int cpu;

	if (pool->copies) {
		for_each_possible_cpu(cpu)
			memzero_explicit(per_cpu_ptr(pool->copies, cpu), COPY_BYTES);
		free_percpu(pool->copies);
	}
	if (pool->zs)
		zs_destroy_pool(pool->zs);
}

u64 lcp_pool_bytes(struct lcp_pool *pool)
{
	return ((u64)zs_get_total_pages(pool->zs) << PAGE_SHIFT) + atomic64_read(&pool->charged);
}

u64 lcp_pool_overhead_bytes(const struct lcp_pool *pool)
{
	return pool->copies ? num_possible_cpus() * COPY_BYTES : 0;
}

void lcp_pool_note_shortage(struct lcp_pool *pool)
{
	WRITE_ONCE(pool->short_bytes, lcp_pool_bytes(pool));
	WRITE_ONCE(pool->short_at, get_jiffies_64());
}

/*
 * The first object of a size class takes up to eight pages, so in a small pool most RAM
 * would lie empty. Such a pool keeps to the powers of two, which take one page each.
 */
size_t lcp_pool_fit(struct lcp_pool *pool, size_t size)
{
	if (zs_get_total_pages(pool->zs) >= SMALL_POOL_PAGES ||
	    size + OBJECT_HEADER_BYTES > LCP_PAGE_SIZE / 2)
		return size;
	return BIT(fls(size + OBJECT_HEADER_BYTES - 1)) - OBJECT_HEADER_BYTES;
}

/*
 * Reclaim gains nothing by storing a huge object, and so slowly uses up the kernel's
 * reserves. It must not be denied them: while any are left, it retries the failed writes
 * for minutes before it calls the OOM killer. But a disk can help, so a pool that has one
 * notes when it needs more of them than an atomic allocation gets.
 */
int lcp_pool_alloc(struct lcp_pool *pool, size_t size, gfp_t gfp, struct lcp_place place,
		   u64 *handle)
{
	s64 limit = place.allowance == LCP_PAST_LIMIT ? 0 : READ_ONCE(pool->limit);
	s64 reserve = place.allowance == LCP_INTO_RESERVE ? RESERVE_BYTES : 0;
	unsigned long object = 0;
	s64 used, peak;

	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (place.allowance == LCP_PAST_LIMIT && lcp_task_is_in_reclaim()) {
		object = alloc_object(pool, size, GFP_ATOMIC | __GFP_NOMEMALLOC, place.node);
		if (!object)
			lcp_pool_note_shortage(pool);
	}
	object = object ?: alloc_object(pool, size, gfp, place.node);
	if (!object)
		return -ENOMEM;

	/* Only now is it known whether the object made the pool grow. */
	used = lcp_pool_bytes(pool);
	if (limit && used > limit + reserve) {
		zs_free(pool->zs, object);
		return -ENOSPC;
	}

	peak = atomic64_read(&pool->peak);
	while (used > peak && !atomic64_try_cmpxchg(&pool->peak, &peak, used))
		;
	*handle = object;
	return 0;
}

void lcp_pool_free(struct lcp_pool *pool, u64 handle)
{
	zs_free(pool->zs, handle);
}

void lcp_pool_compact(struct lcp_pool *pool)
{
	zs_compact(pool->zs);
}

u64 lcp_pool_pages_compacted(struct lcp_pool *pool)
{
	struct zs_pool_stats stats;

	zs_pool_stats(pool->zs, &stats);
	return atomic_long_read(&stats.pages_compacted);
}
