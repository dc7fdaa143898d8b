// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "common/cli.h"
#include "format/port.h"
#include "json.h"
#include "output.h"
#include "view.h"

static const char *const form_names[] = {
	[OUTPUT_TABLE] = "table",
	[OUTPUT_JSON] = "json",
	[OUTPUT_CSV] = "csv",
	[OUTPUT_HTML] = "html",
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
	case 'M':
		output->metrics = value;
		return EXIT_SUCCESS;
	default:
		return cli_bad_option();
	}
}

void output_print(const struct output *output, const struct report *report)
{
	struct views views;

	report_warn(report);
	if (output->form == OUTPUT_JSON) {
		report_print_json(report);
		return;
	}
	views_init(&views, report, output->metrics);
	if (output->form == OUTPUT_CSV)
		csv_print(&views);
	else if (output->form == OUTPUT_HTML)
		html_print(&views);
	else
		table_print(&views);
	views_exit(&views);
}
