// SPDX-License-Identifier: GPL-2.0
/*
 * Hibernation swaps pages out to make room for its image, and does not wait for
 * them. A write that reached a disk which was already asleep would stay in its
 * queue, and taking a CPU offline waits for that queue for ever.
 *
 * That swapping goes on after the notifiers and after ->prepare(), so the module has
 * a device for this alone. Devices sleep in the reverse order of their arrival, which
 * puts it before every disk that was there when the module was loaded.
 */
#include <linux/delay.h>
#include <linux/platform_device.h>

#include "sleep.h"

#define NAME		"lcp-sleep"
#define MAX_WAIT	(10 * HZ)
#define POLL_MS		10

static LIST_HEAD(all_deferred);
static DEFINE_MUTEX(all_deferred_lock);
static struct platform_device *sleeper;

void lcp_sleep_add(struct lcp_deferred *deferred)
{
	mutex_lock(&all_deferred_lock);
	list_add(&deferred->sleep_link, &all_deferred);
	mutex_unlock(&all_deferred_lock);
}

void lcp_sleep_remove(struct lcp_deferred *deferred)
{
	mutex_lock(&all_deferred_lock);
	list_del(&deferred->sleep_link);
	mutex_unlock(&all_deferred_lock);
}

/* A disk that has stopped must not keep the machine awake, so this cannot fail. */
static int finish_writes(struct device *unused)
{
	unsigned long deadline = jiffies + MAX_WAIT;
	struct lcp_deferred *deferred;

	mutex_lock(&all_deferred_lock);
	list_for_each_entry(deferred, &all_deferred, sleep_link) {
		while (lcp_deferred_is_writing(deferred) && time_before(jiffies, deadline))
			msleep(POLL_MS);
	}
	mutex_unlock(&all_deferred_lock);
	return 0;
}

static const struct dev_pm_ops sleep_ops = { .suspend = finish_writes, .freeze = finish_writes };

static struct platform_driver sleep_driver = {
	.driver = { .name = NAME, .pm = &sleep_ops, .suppress_bind_attrs = true },
};

int __init lcp_sleep_init(void)
{
	int err = platform_driver_register(&sleep_driver);

	if (err)
		return err;
	sleeper = platform_device_register_simple(NAME, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(sleeper))
		platform_driver_unregister(&sleep_driver);
	return PTR_ERR_OR_ZERO(sleeper);
}

void lcp_sleep_exit(void)
{
	platform_device_unregister(sleeper);
	platform_driver_unregister(&sleep_driver);
}
