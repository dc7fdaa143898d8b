// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "error.h"
#include "keys.h"

static u64 *field_of(struct lcp_config *config, const struct key *key)
{
	return (u64 *)((char *)config + key->offset);
}

struct lcp_config *lcp_config_new(struct lcp_error *error)
{
	struct lcp_config config = { 0 };
	const struct key *key;
	unsigned int i;

	for (i = 0; (key = lcp_key_at(i)); i++) {
		if (lcp_value_parse(key, key->initial, field_of(&config, key), error))
			return NULL;
	}
	return lcp_config_copy(&config, error);
}

struct lcp_config *lcp_config_copy(const struct lcp_config *config,
				   struct lcp_error *error)
{
	struct lcp_config *copy = malloc(sizeof(*copy));

	if (copy)
		*copy = *config;
	else
		lcp_set_error(error, ENOMEM, "out of memory");
	return copy;
}

void lcp_config_free(struct lcp_config *config)
{
	free(config);
}

/* Lists the keys of the section meant or, failing that, the sections. */
static int refuse_key(const char *name, struct lcp_error *error)
{
	size_t section = strcspn(name, ".") + 1, length = 0;
	const char *key, *previous = "";
	bool known = false;
	char list[400] = "";
	unsigned int i;

	for (i = 0; (key = lcp_key_name(i)); i++)
		known |= !strncasecmp(key, name, section);
	for (i = 0; (key = lcp_key_name(i)) && length < sizeof(list); i++) {
		int dot = strcspn(key, ".");

		if (known ? !strncasecmp(key, name, section) :
			    strncmp(key, previous, dot + 1) != 0)
			length += snprintf(list + length, sizeof(list) - length,
					   "%s%.*s", length ? ", " : "",
					   known ? LCP_VALUE_SIZE : dot,
					   known ? key + dot + 1 : key);
		previous = key;
	}
	return lcp_fail(error, EINVAL, "unknown key '%.60s': %s %s", name,
			known ? "that section has" :
				"a key is SECTION.NAME, and the sections are",
			list);
}

int lcp_config_set(struct lcp_config *config, const char *name,
		   const char *value, struct lcp_error *error)
{
	const struct key *key = lcp_key_find(name);

	if (!strcasecmp(name, "preset"))
		return lcp_config_apply_preset(config, value, error);
	if (!key)
		return refuse_key(name, error);
	return lcp_value_parse(key, value, field_of(config, key), error);
}

int lcp_config_set_policy(struct lcp_config *config, const struct lcp_policy *policy,
			  void *context, struct lcp_error *error)
{
	if (!policy->victim)
		return lcp_fail(error, EINVAL, "a policy needs a victim()");
	config->llc.policy = LCP_CUSTOM;
	config->custom_policy = *policy;
	config->custom_context = context;
	return 0;
}

static const char *codec_key(unsigned int index)
{
	static const char *const keys[LCP_CODEC_KEYS] = {
		"llc.codec", "onchip.codec", "link.codec", "memory.codec",
	};

	return index < LCP_CODEC_KEYS ? keys[index] : NULL;
}

int lcp_config_set_codec(struct lcp_config *config, const char *key,
			 const struct lcp_line_codec *codec, void *context,
			 struct lcp_error *error)
{
	int index = lcp_name_index(codec_key, key);

	if (index < 0)
		return lcp_refuse_name("the key of a codec", key, codec_key, error);
	if (!codec->encode || !codec->decode)
		return lcp_fail(error, EINVAL, "a codec needs an encode() and a decode()");
	*field_of(config, lcp_key_find(key)) = LCP_CUSTOM - index;
	config->custom_codecs[index] = (struct custom_codec){ *codec, context };
	return 0;
}

int lcp_config_get(const struct lcp_config *config, const char *name,
		   char value[LCP_VALUE_SIZE], struct lcp_error *error)
{
	const struct key *key = lcp_key_find(name);

	if (!key)
		return refuse_key(name, error);
	lcp_value_format(key, *field_of((struct lcp_config *)config, key), value);
	return 0;
}
