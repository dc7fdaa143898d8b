// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "disk.h"

/* As in the driver's disk_block.h and disk_batches.h */
#define LABEL_BYTES	8
#define BATCH_OBJECTS	256

struct disk_block {
	unsigned int filled, objects;
};

static struct disk_block *new_block(struct disk *disk)
{
	struct disk_block *block = calloc(1, sizeof(*block));

	if (!block)
		return NULL;
	if (disk->nr_blocks == DISK_BATCH_BLOCKS)
		lcp_disk_flush(disk);
	disk->batch[disk->nr_blocks++] = block;
	disk->blocks_written++;
	if (++disk->blocks_in_use > disk->peak_blocks)
		disk->peak_blocks = disk->blocks_in_use;
	return block;
}

struct disk_block *lcp_disk_write(struct disk *disk, unsigned int size)
{
	struct disk_block *block = NULL;

	if (disk->nr_objects == BATCH_OBJECTS)
		lcp_disk_flush(disk);
	size += LABEL_BYTES;
	for (unsigned int i = 0; !block && i < disk->nr_blocks; i++) {
		if (disk->batch[i]->filled + size <= DISK_BLOCK_SIZE)
			block = disk->batch[i];
	}
	block = block ?: new_block(disk);
	if (!block)
		return NULL;
	block->filled += size;
	block->objects++;
	disk->nr_objects++;
	disk->pages_written++;
	return block;
}

void lcp_disk_flush(struct disk *disk)
{
	disk->nr_blocks = 0;
	disk->nr_objects = 0;
}

void lcp_disk_free(struct disk *disk, struct disk_block *block)
{
	if (--block->objects)
		return;
	disk->blocks_in_use--;
	free(block);
}
