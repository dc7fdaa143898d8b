/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The lines of a text trace as words in lower case, without blank lines and
 * comments. The first lines are read ahead, as a sample to tell the format by.
 */
#ifndef LCP_TRACE_LINES_H
#define LCP_TRACE_LINES_H

#include "reader.h"
#include "text.h"

/* Words past these are dropped. */
#define MAX_WORDS	7
#define SAMPLE_LINES	1000
#define SAMPLE_BYTES	(128 << 10)

struct words {
	u64 line_number;
	unsigned int count;
	const char *word[MAX_WORDS];	/* "" from @count on */
};

struct lines {
	struct lcp_trace *trace;
	struct lcp_text *text;
	struct words latest;
	unsigned int nr_sampled, nr_given;
	/* What lcp_lines_next() returns when the sample runs out, unless 1 */
	int after_sample;
	struct lcp_error failure;
	struct words sample[SAMPLE_LINES];
	char sample_text[SAMPLE_BYTES];
};

/* @lines starts as zeros. An error in the text waits for its turn. */
int lcp_lines_open(struct lines *lines, struct lcp_trace *trace,
		   struct lcp_error *error);
/* Returns 1 and a line that lasts until the next call, 0, or an error. */
int lcp_lines_next(struct lines *lines, const struct words **line,
		   struct lcp_error *error);
void lcp_lines_close(struct lines *lines);

#endif /* LCP_TRACE_LINES_H */
