// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/cli.h"
#include "common/layers.h"
#include "export_file.h"
#include "miss_stream.h"
#include "model/config/config.h"
#include "pages.h"
#include "trace/reader.h"

/* DDR3-1066, as the model's DRAM is by default */
#define DEFAULT_TCK_PS	1875

struct export {
	struct layers layers;
	const char *trace_type;
	bool has_form;
	unsigned int cores, nr_files;
	char **inputs;
	const char *outputs[LCP_MAX_CORES];
	struct lcp_trace *traces[LCP_MAX_CORES];
	struct export_file files[LCP_MAX_CORES];
	struct lcp_model *model;
	struct miss_stream stream;
};

static int take_tck(struct export *export, const char *text)
{
	char *end;
	double ns = strtod(text, &end);

	if (*end || !(ns >= 0.1 && ns <= 100))
		return cli_usage("--tck takes nanoseconds from 0.1 to 100, not '%s'", text);
	export->stream.dram_cycle_ps = llround(ns * 1000);
	return EXIT_SUCCESS;
}

static int take_option(struct export *export, int option, char *value)
{
	switch (option) {
	case 'c':
	case 'p':
	case 's':
		return layers_option(&export->layers, option, value);
	case 'F':
		return lcp_trace_type_named(value, &export->trace_type) ? EXIT_SUCCESS :
		       cli_usage("--format: '%s' is not a kind of trace; --to says what to write",
				 value);
	case 't':
		export->has_form = true;
		return parse_format_word("--to", value, miss_form_name, &export->stream.form);
	case 'k':
		return take_tck(export, value);
	case 'o':
		if (export->nr_files == LCP_MAX_CORES)
			return cli_usage("give -o at most once for each trace");
		export->outputs[export->nr_files++] = value;
		return EXIT_SUCCESS;
	default:
		return cli_bad_option();
	}
}

static int check_request(struct export *export)
{
	bool per_core = export->stream.form == FORM_RAMULATOR_CPU;
	unsigned int i, from_stdin = 0;

	if (!export->has_form)
		return cli_usage("say what to write with --to: ramulator-cpu, ramulator-dram, ramulator2 or dramsim3");
	if (export->cores < 1 || export->cores > LCP_MAX_CORES)
		return cli_usage("give 1 to %d traces, one for each core", LCP_MAX_CORES);
	for (i = 0; i < export->cores; i++)
		from_stdin += !strcmp(export->inputs[i], "-");
	if (from_stdin > 1)
		return cli_usage("only one trace can be standard input");
	if (export->stream.dram_cycle_ps && export->stream.form != FORM_DRAMSIM3)
		return cli_usage("--tck is for dramsim3, the only one of these traces with times");
	if (!export->nr_files)
		export->outputs[export->nr_files++] = "-";
	if (per_core && export->nr_files != export->cores)
		return cli_usage("Ramulator takes a CPU trace for each core: give -o once for each trace");
	if (!per_core && export->nr_files > 1)
		return cli_usage("give -o once: this trace has all the cores' requests in one file");
	return EXIT_SUCCESS;
}

static int make_model(struct export *export)
{
	const struct lcp_trace_info *infos[LCP_MAX_CORES];
	struct lcp_config *config;
	struct lcp_error error;
	unsigned int i;
	int status;

	for (i = 0; i < export->cores; i++) {
		export->traces[i] = lcp_trace_open_as(export->inputs[i], export->trace_type,
						      &error);
		if (!export->traces[i])
			return cli_fail("%s", error.message);
		infos[i] = lcp_trace_info(export->traces[i]);
	}
	status = layers_load(&export->layers) ?: layers_build(&export->layers, NULL, &config);
	if (status)
		return status;
	export->model = lcp_model_new(config, infos, export->cores, &error);
	lcp_config_free(config);
	return export->model ? EXIT_SUCCESS : cli_fail("%s", error.message);
}

static const char *overwritten_input(const struct export *export, const char *output)
{
	size_t i;

	for (i = 0; i < export->cores; i++) {
		if (export_would_overwrite(output, export->inputs[i]))
			return export->traces[i]->name;
	}
	for (i = 0; i < export->layers.count; i++) {
		const struct layer *layer = &export->layers.list[i];

		if (layer->kind == LAYER_FILE && export_would_overwrite(output, layer->value))
			return layer->value;
	}
	return NULL;
}

static int open_files(struct export *export)
{
	unsigned int i, j;

	for (i = 0; i < export->nr_files; i++) {
		const char *input = overwritten_input(export, export->outputs[i]);

		if (input)
			return cli_fail("will not write over %s, which is an input", input);
		if (export_file_open(&export->files[i], export->outputs[i]))
			return EXIT_FAILURE;
		for (j = 0; j < i; j++) {
			if (export_files_coincide(&export->files[i], &export->files[j]))
				return cli_usage("%s is given for two cores", export->outputs[i]);
		}
		export->stream.files[i] = export->files[i].stream;
	}
	return EXIT_SUCCESS;
}

static int stop_if_unwritten(void *context)
{
	const struct export *export = context;
	unsigned int i;

	for (i = 0; i < export->nr_files; i++) {
		if (ferror(export->files[i].stream))
			return -EIO;
	}
	return 0;
}

static int write_files(struct export *export)
{
	const struct lcp_config *config = lcp_model_config(export->model);
	struct miss_stream *stream = &export->stream;
	int err, status = EXIT_SUCCESS;
	struct lcp_error error;
	unsigned int i;

	stream->warmup = config->system.warmup;
	stream->shares_addresses = config->system.placement == LCP_PLACE_VIRTUAL;
	stream->dram_cycle_ps = stream->dram_cycle_ps ?: DEFAULT_TCK_PS;
	lcp_model_tap(export->model, LCP_TAP_BELOW_LLC, miss_stream_add, stream);
	err = lcp_model_replay(export->model, export->traces, stop_if_unwritten, export, &error);
	for (i = 0; i < export->cores; i++)
		miss_stream_finish(stream, i, lcp_model_clock(export->model, i));
	if (err && !stop_if_unwritten(export))
		return cli_fail("%s", error.message);
	for (i = 0; !status && i < export->nr_files; i++)
		status = export_file_flush(&export->files[i]);
	if (!status && !stream->reads && !stream->writes)
		return cli_fail("there is nothing to export: no request left the LLC%s",
				stream->warmup ? " after system.warmup" : "");
	for (i = 0; !status && i < export->nr_files; i++)
		status = export_file_commit(&export->files[i]);
	return status;
}

static void warn_of_trace(const struct export *export, const struct lcp_trace *trace)
{
	if (lcp_trace_warning(trace))
		cli_warn("%s", lcp_trace_warning(trace));
	if (!trace->info.has_data)
		cli_warn("%s has no data, so compression was not modelled", trace->name);
	if (!trace->info.has_instructions && (export->stream.form == FORM_RAMULATOR_CPU ||
					      export->stream.form == FORM_DRAMSIM3))
		cli_warn("%s has no instruction counts, so each access was taken for one instruction",
			 trace->name);
}

static void report(const struct export *export)
{
	u64 line_size = lcp_model_config(export->model)->system.line_size;
	const struct miss_stream *stream = &export->stream;
	bool uses_stdout = false;
	unsigned int i;

	for (i = 0; i < export->cores; i++)
		warn_of_trace(export, export->traces[i]);
	if (line_size != LCP_LINE_SIZE)
		cli_warn("each request is for %" PRIu64 " bytes, which the trace cannot say: set the simulator to match",
			 line_size);
	if (stream->lines_without_read)
		cli_warn("%" PRIu64 " write-backs had no miss to go with, so their lines read from -1: Ramulator 2 skips such a read, and Ramulator 1 makes it",
			 stream->lines_without_read);
	if (stream->lost_bubbles)
		cli_warn("%" PRIu64 " instructions were left out, since a line counts fewer than 2^31",
			 stream->lost_bubbles);
	for (i = 0; i < export->nr_files; i++)
		uses_stdout |= export->files[i].stream == stdout;
	if (!uses_stdout)
		printf("exported %" PRIu64 " reads and %" PRIu64 " writes\n", stream->reads,
		       stream->writes);
}

static int run_export(int argc, char **argv)
{
	static const struct option options[] = {
		LAYERS_OPTIONS,
		{ "to", required_argument, NULL, 't' },
		{ "output", required_argument, NULL, 'o' },
		{ "tck", required_argument, NULL, 'k' },
		{ "format", required_argument, NULL, 'F' },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;
	struct export export = { 0 };
	unsigned int i;

	while (!status && (option = getopt_long(argc, argv, "c:o:p:s:t:", options, NULL)) != -1)
		status = take_option(&export, option, optarg);
	export.inputs = argv + optind;
	export.cores = argc - optind;
	status = status ?: check_request(&export) ?: make_model(&export) ?:
		 open_files(&export) ?: write_files(&export);
	if (!status)
		report(&export);

	for (i = 0; i < LCP_MAX_CORES; i++) {
		export_file_close(&export.files[i]);
		lcp_trace_close(export.traces[i]);
	}
	lcp_model_free(export.model);
	layers_exit(&export.layers);
	return status;
}

DEFINE_COMMAND(export,
	.summary = "Write the LLC's misses for Ramulator or DRAMsim3",
	.help =
"Usage: lcpsim export --to KIND [OPTION]... TRACE...\n"
"Run one TRACE on each core (- is standard input), and write the reads and\n"
"write-backs that leave the last-level cache after the warm-up.\n"
"\n"
"  -t, --to KIND        ramulator-cpu, ramulator-dram, ramulator2 or dramsim3\n"
"  -o, --output FILE    instead of standard output; for ramulator-cpu, give one\n"
"                       for each TRACE\n"
"      --tck NS         a DRAM cycle, as tCK in DRAMsim3's configuration\n"
"                       (default: 1.875, which is DDR3-1066)\n"
LAYERS_HELP
"      --format F       the traces' format, if not to be told by their contents:\n"
LCP_TRACE_TYPES_HELP,
	.run = run_export);
