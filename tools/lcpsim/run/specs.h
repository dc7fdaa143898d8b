/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Designs as the command line gives them: [NAME:]ITEM[,ITEM]...
 */
#ifndef LCP_TOOLS_SPECS_H
#define LCP_TOOLS_SPECS_H

#include "common/layers.h"
#include "experiment.h"

/* Starts as zeros. A NULL spec stands for the baseline. */
struct specs {
	const char *list[MAX_GROUP_SIZE];
	size_t count;
};

#define SPECS_HELP								\
"  -d, --design SPEC    add one design, [NAME:]ITEM[,ITEM]..., where an item is\n" \
"                       a preset, KEY=VALUE, or the path of an INI file\n"

/* These print their errors, and return an exit status. */
int specs_take(struct specs *specs, const char *spec);
int specs_take_presets(struct specs *specs, char *names);
/* Makes the design from the layers as they are. @name starts any message. */
int spec_build(const char *spec, struct layers *layers, const char *name,
	       struct lcp_config **config);

/* Adds the presets if there is no design, and puts the baseline first if it is wanted. */
void specs_complete(struct specs *specs, bool with_baseline);
/* A JSON string */
json_t *spec_name(const char *spec);

#endif /* LCP_TOOLS_SPECS_H */
