// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "common/cli.h"
#include "pages.h"
#include "workspace.h"

struct page_file {
	struct page_source source;
	FILE *stream;
};

static int read_file(struct page_source *source, u8 *page)
{
	FILE *stream = ((struct page_file *)source)->stream;
	size_t size;

	/* Only a file of known length is sampled, and such a file seeks. */
	if (!page && !fseeko(stream, LCP_PAGE_SIZE, SEEK_CUR))
		return 1;
	size = page ? fread(page, 1, LCP_PAGE_SIZE, stream) : 0;
	if (!page || ferror(stream)) {
		cli_fail("cannot read %s: %s", source->name, strerror(errno));
		return -1;
	}
	if (size && size < LCP_PAGE_SIZE) {
		cli_warn("%s ends %zu bytes into a page; the rest is taken as zeros",
			 source->name, size);
		memset(page + size, 0, LCP_PAGE_SIZE - size);
	}
	return size > 0;
}

static void close_file(struct page_source *source)
{
	fclose(((struct page_file *)source)->stream);
	free(source);
}

struct page_source *pages_open_file(const char *path)
{
	struct page_file *file = calloc(1, sizeof(*file));
	bool is_stdin = !strcmp(path, "-");
	struct stat status;

	if (file)
		file->stream = is_stdin ? stdin : fopen(path, "rbe");
	if (!file || !file->stream) {
		cli_fail("cannot open %s: %s", path, strerror(errno));
		free(file);
		return NULL;
	}
	file->source.read = read_file;
	file->source.close = close_file;
	file->source.name = is_stdin ? "standard input" : path;
	if (!fstat(fileno(file->stream), &status) && S_ISREG(status.st_mode))
		file->source.total = DIV_ROUND_UP(status.st_size, LCP_PAGE_SIZE);
	return &file->source;
}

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
	char *end;

	*count = strtoull(text, &end, 10);
	if (!isdigit((unsigned char)*text) || *end || !*count ||
	    *count > INT32_MAX)
		return cli_usage("%s takes a whole number from 1 to %d, not '%s'",
				 option, INT32_MAX, text);
	return EXIT_SUCCESS;
}

int parse_format_word(const char *option, const char *text,
		      const char *(*name)(unsigned int), unsigned int *value)
{
	char choices[256] = "";
	size_t used = 0;

	for (*value = 0; name(*value) && used < sizeof(choices); ++*value) {
		if (!strcasecmp(text, name(*value)))
			return EXIT_SUCCESS;
		used += snprintf(choices + used, sizeof(choices) - used, "%s%s",
				 used ? ", " : "", name(*value));
	}
	return cli_usage("%s takes one of %s, not '%s'", option, choices, text);
}

bool codec_add_workspace(struct lcp_codec *codec)
{
	codec->workspace = lcp_workspace_new(codec->format);
	if (codec->workspace)
		return true;
	cli_fail("cannot set up a workspace for %s",
		 lcp_format_name(codec->format));
	return false;
}

bool renew_page_set(struct lcp_page_set **set, const struct lcp_codec *codec)
{
	if (!lcp_format_is_lcpz(codec->format))
		return true;
	lcp_page_set_free(*set);
	*set = lcp_page_set_new(codec);
	if (!*set)
		cli_fail("out of memory");
	return *set;
}
