#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# A later boot, with the service enabled, a limit and a backing disk
# shellcheck source=tests/packages/guest.sh
. "$(dirname "$0")/guest.sh"

test_swap_is_up_at_boot() {
	expect "$(swaps)" = '/dev/lcp0 200'
	lcpctl status | grep -E '^lcp0 +lcpz-dense .* 8\.0 MiB .*\[SWAP\]$'
	expect "$(</sys/block/lcp0/backing_dev)" = /dev/vdb
}

test_a_device_from_sysfs_has_the_same_format() {
	local id

	id=$(</sys/class/lcp-control/hot_add)
	grep -F '[lcpz-dense]' "/sys/block/lcp$id/comp_algorithm"
	expect "$(<"/sys/block/lcp$id/recompress_after")" = "$(</sys/block/lcp0/recompress_after)"
}

test_the_boot_looked_to_resume_from_the_partition() {
	[[ $(<fresh-initramfs) == "$(uname -r)" ]] ||
		skip "this kernel's initramfs was made before lcp was swap"
	expect "$(</sys/power/resume)" = "$(</sys/block/vdc/dev)"
}

test_a_workload_swaps_and_its_capture_replays() {
	# shellcheck disable=SC2016 # Perl's variables
	local work='sub row { "row $_[0] of the table; " x 40 }
		my @rows; $rows[$_] = row($_) for 0 .. 59999;
		$rows[$_] eq row($_) or die "row $_ is wrong" for 0 .. 59999'

	lcpctl capture -o "$tmp/trace" -- \
		systemd-run --quiet --scope -p MemoryMax=32M perl -e "$work"
	lcpctl stats --prometheus lcp0 >"$tmp/stats"
	note "$(grep -E '^lcp_page_(stores|loads)' "$tmp/stats" | xargs)"
	expect "$(awk '/^lcp_page_loads_total/ { print $2 }' "$tmp/stats")" -gt 5000
	grep -x 'lcp_failed_writes_total{device="lcp0"} 0' "$tmp/stats"
	lcpsim replay --json "$tmp/trace" >"$tmp/report"
	expect "$(perl -MJSON::PP -0ne 'print decode_json($_)->{llc}{accesses}' \
		"$tmp/report")" -gt $((5000 * 64))
}

test_purging_leaves_nothing_behind() {
	dpkg --purge lcp-dkms lcp-tools liblcp-dev liblcp0
	expect "$(swaps)$(</sys/block/lcp0/initstate)" = 0
	rmmod lcp
	expect_error 1 'not found' modprobe lcp
	expect_nothing_left
}

run_tests
