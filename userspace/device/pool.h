/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The RAM that zsmalloc takes for a set of objects, in Linux 6.3 and later with
 * pages of 4 KiB. It holds no bytes, only where each object would lie.
 *
 * zsmalloc rounds an object up to a class, and keeps the objects of a class in
 * zspages, which are chains of pages. A zspage is freed with its last object.
 */
#ifndef LCP_DEVICE_POOL_H
#define LCP_DEVICE_POOL_H

#include <sys/queue.h>

#include "format/port.h"

#define POOL_CLASSES	255
/* Zspages are grouped by tenths of their use, and the full ones come last. */
#define POOL_GROUPS	11

struct pool_class {
	u16 pages, objects;	/* of each zspage */
	u64 vacancies;
	LIST_HEAD(, zspage) groups[POOL_GROUPS];
};

struct pool {
	u64 bytes;
	u64 peak_bytes;		/* its user may lower it */
	unsigned int huge_size;	/* an object this large takes a whole page */
	struct pool_class *class_of[POOL_CLASSES];
	struct pool_class classes[POOL_CLASSES];
};

struct pool_object;

/* @pool is all zeros. It needs no undoing once its objects are freed. */
void lcp_pool_init(struct pool *pool);
/* NULL if out of memory */
struct pool_object *lcp_pool_alloc(struct pool *pool, unsigned int size);
void lcp_pool_free(struct pool *pool, struct pool_object *object);
void lcp_pool_compact(struct pool *pool);

#endif /* LCP_DEVICE_POOL_H */
