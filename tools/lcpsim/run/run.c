// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/cli.h"
#include "parallel.h"
#include "run.h"

int run_command(int (*command)(struct run *run, int argc, char **argv),
		int argc, char **argv)
{
	struct run run = {
		.experiment = {
			.threads = parallel_cpus(),
			.show_progress = isatty(STDERR_FILENO),
		},
	};
	int status;

	report_init(&run.report);
	status = command(&run, argc, argv);
	layers_exit(&run.layers);
	experiment_exit(&run.experiment);
	report_exit(&run.report);
	return status;
}

static int take_format(struct run *run, const char *name)
{
	int form = output_form_named(name);
	const char *type;
	unsigned int i;

	if (form >= 0)
		return output_set_form(&run->output, form);
	for (i = 0; (type = lcp_trace_type(i)); i++) {
		if (!strcasecmp(type, name))
			break;
	}
	run->experiment.trace_type = type;
	if (type || !strcasecmp(name, "auto"))
		return EXIT_SUCCESS;
	return cli_usage("--format: '%s' is not a kind of trace or of report; for the format of pages, set memory.design",
			 name);
}

static int take_threads(struct run *run, const char *text)
{
	uint64_t threads;
	int status = cli_number("--threads", text, lcp_count_units, 1, MAX_THREADS, &threads);

	run->experiment.threads = threads;
	return status;
}

int run_option(struct run *run, int option, char *value)
{
	switch (option) {
	case 'c':
	case 'p':
	case 's':
		return layers_option(&run->layers, option, value);
	case 'F':
		return take_format(run, value);
	case 'j':
		return take_threads(run, value);
	case 'P':
	case 'Q':
		run->experiment.show_progress = option == 'P';
		return EXIT_SUCCESS;
	default:
		return output_option(&run->output, option, value);
	}
}

int run_take_traces(struct run *run, int count, char **paths)
{
	if (count < 1 || count > LCP_MAX_CORES)
		return cli_usage("give 1 to %d traces, one for each core",
				 LCP_MAX_CORES);
	if (count > 1 && run->experiment.devices.option)
		return cli_usage("%s is for one capture", run->experiment.devices.option);
	run->experiment.paths = paths;
	run->experiment.nr_traces = count;
	return layers_load(&run->layers);
}

int run_add_design(struct run *run, const char *name)
{
	struct lcp_config *config;

	return layers_build(&run->layers, name, &config) ?:
	       experiment_add(&run->experiment, name, config);
}

int run_add_spec(struct run *run, const char *spec)
{
	json_t *name = spec_name(spec);
	struct lcp_config *config = NULL;
	int status = spec_build(spec, &run->layers, json_string_value(name), &config) ?:
		     experiment_add(&run->experiment, json_string_value(name), config);

	json_decref(name);
	return status;
}

int run_and_print(struct run *run)
{
	return output_check(&run->output, NULL, false) ?:
	       experiment_run(&run->experiment, &run->report) ?:
	       output_print(&run->output, &run->report);
}
