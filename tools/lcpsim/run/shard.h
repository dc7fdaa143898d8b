/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How a sweep is divided. Its points are dealt out in turn, so that each shard
 * gets some of the slow ones.
 */
#ifndef LCP_TOOLS_SHARD_H
#define LCP_TOOLS_SHARD_H

#include <stddef.h>

#define MAX_POINTS	10000
#define MAX_SHARDS	MAX_POINTS

/* Shards are numbered from 1, and points from 0. */
static inline size_t shard_of(size_t point, size_t shards)
{
	return point % shards + 1;
}

static inline size_t points_in_shard(size_t points, size_t shard, size_t shards)
{
	return (points + shards - shard) / shards;
}

static inline size_t point_at(size_t place, size_t shard, size_t shards)
{
	return place * shards + shard - 1;
}

static inline size_t place_in_shard(size_t point, size_t shards)
{
	return point / shards;
}

#endif /* LCP_TOOLS_SHARD_H */
