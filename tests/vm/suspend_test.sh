#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Going to sleep with the backing device at work
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

export DM_DISABLE_UDEV=1

test_delay=/sys/module/suspend/parameters/pm_test_delay

use_test_freezer() {
	[[ -e /sys/power/pm_test ]] || skip "this kernel cannot test its freezer"
	echo freezer >/sys/power/pm_test
	echo "$1" >$test_delay
	echo 0 >/sys/power/sync_on_suspend
}

teardown() {
	[[ ! -e /sys/power/pm_test ]] || echo none >/sys/power/pm_test
	[[ ! -e /dev/mapper/late ]] || dmsetup remove late
	[[ ! -e /dev/mapper/stuck ]] || dmsetup resume stuck
	reset_device
	[[ ! -e /dev/mapper/stuck ]] || dmsetup remove stuck
}

# await NAME LEAST
await() {
	until (($(statistic "$1") >= $2)); do sleep 0.05; done
}

# The disk finishes nothing, so whatever waited for it would abort the suspend.
test_suspend_does_not_wait_for_eviction_writeback_or_recompression() {
	local writeback recompress

	use_test_freezer 0
	modprobe dm-mod
	dmsetup create stuck --table '0 65536 linear /dev/vdb 0'
	echo /dev/mapper/stuck >$sysfs/backing_dev
	start 8M lcp-bdi
	seq 1000000 1524287 >"$tmp/data"
	dd if="$tmp/data" of=$node bs=1M oflag=direct
	dmsetup suspend --nolockfs stuck

	echo huge >$sysfs/writeback &
	writeback=$!
	await disk_bytes 1048576
	echo 1M >$sysfs/mem_limit
	echo >$sysfs/recompress &
	recompress=$!
	echo freeze >/sys/power/state
	expect "$(statistic disk_writes)" = 0

	# Each goes on where it was, and tells its caller nothing of the pause.
	dmsetup resume stuck
	wait $writeback
	wait $recompress
	expect "$(statistic huge_pages)" = 0
	cmp -n 4M "$tmp/data" $node
}

# dm-delay hands the writes over during the five seconds that the kernel, testing
# its freezer, waits with everything frozen. Were they to wait for eviction,
# they would reach the pool after the thaw, and not the disk.
test_writes_at_the_limit_do_not_wait_for_paused_eviction() {
	local before

	(($(uname -r | cut -d. -f1) >= 7)) || skip "this kernel stops swapping when it freezes tasks"
	use_test_freezer 5
	echo /dev/vda >$sysfs/backing_dev
	echo 2M >$sysfs/mem_limit
	start 8M lcpx-lz4
	seq 2000000 2524287 | dd of=$node bs=1M seek=4 iflag=fullblock oflag=direct
	before=$(statistic write_throughs)
	modprobe dm-delay
	dmsetup create late --table "0 4096 delay $node 0 0 $node 0 2000"
	seq 1000000 1262143 >"$tmp/data"

	# Closing the node would wait for the writes, so it stays open.
	exec 4<>/dev/mapper/late
	cat "$tmp/data" >&4
	build/tests/vm/suspend_tool <&4
	exec 4>&-
	expect "$(statistic write_throughs)" -gt $((before + 32))
	cmp -n 2M "$tmp/data" $node
}

run_tests
