// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "number.h"

#define DIGITS		"0123456789"
/* Leaves room in 128 bits for the largest unit. */
#define MAX_DIGITS	24

const struct lcp_unit lcp_no_units[] = {
	{ { "" }, 1 },
	{}
};

const struct lcp_unit lcp_count_units[] = {
	{ { "" }, 1 },
	{ { "K" }, 1e3 },
	{ { "M" }, 1e6 },
	{ { "G" }, 1e9 },
	{ { "T" }, 1e12 },
	{}
};

const struct lcp_unit lcp_byte_units[] = {
	{ { "", "B" }, 1 },
	{ { "K", "KB", "KiB" }, 0x1p10 },
	{ { "M", "MB", "MiB" }, 0x1p20 },
	{ { "G", "GB", "GiB" }, 0x1p30 },
	{ { "T", "TB", "TiB" }, 0x1p40 },
	{}
};

struct number {
	size_t whole, fraction;		/* digits before and after the point */
	double factor;
};

static bool split(const char *text, const struct lcp_unit *unit, struct number *number)
{
	*number = (struct number){ .whole = strspn(text, DIGITS) };
	text += number->whole;
	if (*text == '.') {
		number->fraction = strspn(text + 1, DIGITS);
		text += 1 + number->fraction;
	}
	text += strspn(text, " ");
	for (; unit->factor; unit++) {
		for (const char *const *spelling = unit->spellings; *spelling; spelling++) {
			if (!strcasecmp(text, *spelling))
				number->factor = unit->factor;
		}
	}
	return number->factor && (number->whole || number->fraction);
}

bool lcp_read_whole(const char *text, const struct lcp_unit *units, unsigned __int128 *value)
{
	unsigned __int128 digits = 0, divisor = 1;
	struct number number;

	if (!split(text, units, &number) ||
	    number.whole - strspn(text, "0") + number.fraction > MAX_DIGITS)
		return false;
	/* Some write a thousand as 1.000. */
	if (number.factor == 1 && number.fraction == 3)
		return false;

	for (; number.whole; number.whole--)
		digits = digits * 10 + (*text++ - '0');
	for (; number.fraction; number.fraction--, divisor *= 10)
		digits = digits * 10 + (*++text - '0');
	digits *= (unsigned long long)number.factor;
	*value = digits / divisor;
	return digits % divisor == 0;
}

bool lcp_read_real(const char *text, const struct lcp_unit *units, double *value)
{
	struct number number;

	if (!split(text, units, &number))
		return false;
	*value = strtod(text, NULL) * number.factor;
	return true;
}
