// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <ctype.h>
#include <stdlib.h>
#include <sys/swap.h>

#include "algorithms.h"
#include "common/cli.h"
#include "error.h"
#include "format/page.h"
#include "ini_file.h"
#include "lcpctl/device/sharing.h"
#include "lcpctl/device/swap.h"
#include "lcpctl/quantity.h"
#include "names.h"
#include "settings.h"

#define DEFAULT_FORMAT	LCP_FORMAT_LCPZ_DENSE
#define AUTO_SECONDS	UINT64_MAX
#define AUTO_SIZE	0

/*
 * Pages shrink to between a third and a sixth. So twice the RAM is full only when the
 * pool has taken much of the machine, and yet leaves programs room to run. The table
 * and the walks of it grow with the size, so a large machine gets less than twice.
 */
#define USUAL_SIZE	"min(200%, 100% + 16G)"
/* More would outgrow a limit, or take much of a disk for a backing file. */
#define BOUNDED_SIZE	"50%"

static bool is_none(const char *value)
{
	return !*value || !strcasecmp(value, "none") || !strcasecmp(value, "off");
}

/* Each setter returns NULL, or what is wrong with the value. */

static const char *set_bytes(uint64_t *bytes, const char *value)
{
	if (!parse_size(value, bytes))
		return "is not a size such as 512M, 1.5G, 50% or min(50%, 8G)";
	if (*bytes < LEAST_SIZE)
		return "is less than 64K; a number without a unit is in bytes";
	if (*bytes < ram_bytes() / 100 && !strncmp(value, "0.", 2) && strchr(value, '%'))
		cli_warn("%s is less than a hundredth of RAM; half is 50%%", value);
	*bytes = DIV_ROUND_UP(*bytes, LCP_PAGE_SIZE) * LCP_PAGE_SIZE;
	return NULL;
}

static const char *set_size(struct settings *settings, const char *value)
{
	settings->size = AUTO_SIZE;
	return strcasecmp(value, "auto") ? set_bytes(&settings->size, value) : NULL;
}

static const char *set_size_classes(struct settings *settings, const char *value)
{
	settings->size_classes = value;
	return NULL;
}

static const char *share_name(unsigned int index)
{
	static const char *const names[] = { "cgroup", "all", "off" };

	return index < ARRAY_SIZE(names) ? names[index] : NULL;
}

static const char *set_share(struct settings *settings, const char *value)
{
	settings->share = value;
	return NULL;
}

static const char *set_mem_limit(struct settings *settings, const char *value)
{
	settings->mem_limit = 0;
	if (is_none(value) || !strcmp(value, "0"))
		return NULL;
	return set_bytes(&settings->mem_limit, value);
}

static const char *set_cgroup_limit(struct settings *settings, const char *value)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(value, words[i])) {
			settings->cgroup_limit = i % 2;
			return NULL;
		}
	}
	return "is not on or off";
}

static const char *set_backing_dev(struct settings *settings, const char *value)
{
	if (is_none(value))
		value = "";
	else if (*value != '/' || strlen(value) >= sizeof(settings->backing_dev))
		return "is not the full path of a block device or a file";
	snprintf(settings->backing_dev, sizeof(settings->backing_dev), "%s", value);
	return NULL;
}

static const char *set_recompress_after(struct settings *settings,
					const char *value)
{
	if (!strcasecmp(value, "auto")) {
		settings->recompress_after = AUTO_SECONDS;
		return NULL;
	}
	if (!parse_seconds(is_none(value) ? "0" : value, &settings->recompress_after))
		return "is not auto, off or a time such as 90s, 10min or 2h";
	if (settings->recompress_after > LCP_MAX_AGE_SECONDS)
		return "is too long; the most is a year";
	return NULL;
}

static const char *set_priority(struct settings *settings, const char *value)
{
	uint64_t priority;

	if (!parse_count(value, &priority) || priority > SWAP_FLAG_PRIO_MASK)
		return "is not a whole number from 0 to 32767";
	settings->priority = priority;
	return NULL;
}

static const struct key {
	const char *name;
	const char *initial;
	const char *(*set)(struct settings *settings, const char *value);
	/* If there are any, set() is given the one chosen, which lasts. */
	lcp_name_fn *choices;
} keys[] = {
	{ "size", "auto", set_size, NULL },
	{ "size-classes", "fine", set_size_classes, lcp_size_classes_name },
	{ "mem-limit", "none", set_mem_limit, NULL },
	{ "backing-dev", "none", set_backing_dev, NULL },
	{ "recompress-after", "auto", set_recompress_after, NULL },
	/* Above the 100 that zram's set-up tools give */
	{ "priority", "200", set_priority, NULL },
	{ "share", "cgroup", set_share, share_name },
	{ "cgroup-limit", "off", set_cgroup_limit, NULL },
};

void settings_init(struct settings *settings)
{
	size_t i;

	*settings = (struct settings){ .format = DEFAULT_FORMAT, .second_format = LCP_NR_FORMATS };
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		keys[i].set(settings, keys[i].initial);
}

void settings_resolve(struct settings *settings)
{
	enum lcp_format format = settings->asks_to_recompress ? DEFAULT_FORMAT : settings->format;
	bool is_bounded = settings->mem_limit || *settings->backing_dev;

	if (settings->size == AUTO_SIZE)
		set_size(settings, is_bounded ? BOUNDED_SIZE : USUAL_SIZE);
	if (settings->recompress_after == AUTO_SECONDS)
		settings->recompress_after = lcp_formats[format].recompress_after;
}

bool settings_share_more_than_asked(const struct settings *settings)
{
	return !strcmp(settings->share, "cgroup") && sharing_lacks_cgroups();
}

static int set_key(struct settings *settings, const struct key *key,
		   const char *value, struct lcp_error *error)
{
	const char *cause;
	int choice;

	if (key->choices) {
		choice = lcp_name_index(key->choices, value);
		if (choice < 0)
			return lcp_refuse_name(key->name, value, key->choices, error);
		value = key->choices(choice);
	}
	cause = key->set(settings, value);
	if (cause)
		return lcp_fail(error, EINVAL, "%s: '%.60s' %s", key->name, value,
				cause);
	return 0;
}

static int set_algorithms(struct settings *settings, const char *value, struct lcp_error *error)
{
	struct algorithms algorithms;
	int err = algorithms_parse(&algorithms, value, error);

	if (err)
		return err;
	settings->format = algorithms.first == LCP_NR_FORMATS ? DEFAULT_FORMAT : algorithms.first;
	settings->second_format = algorithms.second;
	settings->asks_to_recompress = algorithms.recompress;
	return 0;
}

/* sysfs spells these names with underscores, and so will people. */
static bool is_key(const char *text, const char *name)
{
	for (; *name; text++, name++) {
		if ((*text == '_' ? '-' : tolower((unsigned char)*text)) != *name)
			return false;
	}
	return !*text;
}

int settings_set(struct settings *settings, const char *key, const char *value,
		 struct lcp_error *error)
{
	size_t i;

	if (is_key(key, "algorithm"))
		return set_algorithms(settings, value, error);
	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		if (is_key(key, keys[i].name))
			return set_key(settings, &keys[i], value, error);
	}
	return lcp_fail(error, EINVAL,
			"there is no setting '%.60s'; 'man lcp-swap.conf' lists them",
			key);
}

static int take_setting(void *settings, const char *section, const char *name,
			const char *value, struct lcp_error *error)
{
	if (*section && strcasecmp(section, "swap") != 0)
		return lcp_fail(error, EINVAL,
				"the only section is [swap], not [%.60s]", section);
	return settings_set(settings, name, value, error);
}

int settings_load(struct settings *settings, const char *path)
{
	struct lcp_error error;

	if (lcp_ini_read(path, take_setting, settings, &error))
		return cli_fail("%s", error.message);
	return EXIT_SUCCESS;
}

static int read_choice(const struct device *device, const char *attribute, lcp_name_fn *names)
{
	char value[ATTRIBUTE_SIZE];

	sysfs_read(value, "block/%s/%s", device->name, attribute);
	return lcp_name_index(names, device_choice_in(value));
}

int settings_of_device(struct settings *settings, const struct device *device)
{
	int format = read_choice(device, "comp_algorithm", lcp_format_name);
	int second = read_choice(device, "recomp_algorithm", lcp_format_name);
	int classes = read_choice(device, "size_classes", lcp_size_classes_name);
	int share = read_choice(device, "share", share_name);
	char value[ATTRIBUTE_SIZE];
	struct swap_area area;

	settings_init(settings);
	if (format < 0 || classes < 0)
		return cli_fail("cannot tell the format of %s", device->name);
	settings->format = format;
	settings->second_format = second < 0 ? LCP_NR_FORMATS : second;
	settings->size_classes = lcp_size_classes_name(classes);
	/* An older module has no such file, and never shares. */
	settings->share = share < 0 ? "off" : share_name(share);
	settings->size = device_number(device, "disksize", 1);
	settings->recompress_after = device_number(device, "recompress_after", 1);
	sysfs_read(value, "block/%s/backing_dev", device->name);
	set_backing_dev(settings, value);
	if (swap_find(device, &area))
		settings->priority = area.priority;
	return EXIT_SUCCESS;
}

int settings_print(const struct settings *settings, bool as_json)
{
	json_t *value, *json = json_pack("{sI ss ss sI ss sI si ss ss}",
		"size", (json_int_t)settings->size,
		"algorithm", lcp_format_name(settings->format),
		"size-classes", settings->size_classes,
		"mem-limit", (json_int_t)settings->mem_limit,
		"backing-dev", *settings->backing_dev ? settings->backing_dev : "none",
		"recompress-after", (json_int_t)settings->recompress_after,
		"priority", settings->priority,
		"share", settings->share,
		"cgroup-limit", settings->cgroup_limit ? "on" : "off");
	const char *second = lcp_format_name(settings->second_format);
	const char *key;

	if (!json)
		return cli_fail("backing-dev: the path is not in UTF-8");
	if (second && as_json)
		json_object_set_new(json, "second-algorithm", json_string(second));
	else if (second)
		json_object_set_new(json, "algorithm",
				    json_sprintf("%s %s", lcp_format_name(settings->format), second));
	if (as_json)
		return cli_print_json(json);
	json_object_foreach(json, key, value) {
		if (json_is_string(value))
			printf("%s = %s\n", key, json_string_value(value));
		else
			printf("%s = %lld\n", key, json_integer_value(value));
	}
	json_decref(json);
	return EXIT_SUCCESS;
}
