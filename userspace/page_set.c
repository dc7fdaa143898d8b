// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "format/lcpz/based.h"
#include "format/page.h"
#include "page_set.h"

#define MOST_PAGES	(1U << 28)
#define NO_PAGE		MOST_PAGES

/* As in the driver: a shared object's record, an owner, and a link to a base */
#define RECORD_BYTES	16
#define OWNER_BYTES	4
#define LINK_BYTES	10

/* With more dependents than this, the driver keeps a freed base. */
#define FEW_DEPENDENTS	3

struct object {
	struct object *base;
	void *place;		/* in the set's pool, if it has one */
	struct lcp_desc desc;
	u32 users;		/* its cells, and the objects whose base it is */
	u32 cells;
	bool has_record;
	u8 bytes[];
};

struct cell {
	struct object *object;	/* NULL if the number is free */
	u32 next_free;
	u8 stamp;
};

struct lcp_page_set {
	struct lcp_peers peers;
	struct lcp_coder coder;
	struct cell *cells;
	u32 nr_cells, room, first_free;
	struct lcp_index *index;
	s64 headroom;
	struct object *held;
	struct lcp_set_pool *pool;
	struct lcp_set_usage usage;
	u64 records;
};

static unsigned int trailer_bytes(const struct object *object)
{
	if (!object->desc.size || object->desc.encoding == LCP_ENC_RAW)
		return 0;
	return object->base ? LINK_BYTES : OWNER_BYTES;
}

static bool keeps_orphan(const struct object *object)
{
	return object->base && !object->base->cells && object->base->users <= FEW_DEPENDENTS;
}

static void put_object(struct lcp_page_set *set, struct object *object)
{
	while (object && !--object->users) {
		struct object *base = object->base;

		set->usage.object_bytes -= object->desc.size;
		set->usage.index_bytes -= trailer_bytes(object);
		set->records -= object->has_record;
		if (object->place)
			set->pool->free(set->pool, object->place);
		free(object);
		object = base;
	}
}

static int decode(const struct lcp_coder *coder, const struct object *object,
		  unsigned int first, unsigned int count, void *lines)
{
	const struct object *base = object->base;

	if (!base)
		return lcp_page_read_lines(coder, &object->desc, object->bytes, first, count,
					   lines);
	return lcp_page_decode(coder, &base->desc, base->bytes, lcp_base_page(coder)) ?:
	       lcp_based_read_lines(coder, &object->desc, object->bytes, first, count, lines);
}

static struct object *find(const struct lcp_page_set *set, lcp_hint_t hint)
{
	const struct cell *cell = &set->cells[lcp_hint_page(hint)];

	return cell->object && cell->object->desc.size && cell->stamp == lcp_hint_stamp(hint) ?
	       cell->object : NULL;
}

static bool hold(struct lcp_peers *peers, const struct lcp_coder *coder, lcp_hint_t hint,
		 bool as_base, u8 *page, struct lcp_desc *desc)
{
	struct lcp_page_set *set = (struct lcp_page_set *)peers;
	struct object *object = find(set, hint);

	if (!object || (as_base && object->base) || (set->pool && keeps_orphan(object)) ||
	    decode(coder, object, 0, LCP_PAGE_LINES, page))
		return false;
	set->records += !object->has_record;
	object->has_record = true;
	*desc = object->desc;
	set->held = object;
	return true;
}

static void let_go(struct lcp_peers *peers)
{
	((struct lcp_page_set *)peers)->held = NULL;
}

static u64 sweep(const struct lcp_page_set *set)
{
	u64 kept = 0;

	for (u32 place = 0; place < lcp_index_places(set->index); place++) {
		lcp_hint_t hint = lcp_index_hint_at(set->index, place);

		if (hint && find(set, hint))
			kept++;
		else
			lcp_index_clear_at(set->index, place);
	}
	return kept;
}

static int remake_index(struct lcp_page_set *set)
{
	u64 keys = set->index ? sweep(set) : 0;
	u32 capacity = lcp_index_capacity_for(keys);
	struct lcp_index *index = calloc(1, lcp_index_bytes(capacity));

	if (!index)
		return -ENOMEM;
	lcp_index_init(index, capacity, MOST_PAGES - 1);
	for (u32 place = 0; set->index && place < lcp_index_places(set->index); place++)
		lcp_index_copy_at(index, set->index, place);
	free(set->index);
	set->peers.index = set->index = index;
	set->headroom = lcp_index_headroom(capacity, keys);
	return 0;
}

int lcp_page_set_tidy(struct lcp_page_set *set)
{
	return set->headroom <= 0 ? remake_index(set) : 0;
}

static int reserve_cell(struct lcp_page_set *set)
{
	if (set->first_free != NO_PAGE)
		return 0;
	if (set->nr_cells == set->room) {
		u32 room = set->room ? 2 * set->room : 64;
		struct cell *cells = room <= MOST_PAGES ?
				     reallocarray(set->cells, room, sizeof(*cells)) : NULL;

		if (!cells)
			return -ENOMEM;
		set->cells = cells;
		set->room = room;
	}
	set->cells[set->nr_cells] = (struct cell){ .next_free = NO_PAGE };
	set->first_free = set->nr_cells++;
	return 0;
}

static struct object *new_object(struct lcp_page_set *set, const struct lcp_desc *desc,
				 const u8 *bytes)
{
	struct object *object = malloc(sizeof(*object) + desc->size);

	if (!object)
		return NULL;
	*object = (struct object){
		.base = set->held, .desc = *desc, .users = 1,
		.has_record = desc->encoding == LCP_ENC_RAW,
	};
	if (set->pool && desc->size) {
		object->place = set->pool->alloc(set->pool, desc->size + trailer_bytes(object));
		if (!object->place) {
			free(object);
			return NULL;
		}
	}
	memcpy(object->bytes, bytes, desc->size);
	set->usage.object_bytes += desc->size;
	set->usage.index_bytes += trailer_bytes(object);
	set->records += object->has_record;
	return object;
}

int lcp_page_set_add_successor(struct lcp_page_set *set, u32 number, const void *page,
			       struct lcp_set_page *added)
{
	struct lcp_keys keys = { 0 };
	u8 bytes[LCP_PAGE_SIZE];
	struct object *object;
	struct cell *cell;

	if (reserve_cell(set) || lcp_page_set_tidy(set))
		return -ENOMEM;
	set->held = NULL;
	added->number = set->first_free;
	set->peers.self = number == NO_PAGE ? added->number : number;
	added->kinship = lcp_page_encode_among(&set->coder, &set->peers, page, &added->desc,
					       bytes, &keys);
	object = added->kinship == LCP_IDENTICAL ? set->held : new_object(set, &added->desc, bytes);
	if (!object)
		return -ENOMEM;
	if (set->held)
		set->held->users++;
	object->cells++;
	added->object = object->bytes;

	cell = &set->cells[added->number];
	set->first_free = cell->next_free;
	*cell = (struct cell){ .object = object, .stamp = lcp_keys_stamp(&keys) };
	if (object->desc.size) {
		lcp_keys_add(&keys, set->index, added->number);
		set->headroom -= 1 + keys.nr_sketch;
	}
	return 0;
}

int lcp_page_set_add(struct lcp_page_set *set, const void *page, struct lcp_set_page *added)
{
	return lcp_page_set_add_successor(set, NO_PAGE, page, added);
}

void lcp_page_set_remove(struct lcp_page_set *set, u32 number)
{
	set->cells[number].object->cells--;
	put_object(set, set->cells[number].object);
	set->cells[number] = (struct cell){ .next_free = set->first_free };
	set->first_free = number;
	set->headroom--;
}

int lcp_page_set_read(struct lcp_page_set *set, u32 number, unsigned int first,
		      unsigned int count, void *lines)
{
	return decode(&set->coder, set->cells[number].object, first, count, lines);
}

bool lcp_page_set_shares(const struct lcp_page_set *set, u32 number)
{
	const struct object *object = set->cells[number].object;

	return object->base || object->users > 1;
}

bool lcp_page_set_keeps_orphan(const struct lcp_page_set *set, u32 number)
{
	return keeps_orphan(set->cells[number].object);
}

u8 *lcp_page_set_object(struct lcp_page_set *set, u32 number)
{
	return set->cells[number].object->bytes;
}

const u8 *lcp_page_set_base(const struct lcp_page_set *set, u32 number, unsigned int *size)
{
	const struct object *base = set->cells[number].object->base;

	*size = base->desc.size;
	return base->bytes;
}

struct lcp_set_usage lcp_page_set_usage(const struct lcp_page_set *set)
{
	struct lcp_set_usage usage = set->usage;

	usage.index_bytes += set->records * RECORD_BYTES;
	if (set->index)
		usage.index_bytes += lcp_index_bytes(set->index->capacity) -
				     lcp_index_bytes(lcp_index_capacity_for(0));
	return usage;
}

static u64 index_pages(u32 capacity)
{
	return DIV_ROUND_UP(lcp_index_bytes(capacity), LCP_PAGE_SIZE);
}

u64 lcp_page_set_charge(const struct lcp_page_set *set)
{
	u32 least = lcp_index_capacity_for(0), capacity = set->index ? set->index->capacity : least;

	return set->records * RECORD_BYTES +
	       (index_pages(capacity) - index_pages(least)) * LCP_PAGE_SIZE;
}

void lcp_page_set_use_pool(struct lcp_page_set *set, struct lcp_set_pool *pool)
{
	set->pool = pool;
}

struct lcp_page_set *lcp_page_set_new(const struct lcp_coder *coder)
{
	struct lcp_page_set *set = malloc(sizeof(*set));

	if (set)
		*set = (struct lcp_page_set){
			.peers = { .hold = hold, .let_go = let_go },
			.coder = *coder,
			.first_free = NO_PAGE,
		};
	return set;
}

void lcp_page_set_free(struct lcp_page_set *set)
{
	if (!set)
		return;
	for (u32 number = 0; number < set->nr_cells; number++)
		put_object(set, set->cells[number].object);
	free(set->cells);
	free(set->index);
	free(set);
}
