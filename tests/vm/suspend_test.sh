#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Going to sleep with the device at work. Each case proves that the work and the
# suspend overlapped. Where the host's speed decides that, it tries until they do.
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

export DM_DISABLE_UDEV=1

test_delay=/sys/module/suspend/parameters/pm_test_delay

# use_test_freezer SECONDS: a suspend then only freezes everything for that long.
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

# await NAME OPERATOR VALUE
await() {
	until test "$(statistic "$1")" "$2" "$3"; do sleep 0.01; done
}

# start_on_stuck_disk FORMAT: with twins of more pages than can be on their way at once
start_on_stuck_disk() {
	modprobe dm-mod
	dmsetup create stuck --table '0 65536 linear /dev/vdb 0'
	echo /dev/mapper/stuck >$sysfs/backing_dev
	start 4M "$1"
	head -c 1536K /dev/urandom >"$tmp/half"
	cat "$tmp/half" "$tmp/half" >"$tmp/data"
	dd if="$tmp/data" of=$node bs=1M oflag=direct
	expect "$(statistic identical_pages)" -gt 200
	dmsetup suspend --nolockfs stuck
}

# The disk has been given writes and finishes none, so whatever waited for it
# without a bound would abort the suspend.
suspend_then_free_disk() {
	await disk_bytes -gt 0
	echo freeze >/sys/power/state
	expect "$(statistic disk_writes)" = 0
	dmsetup resume stuck
}

test_eviction_pauses_and_goes_on() {
	use_test_freezer 0
	start_on_stuck_disk lcpz
	echo 64K >$sysfs/mem_limit
	suspend_then_free_disk
	await pool_bytes -le 65536
	cmp -n 3M "$tmp/data" $node
}

test_writeback_pauses_and_tells_its_caller_nothing() {
	use_test_freezer 0
	start_on_stuck_disk lcpz-dense
	echo huge >$sysfs/writeback &
	suspend_then_free_disk
	wait $!
	expect "$(statistic disk_pages)" = 768
	expect "$(statistic huge_pages)" = 0
	cmp -n 3M "$tmp/data" $node
}

# After a pause, max_pages counts from zero. So more pages than that are
# recompressed only if the suspend came in the middle, and the work went on.
test_recompression_pauses_and_tells_its_caller_nothing() {
	local pages

	use_test_freezer 0
	# The freezer patches code that recompression runs, which another emulated CPU can miss.
	taskset -pc 0 $BASHPID
	for pages in 512 2048 8192 32768; do
		start $((pages * 4))K lcpz
		seq 1000000 $((999999 + pages * 256)) >"$tmp/half"
		cat "$tmp/half" "$tmp/half" >$node
		expect "$(statistic identical_pages)" -gt $((pages / 4))

		# Twins are recompressed together, so this is half of the work. A restart counts afresh.
		echo max_pages=$((pages / 4)) >$sysfs/recompress &
		until (($(statistic recompressions))); do :; done
		echo freeze >/sys/power/state
		wait $!
		cat "$tmp/half" "$tmp/half" | cmp - $node
		(($(statistic recompressions) <= pages / 4)) || return 0
		note "$pages pages were too few"
		reset_device
	done
	fail "no suspend paused the recompression"
}

# sparse_noise SIZE: pages that compress to about a half
sparse_noise() {
	head -c "$1" /dev/urandom | tr '\100-\377' '\0'
}

# write_while_frozen SECONDS: dm-delay hands 512 pages over while everything is
# frozen. Sets $stored to how many the device took in that time.
write_while_frozen() {
	use_test_freezer "$1"
	echo /dev/vda >$sysfs/backing_dev
	echo 1M >$sysfs/mem_limit
	start 8M lcpz
	sparse_noise 4M | dd of=$node bs=1M seek=4 iflag=fullblock oflag=direct
	dmsetup create late --table "0 4096 delay $node 0 0 $node 0 $(($1 * 400))"

	# Closing the node would wait for the writes, so it stays open.
	exec 4<>/dev/mapper/late
	cat "$tmp/data" >&4
	stored=$(build/tests/vm/suspend_tool $debugfs/capture <&4)
	exec 4>&-
	note "frozen for $1 s: $stored pages stored"
	((stored < 256)) || expect "$(statistic limit_overruns)" -gt 0
	expect "$(statistic failed_writes)" = 0
	await pool_bytes -le $((1 << 20))
	cmp -n 2M "$tmp/data" $node
	teardown
}

# Were they to wait for eviction, they would reach the pool after the thaw.
test_writes_at_the_limit_do_not_wait_for_paused_eviction() {
	local seconds stored

	(($(uname -r | cut -d. -f1) >= 7)) || skip "this kernel stops swapping when it freezes tasks"
	modprobe dm-delay
	sparse_noise 2M >"$tmp/data"
	for seconds in 3 6 12 24; do
		write_while_frozen $seconds
		((stored < 256)) || return 0
	done
	fail "too few pages were stored while tasks were frozen"
}

run_tests
