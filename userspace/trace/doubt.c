// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "doubt.h"
#include "ramulator.h"

/* In din, each would be a chance of 1 in 64. */
#define ENOUGH_ALIGNED	4

#define AS_HEXADECIMAL	"the addresses were read as hexadecimal, but could be decimal: give --format " \
			DECIMAL_TYPE " if they are"

static void add_address(struct overlap *overlap, const char *word, u64 address)
{
	u64 in_din;

	overlap->unaligned |= address % LCP_LINE_SIZE != 0;
	if (address != overlap->last_address && lcp_parse_word(word, 16, &in_din))
		overlap->aligned_in_decimal += in_din % LCP_LINE_SIZE != 0;
	overlap->last_address = address;
}

void lcp_overlap_add(struct overlap *overlap, const struct words *line)
{
	struct cpu_record record;
	u64 address;

	if (overlap->not_cpu || lcp_parse_cpu_record(line, &record)) {
		overlap->not_cpu = true;
		return;
	}
	overlap->not_din += !lcp_din_dialect.recognise(line) ||
			    !lcp_parse_word(line->word[1], 16, &address);
	overlap->differs |= record.bubbles || record.writes;
	if (record.reads && !record.is_unfiltered)
		add_address(overlap, line->word[1], record.read_address);
	if (record.writes && !record.is_unfiltered)
		add_address(overlap, line->word[2], record.write_address);
}

bool lcp_sample_favours_ramulator(const struct lines *lines)
{
	struct overlap overlap = { 0 };
	unsigned int i;

	for (i = 0; i < lines->nr_sampled; i++)
		lcp_overlap_add(&overlap, &lines->sample[i]);
	/* One odd line among unaligned addresses is more likely a slip in din. */
	if (overlap.not_din)
		return overlap.not_din > 1 || !overlap.unaligned;
	return !overlap.not_cpu && !overlap.unaligned &&
	       overlap.aligned_in_decimal >= ENOUGH_ALIGNED;
}

static const char *doubt_din(bool could_be_decimal, const struct parser *parser,
			     const struct overlap *overlap)
{
	if (could_be_decimal && !overlap->not_cpu)
		return AS_HEXADECIMAL ", --format ramulator-cpu if this is Ramulator's CPU trace";
	if (could_be_decimal)
		return AS_HEXADECIMAL;
	if (!overlap->not_cpu && !overlap->unaligned && overlap->differs)
		return "this could also be Ramulator's CPU trace: give --format ramulator-cpu if it is";
	if (parser->saw_decimal_size)
		return "sizes were read as hexadecimal, so that 16 is 22 bytes: write 0x10 if 16 was meant";
	return NULL;
}

const char *lcp_doubt(const struct dialect *dialect, const struct parser *parser,
		      const struct overlap *overlap)
{
	bool could_be_decimal = parser->saw_digits && !parser->saw_letters;

	if (dialect == &lcp_din_dialect)
		return doubt_din(could_be_decimal, parser, overlap);
	if (dialect == &lcp_ramulator_cpu_dialect && !overlap->not_din)
		return "this could also be din: give --format din if it is, --format " DECIMAL_TYPE " for din with decimal addresses";
	return could_be_decimal && !dialect->never_decimal ? AS_HEXADECIMAL : NULL;
}
