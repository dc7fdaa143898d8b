// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Quantities as an administrator types them. A fraction of a unit is rounded,
 * where the model's settings would refuse it.
 */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "formula.h"
#include "number.h"
#include "quantity.h"

/* A double holds every whole number up to here. */
#define MAX_QUANTITY	0x1p53
#define MIB		0x1p20

static bool parse_rounded(const char *text, const struct lcp_unit *units, uint64_t *whole)
{
	const char *point = strchr(text, '.');
	double value;

	/* Without a unit, "1.000" may mean a thousand. */
	if (point && !point[strspn(point, "0123456789. ")])
		return false;
	if (!lcp_read_real(text, units, &value) || value > MAX_QUANTITY ||
	    (value > 0 && value < 1))
		return false;
	*whole = llround(value);
	return true;
}

uint64_t ram_bytes(void)
{
	return (uint64_t)sysconf(_SC_PHYS_PAGES) * getpagesize();
}

static bool parse_bytes(const char *text, uint64_t *bytes)
{
	const struct lcp_unit percent[] = { { { "%" }, ram_bytes() / 100.0 }, {} };

	return parse_rounded(text, strchr(text, '%') ? percent : lcp_byte_units, bytes);
}

bool parse_seconds(const char *text, uint64_t *seconds)
{
	static const struct lcp_unit units[] = {
		{ { "", "s", "sec" }, 1 },
		{ { "m", "min" }, 60 },
		{ { "h" }, 60 * 60 },
		{ { "d" }, 24 * 60 * 60 },
		{}
	};

	return parse_rounded(text, units, seconds);
}

bool parse_count(const char *text, uint64_t *count)
{
	return parse_rounded(text, lcp_no_units, count);
}

bool parse_decimal(const char *text, double *number)
{
	return lcp_read_real(text, lcp_no_units, number) && *number <= MAX_QUANTITY;
}

static bool parse_formula(const char *text, double bare, bool si, uint64_t *bytes)
{
	double number = formula_evaluate(text, &(struct formula_units){ ram_bytes(), bare, si });

	if (!(number >= 0 && number <= MAX_QUANTITY))
		return false;
	*bytes = llround(number);
	return true;
}

bool parse_size(const char *text, uint64_t *bytes)
{
	bool parsed;

	/* It is the stricter with a number alone. */
	if (!strcasestr(text, "ram"))
		return strpbrk(text, "+-*/^([") ? parse_formula(text, 1, false, bytes) :
						  parse_bytes(text, bytes);
	parsed = parse_formula(text, MIB, false, bytes);
	/* In "min(ram, 4k)", only zram-generator's 4,000 MiB makes sense. */
	if (!parsed || *bytes < LEAST_SIZE)
		parsed |= parse_formula(text, MIB, true, bytes);
	return parsed;
}
