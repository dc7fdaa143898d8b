// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses the dialect of a text trace, and gives it the lines.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "doubt.h"
#include "error.h"

/* In the order in which they are tried: the last two are the least distinct. */
static const struct dialect *const dialects[] = {
	&lcp_pin_dialect, &lcp_nvmain_dialect, &lcp_lackey_dialect, &lcp_dramsys_dialect,
	&lcp_ramulator2_dialect, &lcp_ramulator_dram_dialect,
	&lcp_dramsim3_dialect, &lcp_din_dialect, &lcp_ramulator_cpu_dialect,
};

struct text_trace {
	const struct dialect *dialect;
	struct parser parser;
	struct overlap overlap;
	struct lines lines;
};

const char *lcp_dialect_name(unsigned int index)
{
	if (index < ARRAY_SIZE(dialects))
		return dialects[index]->name;
	return index == ARRAY_SIZE(dialects) ? DECIMAL_TYPE : NULL;
}

static const char *advice(const struct lcp_trace *trace, const struct words *line)
{
	const struct text_trace *self = trace->state;

	if (trace->asked_type)
		return "";
	if (self->dialect == &lcp_din_dialect && !self->overlap.not_cpu)
		return "; if this is Ramulator's CPU trace, give --format ramulator-cpu";
	return line == self->lines.sample ?
	       "; if this is another kind of trace, name it with --format" : "";
}

static int refuse_unknown(const struct lcp_trace *trace, u64 line_number, const char *more,
			  const char *fault, struct lcp_error *error)
{
	return lcp_fail(error, EBADMSG,
			"%s:%" PRIu64 ": not an lcp, NVMain, din, lackey or ChampSim trace, nor one of Pin, Ramulator, DRAMsim3 or DRAMSys%s%s; if it is one, name it with --format",
			trace->name, line_number, more, fault);
}

/* A dry run, which keeps no event. Returns how many of the lines are good. */
static unsigned int try_sample(struct lcp_trace *trace)
{
	struct text_trace *self = trace->state;
	unsigned int good = 0, i;

	for (i = 0; i < self->lines.nr_sampled; i++) {
		trace->count = 0;
		good += !self->dialect->parse(&self->parser, &self->lines.sample[i]);
		trace->clock = 0;
	}
	trace->count = 0;
	return good;
}

/* The first line only suggests a dialect. After a bad line, did the file ever fit it? */
static bool has_matched(struct lcp_trace *trace, const struct words *bad)
{
	const struct lines *lines = &((struct text_trace *)trace->state)->lines;

	if (bad == &lines->latest || (trace->asked_type && !strcmp(trace->asked_type, trace->type)))
		return true;
	return 2 * try_sample(trace) >= lines->nr_sampled;
}

static int parse(struct lcp_trace *trace, const struct words *line,
		 struct lcp_error *error)
{
	struct text_trace *self = trace->state;
	const char *fault = self->dialect->parse(&self->parser, line);

	/* Once the lines have ruled out either, more of them prove nothing. */
	if (!self->overlap.not_din)
		lcp_overlap_add(&self->overlap, line);
	if (fault && !has_matched(trace, line))
		return refuse_unknown(trace, line->line_number, ": for the nearest of them, ", fault,
				      error);
	if (fault)
		return lcp_fail(error, EBADMSG,
				"%s:%" PRIu64 ": bad line in a %s trace: %s%s",
				trace->name, line->line_number, trace->type,
				fault, advice(trace, line));
	return 0;
}

static int text_read(struct lcp_trace *trace, struct lcp_error *error)
{
	struct text_trace *self = trace->state;

	while (trace->count + MAX_LINE_EVENTS <= TRACE_BATCH) {
		const struct words *line;
		int ret = lcp_lines_next(&self->lines, &line, error);

		if (!ret && !trace->asked_type)
			lcp_trace_doubt(trace, lcp_doubt(self->dialect, &self->parser,
							 &self->overlap));
		if (ret <= 0)
			return ret;
		ret = parse(trace, line, error);
		if (ret)
			return ret;
	}
	return 1;
}

static const struct dialect *find_dialect(const struct lcp_trace *trace)
{
	const struct text_trace *self = trace->state;
	const char *name = self->parser.decimal ? NULL : trace->asked_type;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dialects); i++) {
		if (name ? strcmp(name, dialects[i]->name) != 0 :
			   !dialects[i]->recognise(self->lines.sample))
			continue;
		if (dialects[i] == &lcp_din_dialect && !trace->asked_type &&
		    lcp_sample_favours_ramulator(&self->lines))
			return &lcp_ramulator_cpu_dialect;
		return dialects[i];
	}
	return NULL;
}

static int refuse(const struct lcp_trace *trace, struct lcp_error *error)
{
	const struct lines *lines = &((struct text_trace *)trace->state)->lines;
	bool is_text = lines->nr_sampled;

	if (!is_text && !lines->after_sample)
		return lcp_fail(error, EBADMSG, "%s: %s", trace->name,
				trace->input->cut_short ?
				"line 1: the file is truncated" :
				"there are only blank lines and comments");
	/* -EINVAL is for what is not text at all. */
	if (!is_text && (lines->after_sample != -EINVAL || trace->asked_type))
		return lcp_fail(error, -lines->after_sample, "%s",
				lines->failure.message);
	return refuse_unknown(trace, lines->sample->line_number + !is_text,
			      is_text ? "" : ", nor lines of text", "", error);
}

static int text_open(struct lcp_trace *trace, struct lcp_error *error)
{
	struct text_trace *self = trace->state;
	int ret = lcp_lines_open(&self->lines, trace, error);

	if (ret)
		return ret;
	self->parser.trace = trace;
	self->parser.decimal = trace->asked_type &&
			       !strcmp(trace->asked_type, DECIMAL_TYPE);
	self->dialect = self->lines.nr_sampled ? find_dialect(trace) : NULL;
	if (!self->dialect)
		return refuse(trace, error);
	self->parser.state = calloc(1, self->dialect->state_size ?: 1);
	if (!self->parser.state)
		return lcp_fail(error, ENOMEM, "out of memory");
	trace->type = self->dialect->name;
	/* So that the first requests are of the same size as later ones */
	if (self->dialect->has_requests)
		try_sample(trace);

	/* Only its first batch can tell whether a trace shows instructions. */
	ret = text_read(trace, error);
	trace->info.source = LCP_SOURCE_PROGRAM;
	trace->info.has_data = self->dialect->has_data;
	trace->info.has_instructions = trace->clock;
	return ret < 0 ? ret : 0;
}

static void text_close(struct lcp_trace *trace)
{
	struct text_trace *self = trace->state;

	lcp_lines_close(&self->lines);
	free(self->parser.state);
}

const struct trace_reader lcp_text_reader = {
	.state_size = sizeof(struct text_trace),
	.open = text_open,
	.read = text_read,
	.close = text_close,
};
