// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "common/cli.h"
#include "format/port.h"
#include "graph.h"
#include "json.h"
#include "output.h"

static const char *const form_names[] = {
	[OUTPUT_TABLE] = "table",
	[OUTPUT_JSON] = "json",
	[OUTPUT_CSV] = "csv",
	[OUTPUT_HTML] = "html",
	[OUTPUT_SVG] = "svg",
};

int output_form_named(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(form_names); i++) {
		if (!strcasecmp(name, form_names[i]))
			return i;
	}
	return -1;
}

int output_set_form(struct output *output, enum output_form form)
{
	if (output->form_given && output->form != form)
		return cli_usage("choose one of %s and %s",
				 form_names[output->form], form_names[form]);
	output->form = form;
	output->form_given = true;
	return EXIT_SUCCESS;
}

int output_option(struct output *output, int option, const char *value)
{
	switch (option) {
	case 'J':
		return output_set_form(output, OUTPUT_JSON);
	case 'C':
		return output_set_form(output, OUTPUT_CSV);
	case 'H':
		return output_set_form(output, OUTPUT_HTML);
	case 'V':
		return output_set_form(output, OUTPUT_SVG);
	case 'A':
		output->against = value;
		return EXIT_SUCCESS;
	case 'O':
		output->only = value;
		return EXIT_SUCCESS;
	case 'M':
		output->metrics = value;
		return EXIT_SUCCESS;
	default:
		return cli_bad_option();
	}
}

int output_check(const struct output *output, const json_t *grid, bool is_suite)
{
	if (output->form == OUTPUT_SVG && !grid)
		return cli_usage("only a whole sweep or suite has a chart for SVG; --html draws the rest");
	if (!is_suite && (output->against || output->only))
		return cli_usage("--against and --only are for a suite");
	return tally_check_names(grid, output->against, output->only);
}

static int print_form(enum output_form form, const struct views *views, const struct tally *tally)
{
	bool is_suite = views->report->suite;
	json_t *means;

	switch (form) {
	case OUTPUT_JSON:
		means = tally_describe_means(tally);
		report_print_json(views->report, means);
		json_decref(means);
		break;
	case OUTPUT_CSV:
		if (is_suite)
			csv_print_suite(tally);
		else
			csv_print(views);
		break;
	case OUTPUT_HTML:
		html_print(views, tally);
		break;
	case OUTPUT_SVG:
		return graph_print_file(tally);
	default:
		if (is_suite)
			table_print_suite(tally);
		else
			table_print(views);
	}
	return EXIT_SUCCESS;
}

int output_print(const struct output *output, const struct report *report)
{
	bool is_json = output->form == OUTPUT_JSON, has_tally;
	struct views views;
	struct tally tally;
	int status;

	report_warn(report);
	if (is_json && (!report->suite || report->shard)) {
		report_print_json(report, NULL);
		return EXIT_SUCCESS;
	}
	views_init(&views, report, is_json ? NULL : output->metrics);
	has_tally = (report->suite || output->form == OUTPUT_HTML || output->form == OUTPUT_SVG) &&
		    tally_init(&tally, &views.designs, output->against, output->only);
	if (has_tally && output->only)
		view_keep_notes(&views.designs, tally.is_shown, tally.designs);
	if (!has_tally && (report->suite || output->form == OUTPUT_SVG))
		status = cli_fail("the report's designs do not fill its grid");
	else
		status = print_form(output->form, &views, has_tally ? &tally : NULL);
	if (has_tally)
		tally_exit(&tally);
	views_exit(&views);
	return status;
}
