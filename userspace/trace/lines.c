// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "error.h"
#include "lines.h"

/* A no-break space is what text copied from a web page has. */
static char *skip_spaces(char *at)
{
	for (;;) {
		if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\x1a')
			at++;
		else if (at[0] == '\xc2' && at[1] == '\xa0')
			at += 2;
		else
			return at;
	}
}

static bool is_end(const char *at)
{
	return !*at || *at == '#' || *at == ';' || (*at == '/' && at[1] == '/');
}

static void split(char *at, struct words *line)
{
	unsigned int i;

	line->count = 0;
	for (at = skip_spaces(at); !is_end(at) && line->count < MAX_WORDS;) {
		char *end;

		line->word[line->count++] = at;
		for (; skip_spaces(at) == at && !is_end(at); at++) {
			if (*at >= 'A' && *at <= 'Z')
				*at += 'a' - 'A';
		}
		end = at;
		at = skip_spaces(at);
		*end = '\0';
	}
	for (i = line->count; i < MAX_WORDS; i++)
		line->word[i] = "";
}

/* With a @copy, which has room for the longest line, the words point into it. */
static int read_line(struct lines *lines, struct words *line, char *copy,
		     struct lcp_error *error)
{
	char *bytes;
	int ret;

	while ((ret = lcp_text_line(lines->text, &bytes, error)) > 0) {
		split(copy ? memcpy(copy, bytes, strlen(bytes) + 1) : bytes, line);
		if (line->count)
			break;
	}
	line->line_number = lcp_text_line_number(lines->text);
	if (ret != -ENODATA || !lines->trace->input->cut_short)
		return ret;
	error->code = 0;
	return lcp_trace_cut_short(lines->trace, "line", line->line_number + 1);
}

int lcp_lines_open(struct lines *lines, struct lcp_trace *trace,
		   struct lcp_error *error)
{
	char *copy = lines->sample_text;

	lines->trace = trace;
	lines->text = lcp_text_open(trace->name, lcp_input_read, trace->input, error);
	if (!lines->text)
		return -ENOMEM;
	while (lines->nr_sampled < SAMPLE_LINES &&
	       copy - lines->sample_text < SAMPLE_BYTES - LCP_TEXT_MAX_LINE) {
		struct words *line = &lines->sample[lines->nr_sampled];

		lines->after_sample = read_line(lines, line, copy, &lines->failure);
		if (lines->after_sample <= 0)
			break;
		lines->nr_sampled++;
		copy = strchr(line->word[line->count - 1], '\0') + 1;
	}
	return 0;
}

int lcp_lines_next(struct lines *lines, const struct words **line,
		   struct lcp_error *error)
{
	if (lines->nr_given < lines->nr_sampled) {
		*line = &lines->sample[lines->nr_given++];
		return 1;
	}
	if (lines->after_sample < 0)
		return lcp_fail(error, -lines->after_sample, "%s",
				lines->failure.message);
	*line = &lines->latest;
	return lines->after_sample ? read_line(lines, &lines->latest, NULL, error) : 0;
}

void lcp_lines_close(struct lines *lines)
{
	lcp_text_close(lines->text);
}
