/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The table: a cell of 16 bytes for each page of the device.
 *
 * The lock cannot be held across disk I/O or an allocation that sleeps. Whoever
 * moves a page claims its cell instead, makes the new copy with the cell
 * unlocked, and drops that copy if the page has changed meanwhile. A claim
 * holds up nobody but another mover, and only a worker may sleep with one.
 *
 * The cells of identical pages point to one record, which describes their object.
 * Locking such a cell pins the record, and brings the cell's copy of that
 * description up to date. So under the lock it is like any other cell.
 */
#ifndef LCP_STORE_CELL_H
#define LCP_STORE_CELL_H

#include "format/page.h"
#include "kernel.h"

struct lcp_cell {
	unsigned long state;
	u64 ref;		/* as in struct lcp_entry, or the fill value */
};

static_assert(sizeof(struct lcp_cell) == 16);

#define LCP_CELL_LOCK_BIT	0
#define LCP_CELL_TIER		GENMASK(2, 1)
#define LCP_CELL_ENCODING	GENMASK(6, 3)
#define LCP_CELL_SLOT_SIZE	GENMASK(12, 7)
/* An indexed page has no slots, so their field holds these. */
#define LCP_CELL_STAMP		GENMASK(10, 7)
#define LCP_CELL_SHARED		BIT(11)
#define LCP_CELL_SIZE		GENMASK(25, 13)
#define LCP_CELL_COLD		BIT(26)
#define LCP_CELL_IDLE		BIT(27)	/* marked idle, and not used since */
#define LCP_CELL_READ		BIT(28)	/* read since it was put where it is */
#define LCP_CELL_CLAIMED	BIT(29)
#define LCP_CELL_CHANGED	BIT(30)	/* since it was claimed */
#define LCP_CELL_INDEXED	BIT(31)
#define LCP_CELL_LAST_USE	GENMASK(63, 32)
/* A page on the disk needs no age. */
#define LCP_CELL_CHECKSUM	LCP_CELL_LAST_USE
/* What a shared cell copies from its record */
#define LCP_CELL_OBJECT		(LCP_CELL_ENCODING | LCP_CELL_STAMP | LCP_CELL_SIZE | LCP_CELL_COLD)

static_assert(LCP_NR_ENCODINGS <= 16);

/* Divides every usual HZ, and keeps ages of up to two years in 31 bits. */
#define LCP_TICKS_PER_SECOND	25

enum lcp_tier {
	LCP_TIER_NONE,		/* never written, or freed: reads as zeros */
	LCP_TIER_RAM,
	LCP_TIER_DISK,
};

/* A cell, unpacked */
struct lcp_entry {
	enum lcp_tier tier;
	bool cold;		/* has been through recompression */
	bool indexed, shared;	/* see sharing.h */
	u8 stamp;		/* see format/lcpz/index.h */
	u32 checksum;		/* of the object, if that is on the disk */
	struct lcp_desc desc;
	/* The pool's handle if desc.size is not zero, or as in sharing.h or backing/block.h */
	u64 ref;
};

/* In the ref of a page on the disk: the id of its dictionary, if it needs one */
#define LCP_REF_DICTIONARY	GENMASK_ULL(63, 48)

/* The record of an object that several pages may use. See sharing.c. */
struct lcp_shared {
	atomic64_t count;
	u64 handle;
	struct lcp_account *account;	/* which pays for the object */
	u32 object;		/* the fields of LCP_CELL_OBJECT */
	u32 owner;
	u32 number;		/* in store->records */
	u32 last_use;		/* of any of its pages, in ticks. Any pin allows a write. */
};

/* In last_use, until the next use: eviction is taking the object's pages. */
#define LCP_SHARED_CHOSEN	1U

#define LCP_SHARED_PINS		GENMASK_ULL(23, 0)
#define LCP_SHARED_SEIZED	BIT_ULL(24)
#define LCP_SHARED_USERS	GENMASK_ULL(62, 25)
#define LCP_ONE_PIN		1LL
#define LCP_ONE_USER		(1LL << 25)

/* Whoever has seized a record waits for nothing but zsmalloc, so this is short. */
static inline void lcp_shared_await(struct lcp_shared *shared)
{
	while (atomic64_read_acquire(&shared->count) & LCP_SHARED_SEIZED)
		cpu_relax();
}

/* lockdep cannot see a bit spinlock, so one map stands for them all. */
extern struct lockdep_map lcp_cell_lock_map;

static inline void lcp_cell_assert_locked(const struct lcp_cell *cell)
{
	lockdep_assert(lock_is_held(&lcp_cell_lock_map) &&
		       READ_ONCE(cell->state) & BIT(LCP_CELL_LOCK_BIT));
}

/* A plain store is safe: waiters only ever set a bit that is already set. */
static inline void lcp_cell_update(struct lcp_cell *cell, unsigned long clear,
				   unsigned long set)
{
	lcp_cell_assert_locked(cell);
	WRITE_ONCE(cell->state, (READ_ONCE(cell->state) & ~clear) | set);
}

/* Without the lock, this is a hint, and the record may be gone. */
static inline struct lcp_shared *lcp_cell_record(const struct lcp_cell *cell)
{
	const unsigned long both = LCP_CELL_INDEXED | LCP_CELL_SHARED;

	return (READ_ONCE(cell->state) & both) == both ? (void *)READ_ONCE(cell->ref) : NULL;
}

static inline void lcp_cell_pin_record(struct lcp_cell *cell)
{
	struct lcp_shared *shared = lcp_cell_record(cell);

	if (!shared)
		return;
	atomic64_add_return(LCP_ONE_PIN, &shared->count);
	lcp_shared_await(shared);
	lcp_cell_update(cell, LCP_CELL_OBJECT, shared->object);
}

static inline void lcp_cell_lock(struct lcp_cell *cell)
{
	spin_acquire(&lcp_cell_lock_map, 0, 0, _RET_IP_);
	bit_spin_lock(LCP_CELL_LOCK_BIT, &cell->state);
	lcp_cell_pin_record(cell);
}

static inline bool lcp_cell_trylock(struct lcp_cell *cell)
{
	if (!bit_spin_trylock(LCP_CELL_LOCK_BIT, &cell->state))
		return false;
	spin_acquire(&lcp_cell_lock_map, 0, 1, _RET_IP_);
	lcp_cell_pin_record(cell);
	return true;
}

static inline void lcp_cell_unlock(struct lcp_cell *cell)
{
	struct lcp_shared *shared = lcp_cell_record(cell);

	if (shared)
		atomic64_add_return(-LCP_ONE_PIN, &shared->count);
	spin_release(&lcp_cell_lock_map, _RET_IP_);
	bit_spin_unlock(LCP_CELL_LOCK_BIT, &cell->state);
}

/* The pages that use a locked cell's object, or are about to */
static inline u64 lcp_cell_users(const struct lcp_cell *cell)
{
	struct lcp_shared *shared = lcp_cell_record(cell);

	return shared ? FIELD_GET(LCP_SHARED_USERS, atomic64_read(&shared->count)) : 1;
}

static inline u32 lcp_now(void)
{
	return get_jiffies_64() / DIV_ROUND_CLOSEST(HZ, LCP_TICKS_PER_SECOND);
}

/* Without the lock, the next six give hints. */
static inline bool lcp_cell_has(const struct lcp_cell *cell, unsigned long flag)
{
	return READ_ONCE(cell->state) & flag;
}

static inline enum lcp_tier lcp_cell_tier(const struct lcp_cell *cell)
{
	return FIELD_GET(LCP_CELL_TIER, READ_ONCE(cell->state));
}

static inline enum lcp_encoding lcp_cell_encoding(const struct lcp_cell *cell)
{
	return FIELD_GET(LCP_CELL_ENCODING, READ_ONCE(cell->state));
}

static inline bool lcp_cell_has_stamp(const struct lcp_cell *cell, unsigned int stamp)
{
	return (READ_ONCE(cell->state) & (LCP_CELL_INDEXED | LCP_CELL_STAMP)) ==
	       (LCP_CELL_INDEXED | FIELD_PREP(LCP_CELL_STAMP, stamp));
}

/* Of its object in the pool, or zero if it has none */
static inline unsigned int lcp_cell_size(const struct lcp_cell *cell)
{
	unsigned long state = READ_ONCE(cell->state);

	return FIELD_GET(LCP_CELL_TIER, state) == LCP_TIER_RAM ?
	       FIELD_GET(LCP_CELL_SIZE, state) : 0;
}

/* Of a page in RAM, in ticks; zero if it has been used since @now. */
static inline u32 lcp_cell_age(const struct lcp_cell *cell, u32 now)
{
	s32 age = now - FIELD_GET(LCP_CELL_LAST_USE, READ_ONCE(cell->state));

	return max(age, 0);
}

static inline u32 lcp_shared_age(const struct lcp_shared *shared, u32 now)
{
	s32 age = now - READ_ONCE(shared->last_use);

	return max(age, 0);
}

static inline void lcp_cell_touch(struct lcp_cell *cell, bool write)
{
	unsigned long age = lcp_cell_tier(cell) == LCP_TIER_DISK ? 0 : LCP_CELL_LAST_USE;
	struct lcp_shared *shared = lcp_cell_record(cell);
	u32 now = lcp_now();

	lcp_cell_update(cell, age | LCP_CELL_IDLE, (FIELD_PREP(LCP_CELL_LAST_USE, now) & age) |
			(write ? LCP_CELL_CHANGED : LCP_CELL_READ));
	if (shared)
		WRITE_ONCE(shared->last_use, now & ~LCP_SHARED_CHOSEN);
}

static inline bool lcp_cell_claim(struct lcp_cell *cell)
{
	if (lcp_cell_has(cell, LCP_CELL_CLAIMED))
		return false;
	lcp_cell_update(cell, LCP_CELL_CHANGED, LCP_CELL_CLAIMED);
	return true;
}

/* Returns whether the page is as it was when claimed. */
static inline bool lcp_cell_unclaim(struct lcp_cell *cell)
{
	lcp_cell_update(cell, LCP_CELL_CLAIMED, 0);
	return !lcp_cell_has(cell, LCP_CELL_CHANGED);
}

static inline void lcp_cell_get(const struct lcp_cell *cell,
				struct lcp_entry *entry)
{
	unsigned long state = READ_ONCE(cell->state);

	lcp_cell_assert_locked(cell);
	entry->tier = FIELD_GET(LCP_CELL_TIER, state);
	entry->cold = state & LCP_CELL_COLD;
	entry->checksum = FIELD_GET(LCP_CELL_CHECKSUM, state);
	entry->desc.encoding = FIELD_GET(LCP_CELL_ENCODING, state);
	entry->indexed = state & LCP_CELL_INDEXED;
	entry->shared = entry->indexed && state & LCP_CELL_SHARED;
	entry->stamp = FIELD_GET(LCP_CELL_STAMP, state);
	entry->desc.slot_size = entry->indexed ? 0 : FIELD_GET(LCP_CELL_SLOT_SIZE, state);
	entry->desc.size = FIELD_GET(LCP_CELL_SIZE, state);
	entry->desc.fill = entry->desc.encoding == LCP_ENC_FILL ? cell->ref : 0;
	entry->ref = cell->ref;
}

/* Moving a page within RAM is not using it, so its age stands. */
static inline void lcp_cell_set(struct lcp_cell *cell,
				const struct lcp_entry *entry)
{
	const unsigned long kept = BIT(LCP_CELL_LOCK_BIT) | LCP_CELL_CLAIMED |
				   LCP_CELL_IDLE;
	const struct lcp_desc *desc = &entry->desc;
	unsigned long state = LCP_CELL_CHANGED;

	if (entry->tier == LCP_TIER_DISK)
		state |= FIELD_PREP(LCP_CELL_CHECKSUM, entry->checksum);
	else if (lcp_cell_tier(cell) == LCP_TIER_DISK)
		state |= FIELD_PREP(LCP_CELL_LAST_USE, lcp_now());
	else
		state |= READ_ONCE(cell->state) & LCP_CELL_LAST_USE;
	state |= entry->cold ? LCP_CELL_COLD : 0;
	state |= FIELD_PREP(LCP_CELL_TIER, entry->tier);
	state |= FIELD_PREP(LCP_CELL_ENCODING, desc->encoding);
	if (entry->indexed)
		state |= LCP_CELL_INDEXED | FIELD_PREP(LCP_CELL_STAMP, entry->stamp) |
			 (entry->shared ? LCP_CELL_SHARED : 0);
	else
		state |= FIELD_PREP(LCP_CELL_SLOT_SIZE, desc->slot_size);
	state |= FIELD_PREP(LCP_CELL_SIZE, desc->size);
	lcp_cell_update(cell, ~kept, state);
	WRITE_ONCE(cell->ref, desc->encoding == LCP_ENC_FILL ? desc->fill : entry->ref);
}

/* The page is still the same, so this is no change to whoever has claimed it. */
static inline void lcp_cell_share(struct lcp_cell *cell, struct lcp_shared *shared)
{
	lcp_cell_update(cell, 0, LCP_CELL_SHARED);
	WRITE_ONCE(cell->ref, (u64)shared);
}

#endif /* LCP_STORE_CELL_H */
