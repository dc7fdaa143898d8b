// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * NVMain traces: "CYCLE R|W ADDRESS DATA THREAD", where the data is a line's
 * bytes in hexadecimal, lowest address first. After a first line "NVMV1" the
 * line's old data comes before the thread.
 */
#include <xxhash.h>

#include "dialect.h"

#define KNOWN_LINES (1 << 20)

enum { CYCLE, OPERATION, ADDRESS, DATA, OLD_DATA };

struct nvmain {
	u64 version;
	u8 data[TRACE_BATCH][LCP_LINE_SIZE];
	/*
	 * Hashes of what lines are known to hold, to spare the model a contents
	 * event before each read. Forgetting one only costs such an event.
	 */
	u64 known[KNOWN_LINES];
};

static bool is_header(const struct words *line)
{
	return !strncmp(line->word[0], "nvmv", 4);
}

static bool nvmain_recognise(const struct words *line)
{
	return is_header(line) ||
	       (line->count > ADDRESS && !has_hex_prefix(line->word[CYCLE]) &&
		is_one_of(line->word[OPERATION], "rw"));
}

static bool parse_data(const char *digits, u8 *bytes)
{
	size_t i;

	if (strlen(digits) != 2 * LCP_LINE_SIZE)
		return false;
	for (i = 0; i < LCP_LINE_SIZE; i++) {
		unsigned int high = digit_value(digits[2 * i]);
		unsigned int low = digit_value(digits[2 * i + 1]);

		if ((high | low) > 15)
			return false;
		bytes[i] = high << 4 | low;
	}
	return true;
}

static bool add_with_data(struct lcp_trace *trace, struct nvmain *nvmain,
			  u32 type, u64 address, const char *digits)
{
	u64 *known = &nvmain->known[address / LCP_LINE_SIZE % KNOWN_LINES];
	u8 *bytes = nvmain->data[trace->count];
	u64 hash;

	if (!parse_data(digits, bytes))
		return false;
	hash = XXH3_64bits_withSeed(bytes, LCP_LINE_SIZE, address);
	if (type == LCP_EVENT_STORE || hash != *known)
		trace_add(trace, type, address, LCP_LINE_SIZE, bytes);
	*known = hash;
	return true;
}

static const char *add_request(struct lcp_trace *trace, struct nvmain *nvmain,
			       const struct words *line, u64 address)
{
	static const char bad_data[] = "the data is not 128 hexadecimal digits";

	if (line->word[OPERATION][0] == 'r') {
		if (!add_with_data(trace, nvmain, LCP_EVENT_CONTENTS, address,
				   line->word[DATA]))
			return bad_data;
		return lcp_add_access(trace, LCP_EVENT_LOAD, address,
				      LCP_LINE_SIZE);
	}
	if (nvmain->version &&
	    !add_with_data(trace, nvmain, LCP_EVENT_CONTENTS, address,
			   line->word[OLD_DATA]))
		return "the old data is not 128 hexadecimal digits";
	return add_with_data(trace, nvmain, LCP_EVENT_STORE, address,
			     line->word[DATA]) ? NULL : bad_data;
}

static const char *nvmain_parse(struct parser *parser, const struct words *line)
{
	struct nvmain *nvmain = parser->state;
	const char *fault;
	u64 cycle, address;

	if (is_header(line)) {
		if (lcp_parse_digits(line->word[0] + 4, 10, '\0',
				     &nvmain->version) && nvmain->version <= 1)
			return NULL;
		return "the version is neither NVMV0 nor NVMV1";
	}
	if (!lcp_parse_digits(line->word[CYCLE], 10, '\0', &cycle))
		return "the cycle is not a decimal number";
	if (!is_one_of(line->word[OPERATION], "rw"))
		return "the operation is neither R nor W";
	fault = lcp_parse_address(parser, line->word[ADDRESS], '\0', &address);
	if (fault)
		return fault;
	if (line->count > OLD_DATA + 1 + nvmain->version)
		return "too many fields; a trace with old data starts with NVMV1";
	return add_request(parser->trace, nvmain, line,
			   address & -(u64)LCP_LINE_SIZE);
}

const struct dialect lcp_nvmain_dialect = {
	.name = "nvmain",
	.has_data = true,
	.state_size = sizeof(struct nvmain),
	.recognise = nvmain_recognise,
	.parse = nvmain_parse,
};
