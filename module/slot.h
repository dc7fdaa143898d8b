/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The slot table: 16 bytes for each page of the device. Except where noted,
 * the caller of anything here holds the slot's lock.
 *
 * The lock cannot be held across disk I/O or an allocation that sleeps. Whoever
 * moves a page claims its slot instead, makes the new copy with the slot
 * unlocked, and drops that copy if the page has changed meanwhile. A claim
 * holds up nobody but another mover, and only a worker may sleep with one.
 */
#ifndef LCP_SLOT_H
#define LCP_SLOT_H

#include <linux/bit_spinlock.h>
#include <linux/bitfield.h>
#include <linux/jiffies.h>
#include <linux/lockdep.h>

#include "format/page.h"

struct lcp_slot {
	unsigned long state;
	u64 ref;		/* as in struct lcp_entry, or the fill value */
};

static_assert(sizeof(struct lcp_slot) == 16);

#define LCP_SLOT_LOCK_BIT	0
#define LCP_SLOT_TIER		GENMASK(2, 1)
#define LCP_SLOT_ENCODING	GENMASK(6, 3)
#define LCP_SLOT_SLOT_SIZE	GENMASK(12, 7)
#define LCP_SLOT_SIZE		GENMASK(25, 13)
#define LCP_SLOT_COLD		BIT(26)
#define LCP_SLOT_IDLE		BIT(27)	/* marked idle, and not used since */
#define LCP_SLOT_READ		BIT(28)	/* read since it was put where it is */
#define LCP_SLOT_CLAIMED	BIT(29)
#define LCP_SLOT_CHANGED	BIT(30)	/* since it was claimed */
#define LCP_SLOT_LAST_USE	GENMASK(63, 32)
/* A page on the disk needs no age. */
#define LCP_SLOT_CHECKSUM	LCP_SLOT_LAST_USE

static_assert(LCP_NR_ENCODINGS <= 16);

/* Divides every usual HZ, and keeps ages of up to two years in 31 bits. */
#define LCP_TICKS_PER_SECOND	25
#define LCP_MAX_AGE_SECONDS	(365 * 24 * 60 * 60)

enum lcp_tier {
	LCP_TIER_NONE,		/* never written, or freed: reads as zeros */
	LCP_TIER_RAM,
	LCP_TIER_DISK,
};

/* A slot, unpacked */
struct lcp_entry {
	enum lcp_tier tier;
	bool cold;		/* has been through recompression */
	u32 checksum;		/* of the object, if that is on the disk */
	struct lcp_desc desc;
	/* The pool's handle if desc.size is not zero, or as in block.h */
	u64 ref;
};

/* lockdep cannot see a bit spinlock, so one map stands for them all. */
extern struct lockdep_map lcp_slot_lock_map;

static inline void lcp_slot_lock(struct lcp_slot *slot)
{
	spin_acquire(&lcp_slot_lock_map, 0, 0, _RET_IP_);
	bit_spin_lock(LCP_SLOT_LOCK_BIT, &slot->state);
}

static inline void lcp_slot_unlock(struct lcp_slot *slot)
{
	spin_release(&lcp_slot_lock_map, _RET_IP_);
	bit_spin_unlock(LCP_SLOT_LOCK_BIT, &slot->state);
}

/* A plain store is safe: waiters only ever set a bit that is already set. */
static inline void lcp_slot_update(struct lcp_slot *slot, unsigned long clear,
				   unsigned long set)
{
	WRITE_ONCE(slot->state, (READ_ONCE(slot->state) & ~clear) | set);
}

static inline u32 lcp_now(void)
{
	return get_jiffies_64() / DIV_ROUND_CLOSEST(HZ, LCP_TICKS_PER_SECOND);
}

/* Without the lock, the next four give hints. */
static inline bool lcp_slot_has(const struct lcp_slot *slot, unsigned long flag)
{
	return READ_ONCE(slot->state) & flag;
}

static inline enum lcp_tier lcp_slot_tier(const struct lcp_slot *slot)
{
	return FIELD_GET(LCP_SLOT_TIER, READ_ONCE(slot->state));
}

/* Of its object in the pool, or zero if it has none */
static inline unsigned int lcp_slot_size(const struct lcp_slot *slot)
{
	unsigned long state = READ_ONCE(slot->state);

	return FIELD_GET(LCP_SLOT_TIER, state) == LCP_TIER_RAM ?
	       FIELD_GET(LCP_SLOT_SIZE, state) : 0;
}

/* Of a page in RAM, in ticks; zero if it has been used since @now. */
static inline u32 lcp_slot_age(const struct lcp_slot *slot, u32 now)
{
	s32 age = now - FIELD_GET(LCP_SLOT_LAST_USE, READ_ONCE(slot->state));

	return max(age, 0);
}

static inline void lcp_slot_touch(struct lcp_slot *slot, bool write)
{
	unsigned long age = lcp_slot_tier(slot) == LCP_TIER_DISK ? 0 : LCP_SLOT_LAST_USE;

	lcp_slot_update(slot, age | LCP_SLOT_IDLE,
			(FIELD_PREP(LCP_SLOT_LAST_USE, lcp_now()) & age) |
			(write ? LCP_SLOT_CHANGED : LCP_SLOT_READ));
}

static inline bool lcp_slot_claim(struct lcp_slot *slot)
{
	if (lcp_slot_has(slot, LCP_SLOT_CLAIMED))
		return false;
	lcp_slot_update(slot, LCP_SLOT_CHANGED, LCP_SLOT_CLAIMED);
	return true;
}

/* Returns whether the page is as it was when claimed. */
static inline bool lcp_slot_unclaim(struct lcp_slot *slot)
{
	lcp_slot_update(slot, LCP_SLOT_CLAIMED, 0);
	return !lcp_slot_has(slot, LCP_SLOT_CHANGED);
}

static inline void lcp_slot_get(const struct lcp_slot *slot,
				struct lcp_entry *entry)
{
	unsigned long state = READ_ONCE(slot->state);

	entry->tier = FIELD_GET(LCP_SLOT_TIER, state);
	entry->cold = state & LCP_SLOT_COLD;
	entry->checksum = FIELD_GET(LCP_SLOT_CHECKSUM, state);
	entry->desc.encoding = FIELD_GET(LCP_SLOT_ENCODING, state);
	entry->desc.slot_size = FIELD_GET(LCP_SLOT_SLOT_SIZE, state);
	entry->desc.size = FIELD_GET(LCP_SLOT_SIZE, state);
	entry->desc.fill = entry->desc.encoding == LCP_ENC_FILL ? slot->ref : 0;
	entry->ref = slot->ref;
}

/* Moving a page within RAM is not using it, so its age stands. */
static inline void lcp_slot_set(struct lcp_slot *slot,
				const struct lcp_entry *entry)
{
	const unsigned long kept = BIT(LCP_SLOT_LOCK_BIT) | LCP_SLOT_CLAIMED |
				   LCP_SLOT_IDLE;
	const struct lcp_desc *desc = &entry->desc;
	unsigned long state = LCP_SLOT_CHANGED;

	if (entry->tier == LCP_TIER_DISK)
		state |= FIELD_PREP(LCP_SLOT_CHECKSUM, entry->checksum);
	else if (lcp_slot_tier(slot) == LCP_TIER_DISK)
		state |= FIELD_PREP(LCP_SLOT_LAST_USE, lcp_now());
	else
		state |= READ_ONCE(slot->state) & LCP_SLOT_LAST_USE;
	state |= entry->cold ? LCP_SLOT_COLD : 0;
	state |= FIELD_PREP(LCP_SLOT_TIER, entry->tier);
	state |= FIELD_PREP(LCP_SLOT_ENCODING, desc->encoding);
	state |= FIELD_PREP(LCP_SLOT_SLOT_SIZE, desc->slot_size);
	state |= FIELD_PREP(LCP_SLOT_SIZE, desc->size);
	lcp_slot_update(slot, ~kept, state);
	slot->ref = desc->encoding == LCP_ENC_FILL ? desc->fill : entry->ref;
}

#endif /* LCP_SLOT_H */
