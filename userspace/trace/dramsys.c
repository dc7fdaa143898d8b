// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * DRAMSys's .stl and .rstl traces: "CYCLE: [(LENGTH)] read|write ADDRESS [DATA]".
 * Only writes can have data, which leaves the rest of memory unknown, so it is ignored.
 */
#include "dialect.h"

enum { CYCLE, LENGTH };

static bool has_length(const struct words *line)
{
	return line->word[LENGTH][0] == '(';
}

/* The operation, which the address and any data follow */
static const char *const *request_of(const struct words *line)
{
	return &line->word[LENGTH + has_length(line)];
}

static bool dramsys_recognise(const struct words *line)
{
	const char *colon = strchr(line->word[CYCLE], ':'), *operation = *request_of(line);

	return colon && !colon[1] && (!strcmp(operation, "read") || !strcmp(operation, "write"));
}

static const char *dramsys_parse(struct parser *parser, const struct words *line)
{
	const char *const *request = request_of(line);
	u32 type = request[0][0] == 'w' ? LCP_EVENT_STORE : LCP_EVENT_LOAD;
	u64 cycle, length, address;
	const char *fault;

	if (!dramsys_recognise(line) || *request[3])
		return "expected a cycle and a colon, perhaps (LENGTH), read or write, an address, and perhaps data";
	if (!lcp_parse_digits(line->word[CYCLE], 10, ':', &cycle))
		return "the cycle is not a decimal number";
	fault = lcp_parse_address(parser, request[1], '\0', &address);
	if (fault || !has_length(line))
		return fault ?: lcp_add_request(parser, type, address);
	if (!lcp_parse_digits(line->word[LENGTH] + 1, 10, ')', &length))
		return "the length is not a decimal number in brackets";
	return lcp_add_access(parser->trace, type, address, length);
}

const struct dialect lcp_dramsys_dialect = {
	.name = "dramsys",
	.has_requests = true,
	.recognise = dramsys_recognise,
	.parse = dramsys_parse,
};
