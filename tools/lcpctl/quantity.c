// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "quantity.h"

struct unit {
	const char *spellings[4];
	double factor;
};

static const struct unit no_units[] = { {} };

static double factor_of(const char *text, const struct unit *unit)
{
	const char *const *spelling;

	for (; unit->factor; unit++) {
		for (spelling = unit->spellings; *spelling; spelling++) {
			if (!strcasecmp(text, *spelling))
				return unit->factor;
		}
	}
	return NAN;
}

static bool parse(const char *text, const struct unit *units, double *value)
{
	/* strtod() alone would take signs, exponents and hexadecimal. */
	size_t length = strspn(text, "0123456789.");
	char *end;

	*value = strtod(text, &end);
	if (!length || end != text + length)
		return false;
	if (*end)
		*value *= factor_of(end + strspn(end, " "), units);
	return *value <= MAX_QUANTITY;
}

static bool parse_whole(const char *text, const struct unit *units,
			uint64_t *whole)
{
	const char *point = strchr(text, '.');
	double value;

	/* Without a unit, "1.000" may mean a thousand. */
	if (point && !point[strspn(point, "0123456789.")])
		return false;
	if (!parse(text, units, &value) || (value > 0 && value < 1))
		return false;
	*whole = llround(value);
	return true;
}

uint64_t ram_bytes(void)
{
	return (uint64_t)sysconf(_SC_PHYS_PAGES) * getpagesize();
}

bool parse_bytes(const char *text, uint64_t *bytes)
{
	const struct unit units[] = {
		{ { "B" }, 1 },
		{ { "K", "KB", "KiB" }, 0x1p10 },
		{ { "M", "MB", "MiB" }, 0x1p20 },
		{ { "G", "GB", "GiB" }, 0x1p30 },
		{ { "T", "TB", "TiB" }, 0x1p40 },
		{ { "%" }, ram_bytes() / 100.0 },
		{}
	};

	return parse_whole(text, units, bytes);
}

bool parse_seconds(const char *text, uint64_t *seconds)
{
	static const struct unit units[] = {
		{ { "s", "sec" }, 1 },
		{ { "m", "min" }, 60 },
		{ { "h" }, 60 * 60 },
		{ { "d" }, 24 * 60 * 60 },
		{}
	};

	return parse_whole(text, units, seconds);
}

bool parse_count(const char *text, uint64_t *count)
{
	return parse_whole(text, no_units, count);
}

bool parse_decimal(const char *text, double *number)
{
	return parse(text, no_units, number);
}
