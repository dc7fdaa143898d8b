#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Linux 7 goes on swapping after it has frozen the device's background work.
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

export DM_DISABLE_UDEV=1

teardown() {
	[[ ! -e /sys/power/pm_test ]] || echo none >/sys/power/pm_test
	[[ ! -e /dev/mapper/late ]] || dmsetup remove late
	reset_device
}

# dm-delay hands the writes over during the five seconds that the kernel, testing
# its freezer, waits with everything frozen. Were each to wait for eviction, only
# one a second would reach the disk.
test_writes_at_the_limit_do_not_wait_for_frozen_eviction() {
	(($(uname -r | cut -d. -f1) >= 7)) || skip "this kernel stops swapping when it freezes tasks"
	[[ -e /sys/power/pm_test ]] || skip "this kernel cannot test its freezer"
	echo /dev/vda >$sysfs/backing_dev
	echo 64K >$sysfs/mem_limit
	start 1M lcpx-lz4
	modprobe dm-delay
	dmsetup create late --table "0 2048 delay $node 0 0 $node 0 2000"
	seq 1000000 1131071 >"$tmp/data"
	echo freezer >/sys/power/pm_test
	echo 0 >/sys/power/sync_on_suspend

	# Closing the node would wait for the writes, so it stays open.
	exec 4<>/dev/mapper/late
	cat "$tmp/data" >&4
	build/tests/vm/suspend_tool <&4
	exec 4>&-
	expect "$(statistic write_throughs)" -gt 32
	cmp "$tmp/data" $node
}

run_tests
