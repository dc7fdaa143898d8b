/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's XArray, as a plain array that grows. Its indexes must be small.
 */
#ifndef LCP_SHIM_XARRAY_H
#define LCP_SHIM_XARRAY_H

struct xarray {
	spinlock_t lock;
	void **entries;
	u32 size;
	u32 first_free;		/* none below it is */
};

#define XA_LIMIT(least, most)		(most)
#define xa_init_flags(xa, flags)	(*(xa) = (struct xarray){ 0 })
#define xa_destroy(xa)			free((xa)->entries)
#define xa_lock(xa)			spin_lock(&(xa)->lock)
#define xa_unlock(xa)			spin_unlock(&(xa)->lock)

static inline void *xa_load(struct xarray *xa, unsigned long index)
{
	return index < xa->size ? xa->entries[index] : NULL;
}

static inline int xa_alloc(struct xarray *xa, u32 *index, void *entry, u32 most, gfp_t gfp)
{
	while (xa_load(xa, xa->first_free))
		xa->first_free++;
	if (xa->first_free > most)
		return -EBUSY;
	if (xa->first_free == xa->size) {
		void **entries = kcalloc(2 * xa->size + 1, sizeof(*entries), gfp);

		if (!entries)
			return -ENOMEM;
		if (xa->size)
			memcpy(entries, xa->entries, xa->size * sizeof(*entries));
		free(xa->entries);
		xa->entries = entries;
		xa->size = 2 * xa->size + 1;
	}
	*index = xa->first_free;
	xa->entries[*index] = entry;
	return 0;
}

static inline void xa_erase(struct xarray *xa, u32 index)
{
	lcp_check(!xa->lock);
	xa->entries[index] = NULL;
	xa->first_free = min(xa->first_free, index);
}

#endif /* LCP_SHIM_XARRAY_H */
