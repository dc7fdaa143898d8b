// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdio.h>

#include "units.h"

struct number_text human_bytes(uint64_t bytes)
{
	const char *prefix = "KMGTPE";
	double value = bytes / 1024.0;
	struct number_text out;

	if (bytes < 1024) {
		snprintf(out.text, sizeof(out.text), "%" PRIu64 " B", bytes);
		return out;
	}
	for (; value >= 1023.95; prefix++)
		value /= 1024;
	snprintf(out.text, sizeof(out.text), "%.1f %ciB", value, *prefix);
	return out;
}

/* Three digits. Each of @units is a thousand of the one before. */
static struct number_text in_units(double value, const char *const *units)
{
	struct number_text out;

	for (; units[1] && value >= 999.5; units++)
		value /= 1000;
	snprintf(out.text, sizeof(out.text), "%.*f %s",
		 !value || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2, value, *units);
	return out;
}

struct number_text human_energy(double nanojoules)
{
	static const char *const units[] = { "nJ", "uJ", "mJ", "J", NULL };

	return in_units(nanojoules, units);
}

struct number_text human_seconds(double seconds)
{
	static const char *const units[] = { "us", "ms", "s", NULL };

	return in_units(seconds * 1e6, units);
}

struct number_text human_ratio(double part, double whole)
{
	struct number_text out = { "-" };

	if (whole > 0)
		snprintf(out.text, sizeof(out.text), "%.*f", part < 100 * whole ? 2 : 0, part / whole);
	return out;
}

struct number_text human_count(uint64_t count)
{
	struct number_text out;
	char digits[24], *to = out.text;
	int i, length = snprintf(digits, sizeof(digits), "%" PRIu64, count);

	for (i = 0; i < length; i++) {
		if (i && (length - i) % 3 == 0)
			*to++ = ',';
		*to++ = digits[i];
	}
	*to = '\0';
	return out;
}
