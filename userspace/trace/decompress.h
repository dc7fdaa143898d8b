/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TRACE_DECOMPRESS_H
#define LCP_TRACE_DECOMPRESS_H

#include "input.h"

/*
 * If *@top starts a gzip, xz or zstd stream, puts a stream that decompresses it
 * on top.
 */
int lcp_input_decompress(struct input **top, struct lcp_error *error);
/* Fails if the bytes available start an archive, and says how to unpack it. */
int lcp_input_refuse_containers(const struct input *input, struct lcp_error *error);

#endif /* LCP_TRACE_DECOMPRESS_H */
