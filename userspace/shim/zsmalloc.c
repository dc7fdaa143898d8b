// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Works out the RAM that zsmalloc would take, in Linux 6.3 and later with pages of
 * 4 KiB. Each object's bytes are really in an allocation of their own.
 *
 * zsmalloc rounds an object up to a class, and keeps the objects of a class in
 * zspages, which are chains of pages. A zspage is freed with its last object.
 */
#include <sys/queue.h>

#include "kernel.h"

#define LEAST_CLASS	32
#define CLASS_STEP	16
/* Kept before each object */
#define HANDLE_BYTES	8
/* The default of CONFIG_ZSMALLOC_CHAIN_SIZE */
#define LONGEST_CHAIN	8

#define POOL_CLASSES	255
/* Zspages are grouped by tenths of their use, and the full ones come last. */
#define POOL_GROUPS	11
#define FULL		(POOL_GROUPS - 1)

struct pool_object {
	struct zspage *home;
	LIST_ENTRY(pool_object) link;
	size_t size;
	u8 bytes[];
};

struct zspage {
	struct pool_class *class;
	unsigned int used, group;
	LIST_HEAD(, pool_object) objects;
	LIST_ENTRY(zspage) link;
};

struct pool_class {
	u16 pages, objects;	/* of each zspage */
	u64 vacancies;
	LIST_HEAD(, zspage) groups[POOL_GROUPS];
};

struct zs_pool {
	unsigned long pages, pages_compacted;
	size_t object_bytes;
	unsigned int huge_size;	/* an object this large takes a whole page */
	bool mapped;		/* only one object may be */
	struct pool_class *class_of[POOL_CLASSES];
	struct pool_class classes[POOL_CLASSES];
};

/* The shortest of the chains that leave the fewest bytes over */
static unsigned int best_chain(unsigned int size)
{
	unsigned int best = 1;

	for (unsigned int pages = 2; pages <= LONGEST_CHAIN; pages++) {
		if (pages * LCP_PAGE_SIZE % size < best * LCP_PAGE_SIZE % size)
			best = pages;
	}
	return best;
}

struct zs_pool *zs_create_pool(const char *name __maybe_unused)
{
	struct zs_pool *pool = kzalloc(sizeof(*pool), GFP_KERNEL);
	struct pool_class *larger = NULL;

	for (int i = POOL_CLASSES - 1; pool && i >= 0; i--) {
		unsigned int size = LEAST_CLASS + i * CLASS_STEP;
		struct pool_class *class = &pool->classes[i];

		class->pages = best_chain(size);
		class->objects = class->pages * LCP_PAGE_SIZE / size;
		if (class->objects > 1 && !pool->huge_size)
			pool->huge_size = size - HANDLE_BYTES + 1;
		/* Neighbours whose zspages are alike are one class. */
		if (!larger || larger->pages != class->pages || larger->objects != class->objects)
			larger = class;
		pool->class_of[i] = larger;
	}
	return pool;
}

void zs_destroy_pool(struct zs_pool *pool)
{
	lcp_check(!pool->pages);
	free(pool);
}

size_t zs_huge_class_size(struct zs_pool *pool)
{
	return pool->huge_size;
}

unsigned long zs_get_total_pages(struct zs_pool *pool)
{
	return pool->pages;
}

size_t lcp_zs_object_bytes(const struct zs_pool *pool)
{
	return pool->object_bytes;
}

void zs_pool_stats(struct zs_pool *pool, struct zs_pool_stats *stats)
{
	stats->pages_compacted = pool->pages_compacted;
}

static struct pool_class *class_for(const struct zs_pool *pool, unsigned int size)
{
	unsigned int bytes = size + HANDLE_BYTES;
	unsigned int i = bytes > LEAST_CLASS ? DIV_ROUND_UP(bytes - LEAST_CLASS, CLASS_STEP) : 0;

	return pool->class_of[i < POOL_CLASSES ? i : POOL_CLASSES - 1];
}

static void regroup(struct zspage *zspage)
{
	unsigned int group = FULL * zspage->used / zspage->class->objects;

	if (group == zspage->group)
		return;
	LIST_REMOVE(zspage, link);
	LIST_INSERT_HEAD(&zspage->class->groups[group], zspage, link);
	zspage->group = group;
}

static void move_in(struct zspage *zspage, struct pool_object *object)
{
	object->home = zspage;
	LIST_INSERT_HEAD(&zspage->objects, object, link);
	zspage->used++;
	zspage->class->vacancies--;
}

static void move_out(struct pool_object *object)
{
	LIST_REMOVE(object, link);
	object->home->used--;
	object->home->class->vacancies++;
}

/* Of the zspages with room. NULL if there is none. */
static struct zspage *fullest(const struct pool_class *class)
{
	for (int group = FULL - 1; group >= 0; group--) {
		if (!LIST_EMPTY(&class->groups[group]))
			return LIST_FIRST(&class->groups[group]);
	}
	return NULL;
}

static struct zspage *emptiest(const struct pool_class *class)
{
	unsigned int group = 0;

	while (LIST_EMPTY(&class->groups[group]))
		group++;
	return LIST_FIRST(&class->groups[group]);
}

static struct zspage *new_zspage(struct zs_pool *pool, struct pool_class *class)
{
	struct zspage *zspage = calloc(1, sizeof(*zspage));

	if (!zspage)
		return NULL;
	zspage->class = class;
	LIST_INSERT_HEAD(&class->groups[0], zspage, link);
	class->vacancies += class->objects;
	pool->pages += class->pages;
	return zspage;
}

static void free_zspage(struct zs_pool *pool, struct zspage *zspage)
{
	zspage->class->vacancies -= zspage->class->objects;
	pool->pages -= zspage->class->pages;
	LIST_REMOVE(zspage, link);
	free(zspage);
}

unsigned long zs_malloc(struct zs_pool *pool, size_t size, gfp_t gfp)
{
	struct pool_class *class = class_for(pool, size);
	struct pool_object *object = kmalloc(sizeof(*object) + size, gfp);
	struct zspage *zspage = object ? fullest(class) ?: new_zspage(pool, class) : NULL;

	if (!zspage) {
		free(object);
		return 0;
	}
	object->size = size;
	pool->object_bytes += size;
	move_in(zspage, object);
	regroup(zspage);
	return (unsigned long)object;
}

void *zs_obj_read_begin(struct zs_pool *pool, unsigned long handle, size_t size,
			void *copy __maybe_unused)
{
	struct pool_object *object = (void *)handle;

	lcp_check(!pool->mapped && size <= object->size);
	pool->mapped = true;
	return object->bytes;
}

void zs_obj_read_end(struct zs_pool *pool, unsigned long handle __maybe_unused,
		     size_t size __maybe_unused, void *bytes __maybe_unused)
{
	pool->mapped = false;
}

/* An object may have been given more room than it came to need. */
void zs_obj_write(struct zs_pool *pool, unsigned long handle, void *bytes, size_t size)
{
	struct pool_object *object = (void *)handle;

	lcp_check(!pool->mapped && size <= object->size);
	pool->object_bytes -= object->size - size;
	object->size = size;
	memcpy(object->bytes, bytes, size);
}

void zs_free(struct zs_pool *pool, unsigned long handle)
{
	struct pool_object *object = (void *)handle;
	struct zspage *zspage = object->home;

	lcp_check(!pool->mapped);
	pool->object_bytes -= object->size;
	move_out(object);
	free(object);
	if (zspage->used)
		regroup(zspage);
	else
		free_zspage(pool, zspage);
}

/* @from is in no group, and the other zspages have room for its objects. */
static void vacate(struct zspage *from)
{
	while (from->used) {
		struct pool_object *object = LIST_FIRST(&from->objects);
		struct zspage *to = fullest(from->class);

		move_out(object);
		move_in(to, object);
		regroup(to);
	}
}

static void compact_class(struct zs_pool *pool, struct pool_class *class)
{
	LIST_HEAD(, zspage) vacated = LIST_HEAD_INITIALIZER(vacated);
	struct zspage *zspage, *next;

	for (u64 spare = class->vacancies / class->objects; spare; spare--) {
		zspage = emptiest(class);
		LIST_REMOVE(zspage, link);
		LIST_INSERT_HEAD(&vacated, zspage, link);
		vacate(zspage);
	}
	for (zspage = LIST_FIRST(&vacated); zspage; zspage = next) {
		next = LIST_NEXT(zspage, link);
		pool->pages_compacted += class->pages;
		free_zspage(pool, zspage);
	}
}

void zs_compact(struct zs_pool *pool)
{
	might_sleep();
	for (unsigned int i = 0; i < POOL_CLASSES; i++)
		compact_class(pool, &pool->classes[i]);
}
