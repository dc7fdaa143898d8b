/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What can be told of settings on this machine without changing anything. A dry
 * run and a real one both come here, so that they say the same. Each prints its
 * errors and warnings, and returns an exit status.
 */
#ifndef LCP_TOOLS_CHECK_H
#define LCP_TOOLS_CHECK_H

#include "settings.h"

/* @swap_label is as for setup_device(). */
int check_settings(const struct settings *settings, const char *swap_label);
/* Prints the settings too, whatever is wrong with them. */
int check_dry_run(const struct settings *settings, const char *swap_label,
		  bool as_json);

#endif /* LCP_TOOLS_CHECK_H */
