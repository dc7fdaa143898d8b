// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/module/lcp/parameters/simd
 */
#include <linux/moduleparam.h>
#include <linux/sysfs.h>

#include "parse.h"
#include "store/vectors.h"

static int simd_set(const char *value, const struct kernel_param *param)
{
	int simd = lcp_parse_choice(value, lcp_simd_name);

	if (lcp_parse_is(value, "auto"))
		return lcp_vectors_choose_best();
	return simd < 0 ? simd : lcp_vectors_choose(simd);
}

static int simd_get(char *buf, const struct kernel_param *param)
{
	return sysfs_emit(buf, "%s\n", lcp_simd_name(lcp_vectors_path()) ?: "auto");
}

static const struct kernel_param_ops simd_ops = {
	.set = simd_set,
	.get = simd_get,
};
module_param_cb(simd, &simd_ops, NULL, 0644);
MODULE_PARM_DESC(simd, "Codec instruction set: auto (default), scalar, avx2 or avx512");
