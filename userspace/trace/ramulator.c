// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Ramulator's traces, as its Processor.cpp and Ramulator 2's front ends read
 * them:
 *
 *	CPU	BUBBLES READ [WRITE-BACK], or unfiltered BUBBLES ADDRESS R|W
 *	DRAM	ADDRESS [R|W]
 *	2	LD|ST ADDRESS
 *
 * An address is decimal unless it starts with "0x", but in the DRAM trace it is
 * always hexadecimal.
 */
#include "ramulator.h"

#define BAD_ADDRESS	"the address is neither decimal nor hexadecimal after 0x, of up to 64 bits"
/* Far below where the model's count of cycles would wrap */
#define MAX_CLOCK	(1ULL << 60)

/* To Ramulator 2, -1 means that the line has no such request. */
static bool parse_optional(const char *word, bool *present, u64 *address)
{
	*present = *word && strcmp(word, "-1") != 0;
	return !*present || lcp_parse_word(word, 10, address);
}

const char *lcp_parse_cpu_record(const struct words *line,
				 struct cpu_record *record)
{
	*record = (struct cpu_record){
		.is_unfiltered = is_one_of(line->word[2], "rw"),
	};
	if (line->count < 2 || line->count > 3)
		return "expected a count of instructions, and one or two addresses";
	if (!lcp_parse_digits(line->word[0], 10, '\0', &record->bubbles))
		return "the count of instructions is not a decimal number";
	if (record->is_unfiltered && line->word[2][0] == 'w')
		return parse_optional(line->word[1], &record->writes,
				      &record->write_address) ? NULL : BAD_ADDRESS;
	if (!parse_optional(line->word[1], &record->reads, &record->read_address))
		return BAD_ADDRESS;
	return record->is_unfiltered ||
	       parse_optional(line->word[2], &record->writes,
			      &record->write_address) ? NULL : BAD_ADDRESS;
}

static bool cpu_recognise(const struct words *line)
{
	struct cpu_record record;

	return !lcp_parse_cpu_record(line, &record);
}

static const char *cpu_parse(struct parser *parser, const struct words *line)
{
	struct lcp_trace *trace = parser->trace;
	struct cpu_record record;
	const char *fault = lcp_parse_cpu_record(line, &record);

	if (fault)
		return fault;
	if (record.bubbles >= MAX_CLOCK - trace->clock)
		return "the trace has more than 2^60 instructions";
	/* A write-back is no instruction. */
	trace->clock += record.bubbles + (record.reads || record.is_unfiltered);
	parser->bytewise |= record.is_unfiltered;
	if (record.reads)
		fault = lcp_add_request(parser, LCP_EVENT_LOAD, record.read_address);
	if (record.writes)
		fault = lcp_add_request(parser, LCP_EVENT_STORE, record.write_address);
	return fault;
}

const struct dialect lcp_ramulator_cpu_dialect = {
	.name = "ramulator-cpu",
	.has_requests = true,
	.recognise = cpu_recognise,
	.parse = cpu_parse,
};

static bool is_read(const char *word)
{
	return !strcmp(word, "r") || !strcmp(word, "read");
}

static bool is_write(const char *word)
{
	return !strcmp(word, "w") || !strcmp(word, "write");
}

static bool dram_recognise(const struct words *line)
{
	if (line->count == 1)
		return has_hex_prefix(line->word[0]);
	return line->count == 2 && digit_value(line->word[0][0]) < 16 &&
	       (is_read(line->word[1]) || is_write(line->word[1]));
}

static const char *dram_parse(struct parser *parser, const struct words *line)
{
	bool writes = is_write(line->word[1]);
	u64 address;

	if (line->count > 2 || (line->count == 2 && !writes && !is_read(line->word[1])))
		return "expected an address, then R or W";
	return lcp_parse_address(parser, line->word[0], '\0', &address) ?:
	       lcp_add_request(parser, writes ? LCP_EVENT_STORE : LCP_EVENT_LOAD,
			       address);
}

const struct dialect lcp_ramulator_dram_dialect = {
	.name = "ramulator-dram",
	.has_requests = true,
	.recognise = dram_recognise,
	.parse = dram_parse,
};

static bool load_store_recognise(const struct words *line)
{
	return !strcmp(line->word[0], "ld") || !strcmp(line->word[0], "st");
}

static const char *load_store_parse(struct parser *parser, const struct words *line)
{
	u64 address;

	if (line->count != 2 || !load_store_recognise(line))
		return "expected LD or ST, then an address; SimpleO3's traces are ramulator-cpu";
	if (!lcp_parse_word(line->word[1], 10, &address))
		return BAD_ADDRESS;
	return lcp_add_request(parser, line->word[0][0] == 's' ? LCP_EVENT_STORE :
								 LCP_EVENT_LOAD,
			       address);
}

const struct dialect lcp_ramulator2_dialect = {
	.name = "ramulator2",
	.has_requests = true,
	.recognise = load_store_recognise,
	.parse = load_store_parse,
};
