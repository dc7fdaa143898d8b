// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Dinero traces: "LABEL ADDRESS" with a digit for a label, or in the extended
 * form "LETTER ADDRESS SIZE". Dinero ignores the rest of a line.
 */
#include "dialect.h"

/* The letters, in the order of the digits */
static const char letters[] = "rwimcv";

enum { READ, WRITE, FETCH, MISCELLANEOUS, COPY_BACK, INVALIDATE };

#define WORD_SIZE 4

static bool parse_label(const char *word, u64 *label)
{
	if (!is_one_of(word, letters))
		return lcp_parse_digits(word, 16, '\0', label) &&
		       *label <= INVALIDATE;
	*label = strchr(letters, word[0]) - letters;
	return true;
}

static bool din_recognise(const struct words *line)
{
	u64 label;

	return line->count >= 2 && parse_label(line->word[0], &label);
}

static bool parse_size(struct parser *parser, const char *word, u64 *size)
{
	u64 decimal;

	if (!lcp_parse_word(word, parser->decimal ? 10 : 16, size))
		return false;
	if (*size & (*size - 1) && lcp_parse_digits(word, 10, '\0', &decimal))
		parser->saw_decimal_size |= !(decimal & (decimal - 1));
	return true;
}

static const char *din_parse(struct parser *parser, const struct words *line)
{
	struct lcp_trace *trace = parser->trace;
	u64 label, address, size = WORD_SIZE;
	const char *fault;

	if (!parse_label(line->word[0], &label))
		return "the label is none of 0 to 5, r, w, i, m, c and v";
	fault = lcp_parse_address(parser, line->word[1], '\0', &address);
	if (fault)
		return fault;
	if (!is_one_of(line->word[0], letters) || line->count < 3)
		address &= -(u64)WORD_SIZE;
	else if (!parse_size(parser, line->word[2], &size))
		return parser->decimal ? "the size is not a decimal number" :
					 "the size is not a hexadecimal number";

	trace->clock += label == FETCH;
	if (label == FETCH || label >= COPY_BACK)
		return NULL;
	return lcp_add_access(trace,
			      label == WRITE ? LCP_EVENT_STORE : LCP_EVENT_LOAD,
			      address, size);
}

const struct dialect lcp_din_dialect = {
	.name = "din",
	.recognise = din_recognise,
	.parse = din_parse,
};
