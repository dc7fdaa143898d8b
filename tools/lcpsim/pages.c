// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdio.h>
#include <stdlib.h>

#include "common/cli.h"
#include "pages.h"
#include "workspace.h"

static bool skips_next(const struct page_source *source)
{
	return source->limit && source->total > source->limit &&
	       (double)source->seen * source->limit <
	       (double)source->taken * source->total;
}

int pages_next(struct page_source *source, u8 *page)
{
	bool skip;
	int got;

	if (source->limit && source->taken == source->limit)
		return 0;
	do {
		skip = skips_next(source);
		got = source->read(source, skip ? NULL : page);
		source->seen += got > 0;
	} while (skip && got > 0);

	source->taken += got > 0;
	if (!got && !source->taken) {
		cli_fail("%s holds no pages", source->name);
		return -1;
	}
	return got;
}

int parse_positive(const char *option, const char *text, u64 *count)
{
	return cli_number(option, text, lcp_no_units, 1, INT32_MAX, count);
}

/* @others ends the list of choices in the message. */
static int parse_word(const char *option, const char *text,
		      const char *(*name)(unsigned int), const char *others,
		      unsigned int *value)
{
	char choices[256] = "";
	size_t used = 0;

	for (*value = 0; name(*value) && used < sizeof(choices); ++*value) {
		if (!strcasecmp(text, name(*value)))
			return EXIT_SUCCESS;
		used += snprintf(choices + used, sizeof(choices) - used, "%s%s",
				 used ? ", " : "", name(*value));
	}
	return cli_usage("%s takes one of %s%s, not '%s'", option, choices, others,
			 text);
}

int parse_format_word(const char *option, const char *text,
		      const char *(*name)(unsigned int), unsigned int *value)
{
	return parse_word(option, text, name, "", value);
}

int parse_format_option(const char *text, const char *(*name)(unsigned int),
			struct format_choice *choice)
{
	bool raw = !strcasecmp(text, "raw"), json = !strcasecmp(text, "json");
	unsigned int id;

	choice->raw |= raw;
	choice->json |= json;
	if (raw || json || !strcasecmp(text, "table"))
		return EXIT_SUCCESS;
	if (parse_word("--format", text, name, ", raw, json, table", &id))
		return EXIT_USAGE;
	choice->formats |= 1U << id;
	return EXIT_SUCCESS;
}

bool coder_add_workspace(struct lcp_coder *coder)
{
	coder->workspace = lcp_workspace_new(coder->format);
	if (coder->workspace)
		return true;
	cli_fail("cannot set up a workspace for %s",
		 lcp_format_name(coder->format));
	return false;
}

bool renew_page_set(struct lcp_page_set **set, const struct lcp_coder *coder)
{
	if (!lcp_format_is_lcpz(coder->format))
		return true;
	lcp_page_set_free(*set);
	*set = lcp_page_set_new(coder);
	if (!*set)
		cli_fail("out of memory");
	return *set;
}
