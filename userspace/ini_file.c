// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * inih sees each line decoded, trimmed and without its comment, so that its
 * build-time options make no difference.
 */
#include <errno.h>
#include <ini.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "error.h"
#include "ini_file.h"
#include "text.h"
#include "trace/decompress.h"

#define MAX_FILE_SIZE	(1 << 20)
#define BLANKS		" \t"
#define BAD_SYNTAX	"expected [SECTION] or KEY = VALUE"

struct loader {
	const char *path;
	struct input *input;
	size_t size;
	struct lcp_text *text;
	lcp_ini_fn *take;
	void *context;
	struct lcp_error error;
};

static ssize_t read_file(void *source, void *buffer, size_t size,
			 struct lcp_error *error)
{
	struct loader *loader = source;
	ssize_t got = lcp_input_read(loader->input, buffer, size, error);

	if (got < 0)
		return got;
	loader->size += got;
	if (loader->size > MAX_FILE_SIZE)
		return lcp_fail(error, EFBIG,
				"%s: larger than the 1 MiB that a configuration file may be",
				loader->path);
	return got;
}

static void refuse(struct loader *loader, uint64_t line, const char *cause)
{
	lcp_set_error(&loader->error, EINVAL, "%s:%" PRIu64 ": %s", loader->path,
		      line, cause);
}

/* Text pasted from a document has no-break spaces. */
static void replace_hard_spaces(char *line)
{
	while ((line = strstr(line, "\xc2\xa0")))
		line[0] = line[1] = ' ';
}

static char *next_line(char *buffer, int size, void *stream)
{
	struct loader *loader = stream;
	size_t length;
	char *line;

	if (loader->error.code ||
	    lcp_text_line(loader->text, &line, &loader->error) <= 0)
		return NULL;
	replace_hard_spaces(line);
	line += strspn(line, BLANKS);
	length = strcspn(line, "#;");
	while (length && strchr(BLANKS, line[length - 1]))
		length--;
	if (length + 2 > (size_t)size) {
		refuse(loader, lcp_text_line_number(loader->text),
		       "the line is too long for a setting");
		return NULL;
	}
	/* inih ignores whatever follows a section's name. */
	if (line[0] == '[' && strcspn(line, "]") != length - 1) {
		refuse(loader, lcp_text_line_number(loader->text), BAD_SYNTAX);
		return NULL;
	}
	snprintf(buffer, size, "%.*s\n", (int)length, line);
	return buffer;
}

static void unquote(const char *value, char *text, size_t size)
{
	int length = strlen(value);
	bool quoted = length > 1 && strchr("\"'", value[0]) &&
		      value[length - 1] == value[0];

	snprintf(text, size, "%.*s", length - 2 * quoted, value + quoted);
}

static int take_setting(void *user, const char *section, const char *name,
			const char *value)
{
	struct loader *loader = user;
	char trimmed[INI_MAX_LINE], text[INI_MAX_LINE];
	struct lcp_error cause;
	int length;

	section += strspn(section, BLANKS);
	for (length = strlen(section); length; length--) {
		if (!strchr(BLANKS, section[length - 1]))
			break;
	}
	snprintf(trimmed, sizeof(trimmed), "%.*s", length, section);
	unquote(value, text, sizeof(text));
	if (loader->take(loader->context, trimmed, name, text, &cause))
		refuse(loader, lcp_text_line_number(loader->text), cause.message);
	return 1;
}

static void parse(struct loader *loader)
{
	int bad_line;

	loader->text = lcp_text_open(loader->path, read_file, loader,
				     &loader->error);
	if (!loader->text)
		return;
	bad_line = ini_parse_stream(next_line, loader, take_setting, loader);
	if (bad_line > 0)
		refuse(loader, bad_line, BAD_SYNTAX);
	else if (bad_line)
		lcp_set_error(&loader->error, ENOMEM, "%s: out of memory",
			      loader->path);
	lcp_text_close(loader->text);
}

int lcp_ini_read(const char *path, lcp_ini_fn *take, void *context,
		 struct lcp_error *error)
{
	struct loader loader = { .path = path, .take = take, .context = context };

	loader.input = lcp_input_open(path, path, &loader.error);
	if (loader.input && !lcp_input_decompress(&loader.input, &loader.error))
		parse(&loader);
	lcp_input_close(loader.input);
	if (loader.error.code)
		return lcp_fail(error, loader.error.code, "%s", loader.error.message);
	return 0;
}
