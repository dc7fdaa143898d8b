// SPDX-License-Identifier: GPL-2.0
/*
 * Strict readers for settings. memparse() will not do: it takes "1.5G" for one
 * byte and "-1" for none, and wraps on overflow.
 */
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "format/formats.h"
#include "parse.h"

/* Longer than any 64-bit number with a unit and some white space */
#define MAX_TEXT 32

static bool cut_suffix(char *text, const char *suffix)
{
	size_t length = strlen(text), cut = strlen(suffix);

	if (length < cut || strcasecmp(text + length - cut, suffix))
		return false;
	text[length - cut] = '\0';
	return true;
}

/* K, KB and KiB are all 1024, as they are to zram. */
static int cut_unit(char *text)
{
	static const char *const prefixes[] = { "K", "M", "G", "T", "P" };
	bool needs_prefix = cut_suffix(text, "iB");
	unsigned int i;

	if (!needs_prefix)
		cut_suffix(text, "B");
	for (i = 0; i < ARRAY_SIZE(prefixes); i++) {
		if (cut_suffix(text, prefixes[i]))
			return 10 * (i + 1);
	}
	return needs_prefix ? -EINVAL : 0;
}

static int parse(const char *text, bool has_unit, u64 max, u64 *number)
{
	char copy[MAX_TEXT], *digits;
	int shift = 0;

	if (strscpy(copy, text, sizeof(copy)) < 0)
		return -EINVAL;
	digits = strim(copy);
	/* Whole first, since B is also a hexadecimal digit */
	if (kstrtou64(digits, 0, number)) {
		shift = has_unit ? cut_unit(digits) : -EINVAL;
		if (shift < 0 || kstrtou64(digits, 0, number))
			return -EINVAL;
	}
	if (*number > max >> shift)
		return -EINVAL;
	*number <<= shift;
	return 0;
}

/* Leaves room to round up to a page within a loff_t. */
int lcp_parse_size(const char *text, u64 *bytes)
{
	return parse(text, true, S64_MAX / 2, bytes);
}

int lcp_parse_number(const char *text, u64 max, u64 *number)
{
	return parse(text, false, max, number);
}

bool lcp_parse_is(const char *text, const char *word)
{
	size_t length = strlen(word);

	text = skip_spaces(text);
	return !strncasecmp(text, word, length) && !*skip_spaces(text + length);
}

int lcp_parse_choice(const char *text, const char *(*name)(unsigned int))
{
	unsigned int choice;

	for (choice = 0; name(choice); choice++) {
		if (lcp_parse_is(text, name(choice)))
			return choice;
	}
	return -EINVAL;
}

int lcp_parse_format(const char *text)
{
	const char *name = skip_spaces(text);
	size_t length = strlen(name);

	while (length && isspace(name[length - 1]))
		length--;
	return lcp_format_find(name, length);
}

int lcp_parse_words(const char *text,
		    int (*take)(void *context, const char *key, char *value),
		    void *context)
{
	char *copy = kstrdup(skip_spaces(text), GFP_KERNEL), *rest = copy, *value, *key;
	int err = copy ? 0 : -ENOMEM;

	while (!err && *rest) {
		rest = next_arg(rest, &key, &value);
		err = take(context, key, value);
	}
	kfree(copy);
	return err;
}
