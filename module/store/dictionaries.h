/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The dictionaries that a store holds. See dictionaries.c.
 */
#ifndef LCP_STORE_DICTIONARIES_H
#define LCP_STORE_DICTIONARIES_H

#include "format/learned/dictionary.h"
#include "store.h"

/* The trailer of an object of LCP_ENC_LEARNED */
typedef u16 lcp_dict_id_t;

/* A dictionary, and what the store knows of it */
struct lcp_dict {
	struct lcp_dictionary *contents;
	u32 id, owner, text_size;
	bool cold;		/* it was learned for recompression */
	bool unwanted;		/* its objects are to be encoded again */

	/* Loads read only the fields above, which no request writes. */
	atomic_t objects ____cacheline_aligned_in_smp;
	u32 last_use;		/* in ticks: when it was last asked to encode */
	struct lcp_dictionary_index __rcu *index;
};

struct lcp_dicts {
	struct lcp_store *store;
	struct xarray by_id;
	struct xarray by_owner;			/* the current ones, hot and cold */
	struct workqueue_struct *workqueue;	/* ordered: its worker makes every change */
	struct delayed_work tidying;
	bool all_idle;				/* for the next tidying to assume */
	bool any_unwanted;
};

struct lcp_dicts *lcp_dicts_create(struct lcp_store *store);
/* The store must be stopping. After this, nothing here starts the store's walks. */
void lcp_dicts_stop(struct lcp_dicts *dicts);
void lcp_dicts_destroy(struct lcp_dicts *dicts);

/* Requests may call these, which do not sleep. */

/*
 * As lcp_page_encode(), with @owner's current dictionary if that is ready. Returns
 * it if the object needs it, and has then counted the object.
 */
struct lcp_dict *lcp_dicts_encode(struct lcp_dicts *dicts, u32 owner,
				  const struct lcp_coder *coder, const void *page,
				  struct lcp_desc *desc, void *object);
/* Whether recompression would have to do without the owner's dictionary. Asks for it if so. */
bool lcp_dicts_lack_index(struct lcp_dicts *dicts, u32 owner);
/* Stops counting an object. */
void lcp_dict_put(struct lcp_dicts *dicts, struct lcp_dict *dict);

/* Counts a copy of an object that the caller keeps alive. Returns the id. */
static inline lcp_dict_id_t lcp_dict_get(struct lcp_dict *dict)
{
	atomic_inc(&dict->objects);
	return dict->id;
}

/* The caller keeps the trailer's object alive, and so its dictionary. */
static inline struct lcp_dict *lcp_dict_named(struct lcp_dicts *dicts, const void *trailer)
{
	lcp_dict_id_t id;

	memcpy(&id, trailer, sizeof(id));
	return xa_load(&dicts->by_id, id);
}

/* These wait for the worker. */

/* Has the dictionary for such pages made ready, if there is one. */
void lcp_dicts_wake(struct lcp_dicts *dicts, u32 owner, bool cold);
/* Does now what would be done once no page had been encoded for a while. */
void lcp_dicts_settle(struct lcp_dicts *dicts);

/* The rest are for the worker. */

/* It is nearly always called while the machine reclaims. Free it with kvfree_sensitive(). */
void *lcp_dicts_alloc(size_t size);
/* The RAM that one takes, without its index and with it */
size_t lcp_dict_bytes(u32 text_size);
size_t lcp_dict_ready_bytes(u32 text_size, bool cold);
/* Whether mem_limit allows one more */
bool lcp_dicts_have_room(struct lcp_dicts *dicts, u32 text_size, bool cold);

/* With room for its contents and its index, for the caller to fill. NULL without memory. */
struct lcp_dict *lcp_dict_create(u32 owner, bool cold, u32 text_size);
void lcp_dict_destroy(struct lcp_dict *dict);
/* Makes it current, or gives -ENOMEM and leaves it to the caller. */
int lcp_dicts_adopt(struct lcp_dicts *dicts, struct lcp_dict *dict);
/* Whether the owner has a current one */
bool lcp_dicts_serve(struct lcp_dicts *dicts, u32 owner);
/* The one that @new has to beat, with its index; or NULL */
struct lcp_dict *lcp_dicts_rival(struct lcp_dicts *dicts, const struct lcp_dict *new);

static inline struct lcp_dictionary_index *lcp_dict_index(struct lcp_dict *dict)
{
	return rcu_dereference_protected(dict->index, true);
}

#endif /* LCP_STORE_DICTIONARIES_H */
