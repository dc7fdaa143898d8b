// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The setting "algorithm", in zram-generator's syntax: names, each perhaps with parameters
 * in brackets, and parameters of recompression in brackets of their own.
 *
 *	lz4 zstd(level=5) (type=idle)
 *
 * The first name is the device's format. It has one second format, which is the densest
 * of the rest.
 */
#include <stdlib.h>

#include "algorithms.h"
#include "common/cli.h"
#include "error.h"
#include "names.h"

#define BLANKS		" \t"
#define SEPARATORS	"," BLANKS

static const char *why_ignored(const char *parameter)
{
	static const struct {
		const char *key, *reason;
	} reasons[] = {
		{ "level=", "the formats have no levels, and try harder once a page is idle" },
		{ "dict=", "lcpz-dense learns dictionaries of its own" },
		{ "type=", "every idle page is recompressed" },
		{ "threshold=", "every idle page is recompressed" },
		{ "max_pages=", "every idle page is recompressed" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++) {
		if (!strncasecmp(parameter, reasons[i].key, strlen(reasons[i].key)))
			return reasons[i].reason;
	}
	return "it has no meaning for lcp's formats";
}

/* Moves @at from the opening bracket to past the closing one. */
static int take_parameters(struct algorithms *algorithms, const char **at, struct lcp_error *error)
{
	const char *next = *at + 1;
	int length;

	for (next += strspn(next, SEPARATORS); *next != ')'; next += strspn(next, SEPARATORS)) {
		length = strcspn(next, SEPARATORS "()");
		if (!next[length] || *next == '=' || !memchr(next, '=', length))
			return lcp_fail(error, EINVAL,
					"algorithm: '%.60s' is not a list such as (level=3,type=idle)",
					*at);
		if (length == strlen("type=idle") && !strncasecmp(next, "type=idle", length))
			algorithms->recompress = true;
		else
			cli_warn("algorithm: %.*s is ignored: %s", length, next, why_ignored(next));
		next += length;
	}
	*at = next + 1;
	return 0;
}

static int take_name(struct algorithms *algorithms, const char **at, struct lcp_error *error)
{
	size_t length = strcspn(*at, BLANKS "(");
	int format = lcp_format_find(*at, length);
	char name[64];

	snprintf(name, sizeof(name), "%.*s", (int)length, *at);
	if (format < 0)
		return lcp_refuse_name("algorithm", name, lcp_format_name, error);
	*at += length;
	if (algorithms->first == LCP_NR_FORMATS) {
		algorithms->first = format;
	} else {
		algorithms->second = lcp_denser_format(algorithms->second, format);
		algorithms->recompress = true;
	}
	return 0;
}

int algorithms_parse(struct algorithms *algorithms, const char *text, struct lcp_error *error)
{
	int err;

	*algorithms = (struct algorithms){ .first = LCP_NR_FORMATS, .second = LCP_NR_FORMATS };
	text += strspn(text, BLANKS);
	do {
		err = (*text == '(' ? take_parameters : take_name)(algorithms, &text, error);
		text += strspn(text, BLANKS);
	} while (!err && *text);
	return err;
}
