/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_SHIM_ZSMALLOC_H
#define LCP_SHIM_ZSMALLOC_H

#include <stddef.h>

struct zs_pool_stats {
	unsigned long pages_compacted;
};

struct zs_pool *zs_create_pool(const char *name);
void zs_destroy_pool(struct zs_pool *pool);
size_t zs_huge_class_size(struct zs_pool *pool);
unsigned long zs_get_total_pages(struct zs_pool *pool);
void zs_pool_stats(struct zs_pool *pool, struct zs_pool_stats *stats);
void zs_compact(struct zs_pool *pool);

unsigned long zs_malloc(struct zs_pool *pool, size_t size, unsigned int gfp);
void zs_free(struct zs_pool *pool, unsigned long handle);
void zs_obj_write(struct zs_pool *pool, unsigned long handle, void *bytes, size_t size);
/* Unlike the kernel's, what this returns stays valid until the object is freed. */
void *zs_obj_read_begin(struct zs_pool *pool, unsigned long handle, size_t size, void *copy);
void zs_obj_read_end(struct zs_pool *pool, unsigned long handle, size_t size, void *bytes);

/* The sum of the objects' sizes, before they are rounded up */
size_t lcp_zs_object_bytes(const struct zs_pool *pool);

#endif /* LCP_SHIM_ZSMALLOC_H */
