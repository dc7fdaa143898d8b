// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "pool.h"

#define LEAST_CLASS	32
#define CLASS_STEP	16
/* Kept before each object */
#define HANDLE_BYTES	8
/* The default of CONFIG_ZSMALLOC_CHAIN_SIZE */
#define LONGEST_CHAIN	8

#define FULL		(POOL_GROUPS - 1)

struct pool_object {
	struct zspage *home;
	LIST_ENTRY(pool_object) link;
};

struct zspage {
	struct pool_class *class;
	unsigned int used, group;
	LIST_HEAD(, pool_object) objects;
	LIST_ENTRY(zspage) link;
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

void lcp_pool_init(struct pool *pool)
{
	struct pool_class *larger = NULL;

	for (int i = POOL_CLASSES - 1; i >= 0; i--) {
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
}

static struct pool_class *class_for(const struct pool *pool, unsigned int size)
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

static struct zspage *new_zspage(struct pool *pool, struct pool_class *class)
{
	struct zspage *zspage = calloc(1, sizeof(*zspage));

	if (!zspage)
		return NULL;
	zspage->class = class;
	LIST_INSERT_HEAD(&class->groups[0], zspage, link);
	class->vacancies += class->objects;
	pool->bytes += (u64)class->pages * LCP_PAGE_SIZE;
	if (pool->bytes > pool->peak_bytes)
		pool->peak_bytes = pool->bytes;
	return zspage;
}

static void free_zspage(struct pool *pool, struct zspage *zspage)
{
	zspage->class->vacancies -= zspage->class->objects;
	pool->bytes -= (u64)zspage->class->pages * LCP_PAGE_SIZE;
	LIST_REMOVE(zspage, link);
	free(zspage);
}

struct pool_object *lcp_pool_alloc(struct pool *pool, unsigned int size)
{
	struct pool_class *class = class_for(pool, size);
	struct pool_object *object = malloc(sizeof(*object));
	struct zspage *zspage = object ? fullest(class) ?: new_zspage(pool, class) : NULL;

	if (!zspage) {
		free(object);
		return NULL;
	}
	move_in(zspage, object);
	regroup(zspage);
	return object;
}

void lcp_pool_free(struct pool *pool, struct pool_object *object)
{
	struct zspage *zspage = object->home;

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

static void compact_class(struct pool *pool, struct pool_class *class)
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
		free_zspage(pool, zspage);
	}
}

void lcp_pool_compact(struct pool *pool)
{
	for (unsigned int i = 0; i < POOL_CLASSES; i++)
		compact_class(pool, &pool->classes[i]);
}
