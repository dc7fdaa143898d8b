// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * DRAMsim3 traces: "ADDRESS OPERATION CYCLE". The writes are those that its
 * common.cc lists. It takes any other word for a read, but here a misspelt
 * write is an error.
 */
#include "dialect.h"

enum { ADDRESS, OPERATION, CYCLE, FIELDS };

static const struct operation {
	const char *name;
	u32 type;
} operations[] = {
	{ "read", LCP_EVENT_LOAD },
	{ "write", LCP_EVENT_STORE },
	{ "ifetch", LCP_EVENT_LOAD },
	{ "p_fetch", LCP_EVENT_LOAD },
	{ "p_mem_rd", LCP_EVENT_LOAD },
	{ "p_mem_wr", LCP_EVENT_STORE },
	{ "boff", LCP_EVENT_STORE },
};

static const struct operation *operation_of(const struct words *line)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(operations); i++) {
		if (!strcmp(line->word[OPERATION], operations[i].name))
			return &operations[i];
	}
	return NULL;
}

static bool dramsim3_recognise(const struct words *line)
{
	return digit_value(line->word[ADDRESS][0]) < 16 && operation_of(line);
}

static const char *dramsim3_parse(struct parser *parser, const struct words *line)
{
	const struct operation *operation = operation_of(line);
	u64 address, cycle;

	if (line->count != FIELDS)
		return "expected an address, READ or WRITE, and a cycle";
	if (!operation)
		return "the operation is none of READ, WRITE, IFETCH, P_FETCH, P_MEM_RD, P_MEM_WR and BOFF";
	if (!lcp_parse_digits(line->word[CYCLE], 10, '\0', &cycle))
		return "the cycle is not a decimal number";
	return lcp_parse_address(parser, line->word[ADDRESS], '\0', &address) ?:
	       lcp_add_request(parser, operation->type, address);
}

const struct dialect lcp_dramsim3_dialect = {
	.name = "dramsim3",
	.has_requests = true,
	.recognise = dramsim3_recognise,
	.parse = dramsim3_parse,
};
