// SPDX-License-Identifier: GPL-2.0
/*
 * Loads and unloads the module.
 */
#include <linux/module.h>

#include "control/debugfs.h"
#include "control/devices.h"
#include "format/page.h"
#include "frontend/line_device.h"
#include "frontend/zswap.h"
#include "store/sharing.h"
#include "store/vectors.h"

static unsigned int num_devices = 1;
module_param(num_devices, uint, 0444);
MODULE_PARM_DESC(num_devices, "Devices to create at load (default 1)");

static int __init lcp_init(void)
{
	int err;

	lcp_formats_init();
	err = lcp_vectors_init() ?: lcp_sharing_init();
	if (err)
		return err;
	err = lcp_lines_init();
	if (err)
		goto exit_sharing;
	lcp_debugfs_init();
	err = lcp_devices_init(num_devices);
	if (err)
		goto exit_debugfs;
	err = lcp_zswap_init(lcp_debugfs_root);
	if (err)
		goto exit_devices;
	return 0;

exit_devices:
	lcp_devices_exit();
exit_debugfs:
	lcp_debugfs_exit();
	lcp_lines_exit();
exit_sharing:
	lcp_sharing_exit();
	return err;
}

static void __exit lcp_exit(void)
{
	lcp_zswap_exit();
	lcp_devices_exit();
	lcp_debugfs_exit();
	lcp_lines_exit();
	lcp_sharing_exit();
}

module_init(lcp_init);
module_exit(lcp_exit);

MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("Compressed memory as Linearly Compressed Pages");
