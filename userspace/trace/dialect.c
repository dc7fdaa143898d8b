// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What the dialects share: numbers, addresses and accesses.
 */
#include "chunk.h"
#include "dialect.h"

bool lcp_parse_digits(const char *text, unsigned int base, char end, u64 *value)
{
	if (base == 16 && has_hex_prefix(text))
		text += 2;
	*value = 0;
	do {
		unsigned int digit = digit_value(*text);

		if (digit >= base || __builtin_mul_overflow(*value, base, value) ||
		    __builtin_add_overflow(*value, digit, value))
			return false;
	} while (*++text != end);
	return true;
}

bool lcp_parse_word(const char *word, unsigned int base, u64 *value)
{
	return lcp_parse_digits(word, has_hex_prefix(word) ? 16 : base, '\0', value);
}

const char *lcp_parse_address(struct parser *parser, const char *text, char end,
			      u64 *address)
{
	bool bare = !has_hex_prefix(text);
	u64 decimal;

	if (bare && parser->decimal)
		return lcp_parse_digits(text, 10, end, address) ? NULL :
		       "the address is not a decimal number of up to 64 bits";
	if (!lcp_parse_digits(text, 16, end, address))
		return lcp_parse_digits(text, 10, end, &decimal) ?
		       "the address has more than 64 bits, unless it is decimal: then give --format " DECIMAL_TYPE :
		       "the address is not a hexadecimal number of up to 64 bits";
	if (bare && !parser->saw_letters) {
		parser->saw_letters = !lcp_parse_digits(text, 10, end, &decimal);
		parser->saw_digits |= decimal != *address;
	}
	return NULL;
}

const char *lcp_add_access(struct lcp_trace *trace, u32 type, u64 address,
			   u64 size)
{
	if (!size || size > EVENT_MAX_SIZE)
		return "the size is not from 1 to 4,096 bytes";
	if (address + (size - 1) < address)
		return "the access runs past the end of the address space";
	trace_add(trace, type, address, size, NULL);
	return NULL;
}

const char *lcp_add_request(struct parser *parser, u32 type, u64 address)
{
	parser->bytewise |= address % LCP_LINE_SIZE != 0;
	return lcp_add_access(parser->trace, type, address,
			      parser->bytewise ? 1 : LCP_LINE_SIZE);
}
