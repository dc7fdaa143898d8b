// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "layers.h"
#include "model/config/config.h"

#define BLANKS " \t\r\n"

char *layers_trim(char *text)
{
	size_t length;

	text += strspn(text, BLANKS);
	for (length = strlen(text); length && strchr(BLANKS, text[length - 1]);)
		text[--length] = '\0';
	return text;
}

int layers_add(struct layers *layers, enum layer_kind kind, const char *key,
	       const char *value)
{
	if (layers->count == MAX_LAYERS)
		return cli_usage("more than %d settings; put them in a file",
				 MAX_LAYERS);
	if (kind == LAYER_KEY && !strcasecmp(key, "preset"))
		kind = LAYER_PRESET;
	layers->list[layers->count++] = (struct layer){ kind, key, value };
	return EXIT_SUCCESS;
}

int layers_add_setting(struct layers *layers, char *setting)
{
	char *value = strchr(setting, '=');

	if (!value)
		return cli_usage("'%s' is not KEY=VALUE", setting);
	*value++ = '\0';
	return layers_add(layers, LAYER_KEY, layers_trim(setting),
			  layers_trim(value));
}

int layers_option(struct layers *layers, int option, char *value)
{
	if (option == 's')
		return layers_add_setting(layers, value);
	if (option == 'p')
		return layers_add(layers, LAYER_PRESET, "preset", value);
	return layers_add(layers, LAYER_FILE, NULL, value);
}

static int apply(const struct layers *layers, size_t first, enum layer_kind kind,
		 struct lcp_config *config)
{
	const struct layer *layer;
	struct lcp_error error;

	for (layer = layers->list + first; layer < layers->list + layers->count;
	     layer++) {
		if (layer->kind != kind)
			continue;
		if (kind == LAYER_FILE && lcp_config_load(config, layer->value, &error))
			return cli_fail("%s", error.message);
		if (kind != LAYER_FILE &&
		    lcp_config_set(config, layer->key, layer->value, &error))
			return cli_usage("%s", error.message);
	}
	return EXIT_SUCCESS;
}

int layers_load(struct layers *layers)
{
	struct lcp_error error;

	layers->loaded = lcp_config_new(&error);
	if (!layers->loaded)
		return cli_fail("%s", error.message);
	layers->nr_loaded = layers->count;
	return apply(layers, 0, LAYER_FILE, layers->loaded);
}

static const char *last_file(const struct layers *layers)
{
	size_t i;

	for (i = layers->count; i--;) {
		if (layers->list[i].kind == LAYER_FILE)
			return layers->list[i].value;
	}
	return NULL;
}

static int fill(const struct layers *layers, const char *name,
		struct lcp_config *config)
{
	int status = apply(layers, layers->nr_loaded, LAYER_FILE, config);
	struct lcp_error of_files = { 0 }, error;

	lcp_config_check(config, &of_files);
	status = status ?: apply(layers, 0, LAYER_PRESET, config) ?:
		 apply(layers, 0, LAYER_KEY, config);
	if (status || !lcp_config_check(config, &error))
		return status;
	if (!strcmp(of_files.message, error.message))
		return cli_fail("%s", lcp_config_blame(last_file(layers), &error));
	return cli_usage("%s%s%s", name ?: "", name ? ": " : "", error.message);
}

int layers_build(const struct layers *layers, const char *name,
		 struct lcp_config **config)
{
	struct lcp_error error;
	int status;

	*config = lcp_config_copy(layers->loaded, &error);
	if (!*config)
		return cli_fail("%s", error.message);
	status = fill(layers, name, *config);
	if (status) {
		lcp_config_free(*config);
		*config = NULL;
	}
	return status;
}

void layers_exit(struct layers *layers)
{
	lcp_config_free(layers->loaded);
}
