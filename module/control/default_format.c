// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/module/lcp/parameters/default_format: the format of a device that is new or
 * was reset. It lets a device that is set up through sysfs alone be as good as one
 * of lcpctl's, and so it brings that format's usual recompression with it.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/kernel.h>
#include <linux/moduleparam.h>
#include <linux/sysfs.h>

#include "default_format.h"
#include "parse.h"

static enum lcp_format default_format = LCP_FORMAT_LCP;

enum lcp_format lcp_default_format(void)
{
	return READ_ONCE(default_format);
}

u32 lcp_default_recompress_after(enum lcp_format format)
{
	return format == lcp_default_format() ? lcp_formats[format].recompress_after : 0;
}

static int default_format_set(const char *value, const struct kernel_param *param)
{
	int format = lcp_parse_format(value), length = 0;
	char names[128];

	if (format >= 0) {
		WRITE_ONCE(default_format, format);
		return 0;
	}
	/* If this fails the load, there is no comp_algorithm to list them. */
	for (format = 0; format < LCP_NR_FORMATS; format++)
		length += scnprintf(names + length, sizeof(names) - length, " %s",
				    lcp_format_name(format));
	pr_err("default_format must be one of%s\n", names);
	return -EINVAL;
}

static int default_format_get(char *buf, const struct kernel_param *param)
{
	return sysfs_emit(buf, "%s\n", lcp_format_name(lcp_default_format()));
}

static const struct kernel_param_ops default_format_ops = {
	.set = default_format_set,
	.get = default_format_get,
};
module_param_cb(default_format, &default_format_ops, NULL, 0644);
MODULE_PARM_DESC(default_format, "Format of a new or reset device (default lcp)");
