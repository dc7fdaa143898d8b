#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# From a recording, through lcpctl play, the device and a capture, into the model
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

# Made on the host, by tests/vm/build.mk
recording=build/tests/vm/sort.lcpt
caches=(--preset full --set l1.size=4K --set llc.size=32K --set llc.ways=4
	--set llc.sip_period=1000)
buffer=/sys/module/lcp/parameters/capture_buffer_kb
forbid_io_uring=/proc/sys/kernel/io_uring_disabled

teardown() {
	echo 8192 >$buffer
	[[ ! -e $forbid_io_uring ]] || echo 0 >$forbid_io_uring
	! grep -q "^$node " /proc/mounts || umount $node
	lcpctl reset --swapoff lcp0
}

need_recording() {
	[[ -x build/libexec/lcp/lcp-recorder ]] || skip "the recorder is for x86-64"
}

make_trace() {
	build/tests/vm/program_tool "$@" >"$tmp/trace"
}

# capture_play LEVEL TRACE [COMMAND THAT RUNS IT]...: leaves $tmp/play and $tmp/capture.
capture_play() {
	"${@:3}" lcpctl capture -o "$tmp/capture" -- \
		lcpctl play --json "${caches[@]}" --below "$1" lcp0 "$2" >"$tmp/play"
	cat "$tmp/play"
	jq -e '.counters as $device | $device.capture_lost == 0 and
		[.loads, .write_backs, .contents, .frees, .requests] ==
		($device | [.line_loads, .line_stores, .page_stores, .frees, .capture_records])' \
		"$tmp/play"
}

# replay FILTER TRACE SETTING...
replay() {
	lcpsim replay --json --no-baseline "${@:2}" | jq -c "$1"
}

# jq is slow to start under emulation, so one reads both reports.
llc_is_the_same() {
	local model=(lcpsim replay --json --no-baseline "${caches[@]}")

	{
		"${model[@]}" -s system.capture=l1-misses "$tmp/capture"
		"${model[@]}" -s system.placement=first-touch "$1"
	} | jq -se 'map([.llc | .accesses, .misses, .evictions, .dirty_evictions] +
		[.onchip.toggles]) | debug | .[0] == .[1] and .[0][1] > 0'
}

test_a_capture_below_l1_gives_the_recordings_llc_misses() {
	need_recording
	start 16M
	capture_play l1 $recording
	llc_is_the_same $recording
	jq -e '.io == "io_uring" and .loads > 10000 and .frees > 0 and (.counters |
		.md_hits > 10 * .md_misses and .slot_to_exception > 0 and .exceptions > 0)' "$tmp/play"
}

test_below_the_llc_the_device_counts_what_the_model_does() {
	local counts='[.md_hits, .md_misses, .slot_to_slot, .slot_to_exception,
		.exception_to_slot, .overflow_type1, .overflow_type2, .exceptions]'

	need_recording
	echo 16 >$sysfs/md_cache_entries
	start 16M
	caches+=(--set memory.fetch=single)
	capture_play llc $recording
	expect "$(jq -c '[.loads, .write_backs]' "$tmp/play")" = "$(replay \
		'.llc | [.misses, .dirty_evictions]' $recording "${caches[@]}" -s system.placement=first-touch)"
	expect "$(jq -c ".counters | $counts" "$tmp/play")" = \
		"$(replay ".memory | $counts" "$tmp/capture" -s l1.size=0 -s llc.size=0)"
	jq -e '.write_backs > 300 and .counters.md_misses > 100' "$tmp/play"
}

# Under SCHED_FIFO, the capture runs only while the play waits.
test_nothing_is_lost_with_the_least_buffer_on_one_processor() {
	make_trace 1 5000
	start 1M
	echo 64 >$buffer
	capture_play l1 "$tmp/trace" taskset -c 0 chrt --fifo 1
	llc_is_the_same "$tmp/trace"
}

test_requests_that_wait_for_a_disk_stay_in_order() {
	make_trace 2 1500
	lcpctl create --size 1M --algorithm lcpx --mem-limit 64K --backing-dev /dev/vda lcp0
	capture_play l1 "$tmp/trace"
	llc_is_the_same "$tmp/trace"
	expect "$(statistic disk_reads)" -gt 20
}

test_it_falls_back_where_io_uring_is_forbidden() {
	[[ -e $forbid_io_uring ]] || skip "this kernel has no switch for io_uring"
	make_trace 3 1500
	start 1M lcpz
	echo 2 >$forbid_io_uring
	capture_play l1 "$tmp/trace"
	expect "$(jq -r .io "$tmp/play")" = plain
	llc_is_the_same "$tmp/trace"
}

test_a_device_in_use_keeps_its_data() {
	local play=(lcpctl play lcp0 "$tmp/trace") before

	make_trace 4 100
	expect_error 1 'lcp0 has no size' "${play[@]}"
	start 2M
	mkswap -q $node
	swapon $node
	expect_error 1 'busy as swap' "${play[@]}"
	swapoff $node
	mkfs.ext4 -qF -O ^has_journal $node
	mkdir "$tmp/mount"
	mount $node "$tmp/mount"
	expect_error 1 "mounted on $tmp/mount" "${play[@]}"
	umount $node
	before=$(cksum <$node)
	expect_error 1 'of data, which a play would overwrite' "${play[@]}"
	expect "$(cksum <$node)" = "$before"

	blkdiscard --force $node
	exec 4>$node
	echo 'only in the page cache' >&4
	expect_error 1 'of data' "${play[@]}"
	exec 4>&-
	blkdiscard --force $node
	"${play[@]}"
}

test_a_device_at_its_limit_says_so() {
	make_trace 5 3000
	start 1M
	echo 16K >$sysfs/mem_limit
	expect_error 1 'it has reached its mem_limit' lcpctl play --below l1 lcp0 "$tmp/trace"
}

run_tests
