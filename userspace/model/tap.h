/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A tap shows the requests that pass one level of the hierarchy, in order. Plain
 * memory that is given the same requests returns the same data for each load.
 */
#ifndef LCP_MODEL_TAP_H
#define LCP_MODEL_TAP_H

#include "format/port.h"
#include "lcp.h"

enum lcp_tap_level {
	LCP_TAP_BELOW_L1,	/* and below L2, if there is one */
	LCP_TAP_BELOW_LLC,
};

/*
 * A load is a miss or a prefetch of one line, and a store is a write-back of one.
 * Contents and frees are of one whole page.
 */
struct lcp_tapped {
	enum lcp_event_type type;
	u64 address;		/* as system.placement has placed it */
	u32 size;
	const u8 *data;		/* a load's too; NULL for a free */
	unsigned int core;	/* whose access led to it */
	unsigned int owner;	/* the core whose address space it is in */
	u64 clock;		/* @core's instructions or, without those, accesses */
	u64 cycle;
	bool counted;		/* the warm-up is over */
};

/* A negative errno value stops the model, which then fails with that value. */
typedef int lcp_tap_fn(void *context, const struct lcp_tapped *request);

/* A model has one tap, which is set before it runs. */
void lcp_model_tap(struct lcp_model *model, enum lcp_tap_level level, lcp_tap_fn *fn,
		   void *context);

/* How far @core has run, as struct lcp_tapped counts it */
u64 lcp_model_clock(const struct lcp_model *model, unsigned int core);

/* The model's own side */

struct tap {
	lcp_tap_fn *fn;
	void *context;
	enum lcp_tap_level level;
	struct lcp_model *model;
};

void lcp_tap_line(const struct tap *tap, enum lcp_event_type type, u64 line, const u8 *data,
		  u64 now);
void lcp_tap_page(const struct tap *tap, enum lcp_event_type type, u64 page, const u8 *data);

#endif /* LCP_MODEL_TAP_H */
