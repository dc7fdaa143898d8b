/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A block of the backing device. It holds one raw page, or compressed objects
 * one after another and then zeros:
 *
 *	label, object, label, object, ..., 0
 *
 * No object crosses into the next block. So a load reads one block, and a disk
 * as large as the device never fills, however its pages are freed.
 *
 * A label is 8 bytes, little-endian: the object's size in the low 16 bits, and
 * its page above them. Only repacking reads labels, to learn whose objects a
 * block holds. Descriptors and checksums stay in the table, where they
 * also catch a write that the disk lost.
 */
#ifndef LCP_BACKING_BLOCK_H
#define LCP_BACKING_BLOCK_H

#include "store/cell.h"

#define LCP_BLOCK_SIZE		LCP_PAGE_SIZE
#define LCP_BLOCK_SECTORS	(LCP_BLOCK_SIZE >> SECTOR_SHIFT)

#define LCP_LABEL_BYTES		8
#define LCP_LABEL_SIZE		GENMASK_ULL(15, 0)
#define LCP_LABEL_PAGE		GENMASK_ULL(63, 16)

/* The reference in the cell of a page on the disk, below LCP_REF_DICTIONARY */
#define LCP_REF_BLOCK		GENMASK_ULL(31, 0)
#define LCP_REF_OFFSET		GENMASK_ULL(43, 32)	/* of the object */

static inline u32 lcp_ref_block(u64 ref)
{
	return FIELD_GET(LCP_REF_BLOCK, ref);
}

static inline unsigned int lcp_ref_offset(u64 ref)
{
	return FIELD_GET(LCP_REF_OFFSET, ref);
}

static inline bool lcp_block_has_label(unsigned int size)
{
	return size + LCP_LABEL_BYTES <= LCP_BLOCK_SIZE;
}

/* The bytes of a block that an object takes */
static inline unsigned int lcp_block_footprint(unsigned int size)
{
	return min_t(unsigned int, size + LCP_LABEL_BYTES, LCP_BLOCK_SIZE);
}

/* xxHash, since every kernel with zstd has it */
static inline u32 lcp_block_checksum(const void *object, unsigned int size)
{
	return xxh64(object, size, 0);
}

/* Returns @entry's object within @block, or NULL if its bytes are wrong. */
static inline const void *lcp_block_object(const u8 *block, const struct lcp_entry *entry)
{
	const u8 *object = block + lcp_ref_offset(entry->ref);

	return lcp_block_checksum(object, entry->desc.size) == entry->checksum ? object : NULL;
}

#endif /* LCP_BACKING_BLOCK_H */
