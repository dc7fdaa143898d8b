/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What a new device is to be like. The options of "lcpctl create" and the keys
 * of the configuration file are the same names, with the same values.
 */
#ifndef LCPCTL_SETUP_SETTINGS_H
#define LCPCTL_SETUP_SETTINGS_H

#include <limits.h>

#include "format/formats.h"
#include "lcp.h"
#include "lcpctl/device/device.h"

struct settings {
	uint64_t size;
	enum lcp_format format;
	enum lcp_format second_format;	/* LCP_NR_FORMATS: none is named */
	bool asks_to_recompress;
	bool cgroup_limit;
	const char *size_classes;
	const char *share;
	uint64_t mem_limit;		/* 0: none */
	char backing_dev[PATH_MAX];	/* empty: none */
	uint64_t recompress_after;	/* in seconds; 0: off */
	int priority;
};

void settings_init(struct settings *settings);
/* Returns 0 or a negative errno value. */
int settings_set(struct settings *settings, const char *key, const char *value,
		 struct lcp_error *error);
/* Gives a value to each setting that is "auto". Call it once all are set. */
void settings_resolve(struct settings *settings);
/* Without the memory controller, "share = cgroup" gives "all". */
bool settings_share_more_than_asked(const struct settings *settings);

/* These print their errors, and return an exit status. */
int settings_load(struct settings *settings, const char *path);
/* All that a running device has, but for its two limits */
int settings_of_device(struct settings *settings, const struct device *device);
int settings_print(const struct settings *settings, bool as_json);

#endif /* LCPCTL_SETUP_SETTINGS_H */
