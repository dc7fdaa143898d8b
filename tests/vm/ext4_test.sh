#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The device under a file system.
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

# files_survive BLOCK_SIZE
files_survive() {
	local full

	modprobe ext4
	start 64M
	mkfs.ext4 -q -b "$1" $node
	mount $node "$tmp"
	cp -r module /usr/bin/bash /usr/bin/fio "$tmp"
	expect_error 1 busy tee $sysfs/reset <<<1
	umount "$tmp"

	e2fsck -fn $node
	mount $node "$tmp"
	diff -r module "$tmp/module"
	cmp /usr/bin/bash "$tmp/bash"
	cmp /usr/bin/fio "$tmp/fio"

	full=$(statistic pool_bytes)
	rm -r "${tmp:?}"/*
	sync -f "$tmp"
	fstrim "$tmp"
	expect "$(statistic pool_bytes)" -lt $((full / 2)) "pool after fstrim"
	umount "$tmp"
}

test_blocks_of_4_kib() {
	files_survive 4096
}

test_blocks_of_1_kib() {
	files_survive 1024
}

# size_of_logs FORMAT BLOCK_SIZE
size_of_logs() {
	start 50M "$1"
	mkfs.ext4 -q -O ^has_journal -b "$2" $node
	mount $node "$tmp/disk"
	cp -r "$tmp/logs" "$tmp/disk"
	umount $node
	statistic compressed_bytes
	reset_device
}

test_blocks_of_1_kib_compress_as_well() {
	local number format

	modprobe ext4
	mkdir "$tmp"/{logs,disk}
	for ((number = 0; number < 200; number++)); do
		seq -f "job $number: step %g is done" $((30 + number * 7 % 300)) >"$tmp/logs/$number"
	done
	for format in lcpz-dense lcpz lcpx-zstd; do
		expect "$(size_of_logs $format 1024)" -le $(($(size_of_logs $format 4096) * 5 / 4)) $format
	done
}

run_tests
