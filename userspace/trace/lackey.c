// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The output of "valgrind --tool=lackey --trace-mem=yes": "KIND ADDRESS,SIZE"
 * for an instruction, a load, a store, or a load and store that modify.
 */
#include "dialect.h"

/* "==PID== ...", and the lines of --trace-superblocks */
static bool is_chatter(const char *word)
{
	return (word[0] && strchr("=-*", word[0]) && word[1] == word[0]) ||
	       !strcmp(word, "sb");
}

static bool lackey_recognise(const struct words *line)
{
	return is_chatter(line->word[0]) ||
	       (is_one_of(line->word[0], "ilsm") && strchr(line->word[1], ','));
}

static const char *lackey_parse(struct parser *parser, const struct words *line)
{
	const char *comma = strchr(line->word[1], ','), *fault;
	struct lcp_trace *trace = parser->trace;
	char kind = line->word[0][0];
	u64 address, size;

	if (is_chatter(line->word[0]))
		return NULL;
	if (!is_one_of(line->word[0], "ilsm") || !comma || line->count > 2)
		return "expected I, L, S or M, then ADDRESS,SIZE; Valgrind's --log-file keeps a program's own output apart";
	fault = lcp_parse_address(parser, line->word[1], ',', &address);
	if (fault)
		return fault;
	if (!lcp_parse_digits(comma + 1, 10, '\0', &size))
		return "the size is not a decimal number";

	trace->clock += kind == 'i';
	if (kind == 'l' || kind == 'm')
		fault = lcp_add_access(trace, LCP_EVENT_LOAD, address, size);
	if (kind == 's' || kind == 'm')
		fault = lcp_add_access(trace, LCP_EVENT_STORE, address, size);
	return fault;
}

const struct dialect lcp_lackey_dialect = {
	.name = "lackey",
	.never_decimal = true,
	.recognise = lackey_recognise,
	.parse = lackey_parse,
};
