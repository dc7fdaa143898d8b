/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A kind of text trace. It is given each line as words in lower case, without
 * blank lines and comments.
 */
#ifndef LCP_TRACE_DIALECT_H
#define LCP_TRACE_DIALECT_H

#include "lines.h"
#include "reader.h"

#define MAX_LINE_EVENTS	2

struct parser {
	struct lcp_trace *trace;
	void *state;		/* the dialect's own */
	bool decimal;		/* so are addresses without "0x" */
	bool bytewise;		/* a request was not for the start of a line */
	/* What has been seen without "0x" */
	bool saw_letters;	/* an address that can only be hexadecimal */
	bool saw_digits;	/* one that would differ in decimal */
	bool saw_decimal_size;	/* a size that is usual only in decimal */
};

struct dialect {
	const char *name;
	bool has_data;
	bool has_requests;	/* it calls lcp_add_request(), and has no state */
	bool never_decimal;
	size_t state_size;
	/* By the first line alone, and loosely: parse() names any fault. */
	bool (*recognise)(const struct words *line);
	/* Adds the line's events. Returns NULL, or what is wrong with it. */
	const char *(*parse)(struct parser *parser, const struct words *line);
};

extern const struct dialect lcp_din_dialect;
extern const struct dialect lcp_dramsim3_dialect;
extern const struct dialect lcp_dramsys_dialect;
extern const struct dialect lcp_lackey_dialect;
extern const struct dialect lcp_nvmain_dialect;
extern const struct dialect lcp_pin_dialect;
extern const struct dialect lcp_ramulator_cpu_dialect;
extern const struct dialect lcp_ramulator_dram_dialect;
extern const struct dialect lcp_ramulator2_dialect;

static inline bool is_one_of(const char *word, const char *letters)
{
	return word[0] && !word[1] && strchr(letters, word[0]);
}

static inline bool has_hex_prefix(const char *word)
{
	return word[0] == '0' && word[1] == 'x';
}

/* 16 or more for anything else */
static inline unsigned int digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : 16;
}

/* The digits must run up to @end. Hexadecimal may start with "0x". */
bool lcp_parse_digits(const char *text, unsigned int base, char end,
		      u64 *value);
/* A whole word, in @base unless it starts with "0x" */
bool lcp_parse_word(const char *word, unsigned int base, u64 *value);

/* These return as parse() does. */

/* For an address that the format has in hexadecimal */
const char *lcp_parse_address(struct parser *parser, const char *text, char end,
			      u64 *address);
/* Adds an access that has no data. */
const char *lcp_add_access(struct lcp_trace *trace, u32 type, u64 address,
			   u64 size);
/* Adds one that has no size either: a line, or in a bytewise trace a byte. */
const char *lcp_add_request(struct parser *parser, u32 type, u64 address);

#endif /* LCP_TRACE_DIALECT_H */
