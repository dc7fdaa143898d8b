/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_CPU_BUFFER_H
#define LCP_STORE_CPU_BUFFER_H

#include "format/page.h"
#include "kernel.h"

/* What one CPU needs to encode a page */
struct lcp_buffer {
	spinlock_t lock;	/* guards the rest */
	struct lcp_coder coder;
	u32 formats;		/* what coder.workspace was made for */
	void *object;		/* room for the largest */
} ____cacheline_aligned_in_smp;

struct lcp_buffers {
	struct lcp_buffer *each;
	unsigned int count;
};

int lcp_buffers_init(struct lcp_buffers *buffers, const struct lcp_coder *coder);
void lcp_buffers_destroy(struct lcp_buffers *buffers);
/* Makes the buffers, which may be in use, fit one second @format as well. */
int lcp_buffers_widen(struct lcp_buffers *buffers, enum lcp_format format);
u64 lcp_buffers_ram_bytes(const struct lcp_buffers *buffers);

/* Preemption is off until the put, so no task finds its CPU's buffer taken. */
struct lcp_buffer *lcp_buffer_get(struct lcp_buffers *buffers);
void lcp_buffer_put(struct lcp_buffer *buffer);

void *lcp_workspace_alloc(u32 formats);
void lcp_workspace_free(void *workspace, u32 formats);

#endif /* LCP_STORE_CPU_BUFFER_H */
