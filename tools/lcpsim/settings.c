// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/layers.h"
#include "report/report.h"

static json_t *describe(const struct lcp_config *config)
{
	json_t *values = report_describe_settings(config), *value;
	json_t *keys = json_object(), *presets = json_object();
	const char *name, *choice;
	unsigned int i = 0, j;

	json_object_foreach(values, name, value) {
		json_t *choices = json_array();

		for (j = 0; (choice = lcp_key_choice(name, j)); j++)
			json_array_append_new(choices, json_string(choice));
		json_object_set_new(keys, name,
				    json_pack("{sO ss so}", "value", value,
					      "help", lcp_key_help(i++),
					      "choices", choices));
	}
	for (i = 0; (name = lcp_preset_name(i)); i++)
		json_object_set_new(presets, name, json_string(lcp_preset_help(i)));
	json_decref(values);
	return json_pack("{so so}", "keys", keys, "presets", presets);
}

static void print_ini(const struct lcp_config *config)
{
	const char *name, *choice, *previous = "";
	char value[LCP_VALUE_SIZE];
	unsigned int i, j;

	puts("# Presets, for --preset or a first line 'preset = NAME':");
	for (i = 0; (name = lcp_preset_name(i)); i++)
		printf("#   %-18s %s\n", name, lcp_preset_help(i));
	for (i = 0; (name = lcp_key_name(i)); i++, previous = name) {
		int dot = strcspn(name, ".");

		if (strncmp(name, previous, dot + 1) != 0)
			printf("\n[%.*s]\n", dot, name);
		printf("# %s\n", lcp_key_help(i));
		for (j = 0; (choice = lcp_key_choice(name, j)); j++)
			printf("%s%s", j ? ", " : "# One of: ", choice);
		lcp_config_get(config, name, value, NULL);
		printf("%s%s = %s\n", j ? "\n" : "", name + dot + 1, value);
	}
}

static int run_settings(int argc, char **argv)
{
	int as_json = 0, option, status = EXIT_SUCCESS;
	const struct option options[] = {
		LAYERS_OPTIONS,
		{ "json", no_argument, &as_json, 1 },
		{ 0 }
	};
	struct lcp_config *config = NULL;
	struct layers layers = { 0 };

	while (!status &&
	       (option = getopt_long(argc, argv, "c:p:s:", options, NULL)) != -1) {
		if (option == '?')
			status = cli_bad_option();
		else if (option)
			status = layers_option(&layers, option, optarg);
	}
	if (!status && optind < argc)
		status = cli_usage("unexpected argument '%s'", argv[optind]);
	status = status ?: layers_load(&layers) ?:
		 layers_build(&layers, NULL, &config);
	if (!status && as_json)
		status = cli_print_json(describe(config));
	else if (!status)
		print_ini(config);
	lcp_config_free(config);
	layers_exit(&layers);
	return status;
}

DEFINE_COMMAND(settings,
	.summary = "List the model's settings and presets",
	.help =
"Usage: lcpsim settings [OPTION]...\n"
"Check the settings given, and print every setting with its meaning, as a file\n"
"that --config reads.\n"
"\n"
LAYERS_HELP
"      --json           print JSON\n",
	.run = run_settings);
