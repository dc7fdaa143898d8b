#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# From the device, through lcpctl capture, into the model.
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

# One thread, with sub-page writes of lines that compress and lines that do not
workload=(build/tests/vm/churn_tool 0 3000)
# Whole pages, as swap would send. It takes a device's node.
traffic=(build/tests/vm/traffic_tool 1000 2000)

replay_memory() {
	lcpsim replay --json --set l1.size=0 --set llc.size=0 \
		--set "memory.share=${share-on}" "$1" >"$tmp/report"
}

# capture_both [CAPTURE_OPTION]: leaves $tmp/device and $tmp/model.
capture_both() {
	local name names=(pages compressed_bytes md_hits md_misses slot_to_slot
		exception_to_exception exception_to_slot slot_to_exception
		overflow_type1 overflow_type2)

	lcpctl capture "$@" -o "$tmp/trace" -- "${workload[@]}"
	expect "$(statistic capture_lost)" -eq 0
	expect "$(stat -c %a "$tmp/trace")" = 600
	replay_memory "$tmp/trace"

	{
		for name in "${names[@]}"; do
			echo "$name $(statistic "$name")"
		done
		awk '{ n += $1 * $2 } END { print "exceptions", n + 0 }' \
			$debugfs/exceptions_per_page
		cat $debugfs/size_classes
	} >"$tmp/device"
	jq -r '.memory | ($ARGS.positional[] as $name | "\($name) \(.[$name])"),
		(.size_classes | to_entries[] | "\(.key) \(.value)")' \
		--args "${names[@]}" exceptions <"$tmp/report" >"$tmp/model"
}

model_equals_device() {
	capture_both "$@"
	diff "$tmp/device" "$tmp/model"
}

test_the_model_counts_what_the_device_counts() {
	local format share

	for format in "${formats[@]}"; do
		[[ $format != lcpx-zstd ]] || continue
		# When the device learns a dictionary depends on time.
		share=on
		[[ $format != lcpz-dense ]] || { share=off && echo off >$sysfs/share; }
		echo 20 >$sysfs/md_cache_entries
		start 256K "$format"
		model_equals_device
		expect "$(statistic md_hits)" -gt 500
		expect "$(statistic md_misses)" -gt 500
		# The formats that have streams encode a page again for each sector.
		case $format in
		lcpx-* | lcpz*) expect "$(statistic line_rewrites)" -gt 500 ;;
		*) expect "$(statistic overflow_type1)" -gt 0 ;;
		esac
		reset_device
	done
}

# The kernel's zstd is another version than libzstd, and its streams differ.
test_with_zstd_sizes_are_within_one_percent() {
	local name device model

	start 256K lcpx-zstd
	capture_both
	for name in pages md_hits md_misses; do
		expect "$(value "$tmp/model" $name)" -eq "$(value "$tmp/device" $name)" $name
	done
	device=$(value "$tmp/device" compressed_bytes) model=$(value "$tmp/model" compressed_bytes)
	expect $(((model - device) * 100 / device)) -eq 0 "compressed bytes $model, $device"
}

test_so_it_does_with_pow2_classes_and_plain_io() {
	echo pow2 >$sysfs/size_classes
	start 256K
	model_equals_device --no-io-uring
	expect "$(statistic overflow_type2)" -gt 0
	expect "$(statistic exception_to_slot)" -gt 0
}

# predict STORES [OPTION]...: from a capture of the traffic in the lcp format
predict() {
	grep -q '^KernelPageSize: *4 kB' /proc/self/smaps ||
		skip "the model's zsmalloc has pages of 4 KiB"
	printf '%s\n' 6.3 "$(uname -r)" | sort -CV || skip "the model's zsmalloc is Linux 6.3's"
	start 4M
	lcpctl capture -o "$tmp/trace" -- "${traffic[@]}" $node
	expect "$(statistic capture_lost)" -eq 0
	reset_device
	lcpsim compare --json --store "$@" "$tmp/trace" | jq -r '.stores[] | .name as $store |
		.device | to_entries[] | select(.value | numbers) | "\($store).\(.key) \(.value)"' \
		>"$tmp/predicted"
}

# expect_predicted STORE.KEY MEASURED PERCENT
expect_predicted() {
	local predicted

	predicted=$(value "$tmp/predicted" "$1")
	expect "$2" -gt 0 "$1"
	((100 * predicted >= (100 - $3) * $2 && 100 * predicted <= (100 + $3) * $2)) ||
		fail "$1: predicted $predicted, measured $2"
}

# expect_pool_peak STORE DISK PERCENT
expect_pool_peak() {
	local peak

	"${traffic[@]}" "/dev/$2"
	read -r _ _ _ _ peak _ <"/sys/block/$2/mm_stat"
	echo 1 >"/sys/block/$2/reset"
	expect_predicted "$1.peak_pool_bytes" "$peak" "$3"
}

# Which pages share depends on the device's secret.
test_a_capture_predicts_the_ram_of_other_formats() {
	local row

	predict lcp,lcpx,lcpz,lcpz-dense
	for row in lcp:0 lcpx:0 lcpz:2 lcpz-dense:3; do
		start 4M "${row%:*}"
		expect_pool_peak "${row%:*}" lcp0 "${row#*:}"
	done
}

# The kernel has other versions of both compressors.
test_a_capture_predicts_the_ram_of_zram() {
	local algorithm

	modprobe zram || skip "this kernel has no zram"
	predict zram-lz4,zram-zstd
	for algorithm in lz4 zstd; do
		echo $algorithm >/sys/block/zram0/comp_algorithm
		echo 4M >/sys/block/zram0/disksize
		expect_pool_peak zram-$algorithm zram0 2
	done
}

# The driver evicts while requests go on, so its figures vary from run to run.
test_a_capture_predicts_disk_io_under_a_limit() {
	local format

	predict lcp,lcpz-dense --mem-limit 1536K
	for format in lcp lcpz-dense; do
		echo /dev/vda >$sysfs/backing_dev
		echo 1536K >$sysfs/mem_limit
		start 4M $format
		"${traffic[@]}" $node
		expect_predicted $format.disk_reads "$(statistic disk_reads)" 20
		expect_predicted $format.disk_writes "$(statistic disk_writes)" 20
		expect_predicted $format.disk_written_bytes "$(statistic disk_bytes_written)" 20
		reset_device
	done
}

test_interrupting_a_capture_of_a_full_device_leaves_all_of_it() {
	local pid

	start 256K
	"${workload[@]}"
	# A shell's background jobs would otherwise ignore SIGINT.
	env --default-signal=INT lcpctl capture -o "$tmp/trace" 2>"$tmp/log" &
	pid=$!
	until grep -qs ^capturing "$tmp/log"; do
		kill -0 $pid
		sleep 0.1
	done
	kill -INT $pid
	wait $pid
	replay_memory "$tmp/trace" 2>"$tmp/log"
	expect "$(<"$tmp/log")" = "" warnings
	expect "$(jq .memory.pages "$tmp/report")" -eq "$(statistic pages)"
}

test_capture_falls_back_where_io_uring_is_forbidden() {
	local switch=/proc/sys/kernel/io_uring_disabled

	[[ -e $switch ]] || skip "this kernel has no switch for io_uring"
	start 256K
	expect "$(lcpctl capture --json -o "$tmp/trace" -- true | jq -r .io)" = io_uring
	echo 2 >$switch
	lcpctl capture --json -o "$tmp/trace" -- "${workload[@]}" >"$tmp/report" || :
	echo 0 >$switch
	expect "$(jq -r .io "$tmp/report")" = plain
	expect "$(jq .records "$tmp/report")" -gt 2500
}

test_status_and_stats_show_the_device() {
	start 256K lcp-fpc
	"${workload[@]}"
	expect "$(lcpctl status --json | jq -r '.devices[0] | "\(.name) \(.algorithm) \(.disksize)"')" \
		= "lcp0 lcp-fpc 262144"
	expect "$(lcpctl stats --json | jq .line_stores)" -eq "$(statistic line_stores)"
}

run_tests
