/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What "bench" times: our formats, the libraries behind zram's, and memcpy.
 */
#ifndef LCPSIM_CONTENDERS_H
#define LCPSIM_CONTENDERS_H

#include "device/zram.h"
#include "format/page.h"

/* The libraries can make a page larger before they give up. */
#define CONTENDER_BUFFER	LCP_ZRAM_BUFFER

/* The first LCP_NR_FORMATS are the formats. */
enum {
	CONTENDER_LZ4 = LCP_NR_FORMATS,
	CONTENDER_LZO,
	CONTENDER_ZSTD,
	CONTENDER_MEMCPY,
	NR_CONTENDERS
};

struct contender {
	unsigned int id;
	struct lcp_coder coder;		/* for a format */
	struct lcp_zram *zram;		/* for LZ4 and zstd */
	void *lzo_memory;
};

const char *contender_name(unsigned int id);

/* Says why if it fails. Close it either way. */
bool contender_open(struct contender *contender, unsigned int id,
		    enum lcp_simd simd);
void contender_close(struct contender *contender);

/* A page that a library cannot shrink is stored raw, as with a format. */
void contender_store(const struct contender *contender, const u8 *page,
		     struct lcp_desc *desc, u8 *object);
bool contender_load(const struct contender *contender,
		    const struct lcp_desc *desc, const u8 *object, u8 *page);

#endif /* LCPSIM_CONTENDERS_H */
