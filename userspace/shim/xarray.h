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
#define XA_NO_MEMORY			((void *)lcp_zero_page)
#define xa_is_err(entry)		((entry) == XA_NO_MEMORY)
#define xa_init(xa)			xa_init_flags(xa, 0)
#define xa_destroy(xa)			free((xa)->entries)
#define xa_lock(xa)			spin_lock(&(xa)->lock)
#define xa_unlock(xa)			spin_unlock(&(xa)->lock)
#define xa_for_each(xa, index, entry) \
	for ((index) = 0; ((entry) = xa_next_entry(xa, &(index))); (index)++)

static inline void *xa_load(struct xarray *xa, unsigned long index)
{
	return index < xa->size ? xa->entries[index] : NULL;
}

/* The first entry at or after @index, which it moves there */
static inline void *xa_next_entry(struct xarray *xa, unsigned long *index)
{
	while (*index < xa->size && !xa->entries[*index])
		++*index;
	return xa_load(xa, *index);
}

static inline void *xa_store(struct xarray *xa, u32 index, void *entry, gfp_t gfp)
{
	if (index >= xa->size) {
		void **entries = kcalloc(2 * index + 1, sizeof(*entries), gfp);

		if (!entries)
			return XA_NO_MEMORY;
		if (xa->size)
			memcpy(entries, xa->entries, xa->size * sizeof(*entries));
		free(xa->entries);
		xa->entries = entries;
		xa->size = 2 * index + 1;
	}
	return xchg(&xa->entries[index], entry);
}

static inline int xa_alloc(struct xarray *xa, u32 *index, void *entry, u32 most, gfp_t gfp)
{
	while (xa_load(xa, xa->first_free))
		xa->first_free++;
	if (xa->first_free > most)
		return -EBUSY;
	*index = xa->first_free;
	return xa_store(xa, *index, entry, gfp) ? -ENOMEM : 0;
}

static inline void xa_erase(struct xarray *xa, u32 index)
{
	lcp_check(!xa->lock);
	xa->entries[index] = NULL;
	xa->first_free = min(xa->first_free, index);
}

#endif /* LCP_SHIM_XARRAY_H */
