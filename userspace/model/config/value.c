// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Values to and from text, whatever the locale.
 */
#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

#include "error.h"
#include "keys.h"
#include "number.h"

static const char suffixes[] = "KMGT";

/* Spellings of off and on, by turns */
static const char *switch_alias(unsigned int index)
{
	static const char *const names[] = { "false", "true", "no", "yes", "0", "1" };

	return index < ARRAY_SIZE(names) ? names[index] : NULL;
}

static int parse_choice(const struct key *key, const char *text, u64 *value,
			struct lcp_error *error)
{
	int index = lcp_name_index(key->choice, text);

	if (index < 0 && key->type == KEY_SWITCH)
		index = lcp_name_index(switch_alias, text) % 2;
	if (index < 0)
		return lcp_refuse_name(key->name, text, key->choice, error);
	*value = index;
	return 0;
}

int lcp_value_parse(const struct key *key, const char *text, u64 *value,
		    struct lcp_error *error)
{
	static const struct lcp_unit decimal_units[] = { { { "" }, LCP_DECIMAL_ONE }, {} };
	static const struct {
		const struct lcp_unit *units;
		const char *expected;
	} types[] = {
		[KEY_BYTES] = { lcp_byte_units, "a size in bytes, such as 64, 32K or 1.5M" },
		[KEY_COUNT] = { lcp_count_units, "a whole number, such as 16 or 10M" },
		[KEY_DECIMAL] = { decimal_units,
				  "a number with at most three decimals, such as 0.75" },
	};
	char min[LCP_VALUE_SIZE], max[LCP_VALUE_SIZE];
	unsigned __int128 number;

	if (!strcasecmp(text, "auto") && !strcmp(key->initial, "auto")) {
		*value = LCP_AUTO;
		return 0;
	}
	if (key->choice)
		return parse_choice(key, text, value, error);
	if (!lcp_read_whole(text, types[key->type].units, &number))
		return lcp_fail(error, EINVAL, "%s: '%.60s' is not %s", key->name,
				text, types[key->type].expected);
	if (number >= key->min && number <= key->max) {
		*value = number;
		return 0;
	}
	lcp_value_format(key, key->min, min);
	lcp_value_format(key, key->max, max);
	return lcp_fail(error, ERANGE, "%s: %.60s is not between %s and %s",
			key->name, text, min, max);
}

static void format_bytes(u64 value, char *text)
{
	int power = 0;

	for (; value && value % 1024 == 0 && suffixes[power]; power++)
		value /= 1024;
	snprintf(text, LCP_VALUE_SIZE, "%" PRIu64 "%.1s", value,
		 power ? &suffixes[power - 1] : "");
}

static void format_decimal(u64 value, char *text)
{
	int end = snprintf(text, LCP_VALUE_SIZE, "%" PRIu64 ".%03" PRIu64,
			   value / LCP_DECIMAL_ONE, value % LCP_DECIMAL_ONE);

	while (text[end - 1] == '0')
		end--;
	text[end - (text[end - 1] == '.')] = '\0';
}

void lcp_value_format(const struct key *key, u64 value,
		      char text[LCP_VALUE_SIZE])
{
	if (value == LCP_AUTO)
		snprintf(text, LCP_VALUE_SIZE, "auto");
	else if (lcp_is_custom(value))
		snprintf(text, LCP_VALUE_SIZE, "custom");
	else if (key->choice)
		snprintf(text, LCP_VALUE_SIZE, "%s", key->choice(value));
	else if (key->type == KEY_BYTES)
		format_bytes(value, text);
	else if (key->type == KEY_DECIMAL)
		format_decimal(value, text);
	else
		snprintf(text, LCP_VALUE_SIZE, "%" PRIu64, value);
}
