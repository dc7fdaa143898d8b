// SPDX-License-Identifier: GPL-2.0
/*
 * Asks the kernel's headers which interfaces they have, since distributions and
 * stable series take changes out of their release's order. Not part of lcp.ko:
 * Kbuild.probes compiles this once for each PROBE_NAME, with warnings off, and
 * defines LCP_HAVE_NAME if that succeeds. So a missing interface must be an
 * error, which a call of an undeclared function is not.
 */
#include <linux/blkdev.h>
#include <linux/device.h>
#include <linux/shrinker.h>
#include <linux/workqueue.h>
#include <linux/zsmalloc.h>

/* Until Linux 6.3 */
#ifdef PROBE_RW_PAGE
static_assert(sizeof_field(const struct block_device_operations, rw_page));
#endif

/* From 6.4 */
#ifdef PROBE_CONST_CLASS_ATTR
static_assert(__same_type(((struct class_attribute *)NULL)->show,
			  ssize_t (*)(const struct class *class,
				      const struct class_attribute *attr, char *buf)));
#endif

/* From 6.7 */
#ifdef PROBE_SHRINKER_ALLOC
static_assert(sizeof(typeof(shrinker_alloc) *));
#endif

/* From 6.9 */
#ifdef PROBE_ALLOC_DISK_LIMITS
static_assert(sizeof(__blk_alloc_disk(NULL, NUMA_NO_NODE, NULL)));
#endif

/* From 6.10 */
#ifdef PROBE_BD_MAPPING
static_assert(sizeof_field(struct block_device, bd_mapping));
#endif

/* From 6.15 */
#ifdef PROBE_ZS_OBJ_READ
static_assert(sizeof(typeof(zs_obj_read_begin) *));
#endif

/* Until 6.15 */
#ifdef PROBE_SCOMP_CTX_TFM
#include <crypto/internal/scompress.h>
static_assert(sizeof(((struct scomp_alg *)NULL)->alloc_ctx(NULL)));
#endif

/* From 6.16 */
#ifdef PROBE_SCOMP_STREAMS
#include <crypto/internal/scompress.h>
static_assert(sizeof_field(struct scomp_alg, streams));
#endif

/* From 6.16 */
#ifdef PROBE_ZS_MALLOC_NODE
static_assert(sizeof(zs_malloc(NULL, 0, 0, NUMA_NO_NODE)));
#endif

/* From 6.17 */
#ifdef PROBE_DFL_WQ
static_assert(sizeof(system_dfl_wq));
#endif

/* From 7.0; it means nothing without ZS_OBJ_READ. */
#ifdef PROBE_ZS_READ_LENGTH
static_assert(sizeof(zs_obj_read_begin(NULL, 0, 0, NULL)));
#endif

/* In 7.x, where every page is charged through one of these */
#ifdef PROBE_NODE_OBJCG
#include <linux/memcontrol.h>
static_assert(sizeof_field(struct mem_cgroup_per_node, objcg));
#endif
