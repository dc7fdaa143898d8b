// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <fcntl.h>
#include <libkmod.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "common/cli.h"
#include "driver.h"

/* The module makes it after its devices. Only root can open it, to lock it. */
#define LOCK_FILE	"class/lcp-control/hot_remove"
#define LOAD_POLLS	500
#define LOAD_PAUSE_US	20000

#define NO_MODULE	"there is no lcp module that fits kernel %s; install that kernel's headers and run 'dkms autoinstall'"

/* @folder is a kernel's, or NULL for the running one's. */
static int find_module(const char *folder, const char *name, bool insert)
{
	struct kmod_ctx *context = kmod_new(folder, NULL);
	struct kmod_list *found = NULL;
	struct kmod_module *module;
	int err = -ENOENT;

	if (!context)
		return -ENOMEM;
	kmod_set_log_priority(context, 0);
	if (!kmod_module_new_from_lookup(context, name, &found) && found) {
		module = kmod_module_get_module(found);
		err = insert ? kmod_module_probe_insert_module(module, 0, NULL, NULL,
							       NULL, NULL) : 0;
		kmod_module_unref(module);
	}
	kmod_module_unref_list(found);
	kmod_unref(context);
	return err;
}

int driver_insert_module(const char *name)
{
	return find_module(NULL, name, true);
}

bool driver_is_built_for(const char *folder)
{
	return find_module(folder, "lcp", false) != -ENOENT;
}

void driver_warn_if_missing(void)
{
	struct utsname system;

	if (!sysfs_is_stand_in() && !sysfs_exists("module/lcp") &&
	    !driver_is_built_for(NULL) && !uname(&system))
		cli_warn(NO_MODULE, system.release);
}

static bool is_locked_down(void)
{
	char modes[ATTRIBUTE_SIZE];

	return !sysfs_read(modes, "kernel/security/lockdown") &&
	       !strstr(modes, "[none]");
}

/* Waits if someone else is part of the way through loading it. */
static bool is_loaded(void)
{
	int polls = LOAD_POLLS;

	while (!sysfs_exists(LOCK_FILE)) {
		if (!sysfs_exists("module/lcp") || !polls--)
			return false;
		usleep(LOAD_PAUSE_US);
	}
	return true;
}

int driver_load(void)
{
	struct utsname system;
	int err;

	/* A stand-in for /sys says nothing about the real kernel. */
	if (is_loaded() || sysfs_is_stand_in())
		return device_check_module();
	if (geteuid())
		return cli_fail("the lcp module is not loaded; run this as root");
	err = driver_insert_module("lcp");
	if (is_loaded() || !err)
		return EXIT_SUCCESS;
	if (err == -EKEYREJECTED || err == -ENOKEY ||
	    (err == -EPERM && is_locked_down()))
		return cli_fail("the kernel rejected the lcp module's signature, as it does under Secure Boot; enrol DKMS's key with 'mokutil --import /var/lib/dkms/mok.pub' and reboot");
	uname(&system);
	if (err == -ENOENT)
		return cli_fail(NO_MODULE, system.release);
	return cli_fail("cannot load the lcp module: %s; 'dmesg' may say why",
			strerror(abs(err)));
}

int driver_lock(void)
{
	int fd = sysfs_open(O_WRONLY, LOCK_FILE);

	if (fd < 0)
		return device_check_module() ?:
		       cli_fail("cannot manage lcp devices: %s%s", strerror(-fd),
				sysfs_cure(-fd));
	if (flock(fd, LOCK_EX))
		return cli_fail("cannot lock the lcp devices: %m");
	return EXIT_SUCCESS;
}

static int add_device(struct device *device)
{
	char number[ATTRIBUTE_SIZE], name[sizeof(device->name)];
	int err = sysfs_read(number, "class/lcp-control/hot_add");

	if (err)
		return cli_fail("cannot add a device: %s", strerror(-err));
	snprintf(name, sizeof(name), "lcp%.10s", number);
	return device_find(device, name);
}

int driver_free_device(struct device *device, bool *added)
{
	int found = device_first(device, false);

	if (found)
		return found < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
	if (add_device(device))
		return EXIT_FAILURE;
	if (added)
		*added = true;
	return EXIT_SUCCESS;
}

void driver_remove_device(const struct device *device)
{
	sysfs_write(device->name + strlen("lcp"), LOCK_FILE);
}
