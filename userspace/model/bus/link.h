/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A channel that carries lines: it compresses them, lets Energy Control choose
 * which form to send, and counts toggles.
 */
#ifndef LCP_MODEL_BUS_LINK_H
#define LCP_MODEL_BUS_LINK_H

#include "model/codec/codec.h"

enum link_medium {
	LINK_ON_CHIP,	/* each direction has its own wires */
	LINK_DRAM,
};

enum link_direction { LINK_READ, LINK_WRITE };

struct link_stats {
	u64 transfers, bytes, toggles;
	u64 plain_toggles;		/* had the link no codec */
	u64 offered, compressed, declined;
};

/* The last flit */
struct link_wires {
	u8 plain[LCP_MAX_LINE_SIZE];	/* had the link no codec */
	u8 real[LCP_MAX_LINE_SIZE];	/* with the one that it has */
	bool declined;			/* EC's latest choice */
};

struct link {
	const struct link_config *config;
	enum link_medium medium;
	bool counts_zeros;		/* or else the wires that change */
	bool is_tuned;
	bool is_usual;			/* as the on-chip link is by default */
	unsigned int line_size;
	u64 utilization;		/* thousandths */
	struct line_codec codec;
	struct link_wires wires[2];
	struct link_stats stats;
};

void lcp_link_init(struct link *link, enum link_medium medium,
		   const struct lcp_config *config, struct lcp_error *failure);

/*
 * Sends @line in the link's own code, or else the @size bytes at @stored, which
 * take as long as a whole line. A NULL @line is not to be compressed. Returns the
 * bytes sent, in whole flits.
 */
unsigned int lcp_link_send_either(struct link *link, enum link_direction direction,
				  const u8 *line, const u8 *stored, unsigned int size);

unsigned int lcp_link_send_usual(struct link *link, enum link_direction direction,
				 const u8 *line);

static inline unsigned int lcp_link_send(struct link *link, enum link_direction direction,
					 const u8 *line)
{
	return link->is_usual ? lcp_link_send_usual(link, direction, line) :
				lcp_link_send_either(link, direction, line, line, link->line_size);
}

/* Cycles to decompress at the far end, after a transfer of @bytes */
static inline unsigned int lcp_link_latency(const struct link *link,
					    unsigned int bytes)
{
	return bytes < link->line_size ? link->codec.latency : 0;
}

void lcp_link_report(const struct link *link, bool has_data, u64 instructions,
		     struct lcp_results *results);

#endif /* LCP_MODEL_BUS_LINK_H */
