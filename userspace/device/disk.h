/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A backing device that never fills. As in the driver, objects go to it in
 * batches, each in the first block of its batch that has room.
 */
#ifndef LCP_DEVICE_DISK_H
#define LCP_DEVICE_DISK_H

#include "format/port.h"

#define DISK_BLOCK_SIZE		LCP_PAGE_SIZE
#define DISK_BATCH_BLOCKS	32

struct disk_block;

/* All zeros is an empty disk. */
struct disk {
	u64 pages_read, pages_written, blocks_written;
	u64 blocks_in_use, peak_blocks;
	/* The batch that is being filled */
	struct disk_block *batch[DISK_BATCH_BLOCKS];
	unsigned int nr_blocks, nr_objects;
};

/* Returns the block that takes an object of @size bytes, or NULL if out of memory. */
struct disk_block *lcp_disk_write(struct disk *disk, unsigned int size);
/* Ends the batch. No object of it may be freed before that. */
void lcp_disk_flush(struct disk *disk);
/* Frees one object of @block. */
void lcp_disk_free(struct disk *disk, struct disk_block *block);

#endif /* LCP_DEVICE_DISK_H */
