/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Raw pages for "size" and "bench", read one at a time. Functions that fail
 * have said why.
 */
#ifndef LCPSIM_PAGES_H
#define LCPSIM_PAGES_H

#include "format/page.h"
#include "page_set.h"

struct page_source {
	/* Each returns 1, 0 at the end, or -1. A NULL @page skips one. */
	int (*read)(struct page_source *source, u8 *page);
	void (*close)(struct page_source *source);
	const char *name;
	u64 total;		/* pages expected, or 0 if unknown */
	u64 limit;		/* take this many, evenly spread; 0 for all */
	u64 seen, taken;
};

/* What --format has said. Starts as zeros. */
struct format_choice {
	unsigned int formats;	/* a bit for each that was named */
	bool raw, json;
};

/* "-" is standard input. Unless it is @raw, a compressed file is unpacked. */
struct page_source *pages_open_file(const char *path, bool raw);
/* @exclusive leaves out the pages that fork() has left shared. */
struct page_source *pages_open_process(int pid, bool exclusive);

/* As ->read(), but keeps to ->limit, and fails if there was no page at all. */
int pages_next(struct page_source *source, u8 *page);

/* These parse an option's value, and return an exit status. */
int parse_positive(const char *option, const char *text, u64 *count);
int parse_format_word(const char *option, const char *text,
		      const char *(*name)(unsigned int), unsigned int *value);
int parse_format_option(const char *text, const char *(*name)(unsigned int),
			struct format_choice *choice);

/* Gives @coder a workspace for its format, which the caller frees. */
bool coder_add_workspace(struct lcp_coder *coder);
/* Frees @set, and makes an empty one if @coder's format shares. */
bool renew_page_set(struct lcp_page_set **set, const struct lcp_coder *coder);

#endif /* LCPSIM_PAGES_H */
