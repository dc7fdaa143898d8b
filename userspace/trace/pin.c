// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Pin's pinatrace: "IP: R|W ADDRESS" from ManualExamples, and then "SIZE
 * [VALUE]" from SimpleExamples. Values are no use as data: the rest of each line
 * is unknown, and a long value's bytes are printed without their leading zeros.
 */
#include "dialect.h"

enum { IP, OPERATION, ADDRESS, SIZE };

static bool pin_recognise(const struct words *line)
{
	const char *colon = strchr(line->word[IP], ':');

	return colon && !colon[1] && is_one_of(line->word[OPERATION], "rw");
}

static const char *pin_parse(struct parser *parser, const struct words *line)
{
	u64 address = 0, size = 1;
	const char *fault = NULL;

	if (!pin_recognise(line))
		return "expected the instruction's address and a colon, R or W, and an address";
	/* A prefetch can be of a null pointer. */
	if (strcmp(line->word[ADDRESS], "(nil)") != 0)
		fault = lcp_parse_address(parser, line->word[ADDRESS], '\0', &address);
	if (fault)
		return fault;
	if (line->count > SIZE && !lcp_parse_digits(line->word[SIZE], 10, '\0', &size))
		return "the size is not a decimal number";
	if (!size)
		return NULL;
	return lcp_add_access(parser->trace, line->word[OPERATION][0] == 'w' ?
					     LCP_EVENT_STORE : LCP_EVENT_LOAD,
			      address, size);
}

const struct dialect lcp_pin_dialect = {
	.name = "pin",
	.recognise = pin_recognise,
	.parse = pin_parse,
};
