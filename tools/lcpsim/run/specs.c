// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "specs.h"

/* One less than a group, for the baseline */
#define MAX_DESIGNS (MAX_GROUP_SIZE - 1)

int specs_take(struct specs *specs, const char *spec)
{
	if (specs->count == MAX_DESIGNS)
		return cli_usage("more than %d designs; use --vary, in 'lcpsim sweep' or 'lcpsim suite'",
				 MAX_DESIGNS);
	specs->list[specs->count++] = spec;
	return EXIT_SUCCESS;
}

int specs_take_presets(struct specs *specs, char *names)
{
	int status = EXIT_SUCCESS;

	while (!status && names)
		status = specs_take(specs, layers_trim(strsep(&names, ",")));
	return status;
}

/* Other lines than the default make another machine, not another design. */
static bool keeps_line_size(const char *preset)
{
	struct lcp_config *config = lcp_config_new(NULL);
	char before[LCP_VALUE_SIZE], after[LCP_VALUE_SIZE];
	bool keeps = config &&
		     !lcp_config_get(config, "system.line_size", before, NULL) &&
		     !lcp_config_set(config, "preset", preset, NULL) &&
		     !lcp_config_get(config, "system.line_size", after, NULL) &&
		     !strcmp(before, after);

	lcp_config_free(config);
	return keeps;
}

void specs_complete(struct specs *specs, bool with_baseline)
{
	const struct specs given = *specs;
	const char *spec;
	size_t i;

	*specs = (struct specs){ .count = with_baseline };
	for (i = 0; (spec = given.count ? given.list[i] : lcp_preset_name(i)); i++) {
		if (with_baseline && !strcasecmp(spec, "baseline"))
			continue;
		if (given.count || keeps_line_size(spec))
			specs->list[specs->count++] = spec;
	}
}

json_t *spec_name(const char *spec)
{
	const char *colon = spec ? strrchr(spec, ':') : NULL;
	json_t *name;
	char *text;

	if (!colon)
		return report_string(spec ?: "baseline");
	text = report_allocate(colon - spec + 1);
	*(char *)mempcpy(text, spec, colon - spec) = '\0';
	name = report_string(text);
	free(text);
	return name;
}

static int add_items(struct layers *layers, const char *name, char *items)
{
	int presets = 0, status = EXIT_SUCCESS;

	while (!status && items) {
		char *item = layers_trim(strsep(&items, ","));

		if (strchr(item, '='))
			status = layers_add_setting(layers, item);
		else if (strpbrk(item, "./"))
			status = layers_add(layers, LAYER_FILE, NULL, item);
		else if (presets++)
			status = cli_usage("%s: a design has one preset; to compare several, use --preset",
					   name);
		else
			status = layers_add(layers, LAYER_PRESET, "preset", item);
	}
	return status;
}

static int build_baseline(const struct layers *layers, struct lcp_config **config)
{
	int status = layers_build(layers, NULL, config);

	if (!status)
		lcp_config_make_baseline(*config);
	return status;
}

int spec_build(const char *spec, struct layers *layers, const char *name,
	       struct lcp_config **config)
{
	size_t shared = layers->count;
	char *items;
	int status;

	if (!spec)
		return build_baseline(layers, config);
	items = strdup(strrchr(spec, ':') ? strrchr(spec, ':') + 1 : spec);
	if (!items)
		return cli_fail("out of memory");
	status = add_items(layers, name, items) ?: layers_build(layers, name, config);
	layers->count = shared;
	free(items);
	return status;
}
