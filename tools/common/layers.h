/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Settings from the command line. Whatever their order there, files apply
 * first, then presets, then single keys: a preset would undo the keys before it.
 */
#ifndef LCP_TOOLS_LAYERS_H
#define LCP_TOOLS_LAYERS_H

#include <getopt.h>

#include "lcp.h"

#define MAX_LAYERS 256

enum layer_kind { LAYER_FILE, LAYER_PRESET, LAYER_KEY };

/* The text is the caller's. Starts as zeros. */
struct layers {
	size_t count;
	struct layer {
		enum layer_kind kind;
		const char *key;
		const char *value;
	} list[MAX_LAYERS];
	/* The first @nr_loaded files, which may be pipes, are read only once. */
	struct lcp_config *loaded;
	size_t nr_loaded;
};

#define LAYERS_OPTIONS							\
	{ "config", required_argument, NULL, 'c' },			\
	{ "preset", required_argument, NULL, 'p' },			\
	{ "set", required_argument, NULL, 's' }

#define LAYERS_HELP							\
"  -c, --config FILE    read settings from an INI file\n"		\
"  -p, --preset NAME    apply a named design\n"				\
"  -s, --set KEY=VALUE  change one setting; 'lcpsim settings' lists them\n"

/* Cuts off the blanks around @text. */
char *layers_trim(char *text);

/* These print their errors, and return an exit status. */
int layers_add(struct layers *layers, enum layer_kind kind, const char *key,
	       const char *value);
/* Splits KEY=VALUE in place. */
int layers_add_setting(struct layers *layers, char *setting);
/* For an @option among LAYERS_OPTIONS */
int layers_option(struct layers *layers, int option, char *value);
/* Reads the files so far. Layers added later may be dropped by lowering @count. */
int layers_load(struct layers *layers);
/* @name, if not NULL, starts the message for settings that cannot go together. */
int layers_build(const struct layers *layers, const char *name,
		 struct lcp_config **config);

void layers_exit(struct layers *layers);

#endif /* LCP_TOOLS_LAYERS_H */
