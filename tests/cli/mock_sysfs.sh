# shellcheck shell=bash disable=SC2154 # tap.sh sets $tmp
# SPDX-License-Identifier: GPL-2.0 OR MIT

# mock_device NAME: makes a device under $LCP_SYSFS, with its files in $block
# and $debug.
mock_device() {
	export LCP_SYSFS=$tmp/sys
	block=$LCP_SYSFS/block/$1 debug=$LCP_SYSFS/kernel/debug/lcp/$1
	mkdir -p "$block" "$debug" "$LCP_SYSFS"/{module/lcp,class/lcp-control}
	touch "$LCP_SYSFS/class/lcp-control/hot_remove"
	echo 1 >"$block/initstate"
	echo 4000:0 >"$block/dev"
	echo 8589934592 >"$block/disksize"
	echo 'lcp [lcp-bdi] lcp-fpc' >"$block/comp_algorithm"
	echo '[fine] pow2' >"$block/size_classes"
	echo ' 4194304  2097152  3145728        0  3145728  5  0  7  9' \
		>"$block/mm_stat"
	echo '       0        2        0       11' >"$block/io_stat"
	printf '%s\n' 'pages 1024' 'ram_bytes 3145728' 'capacity_x1000 1333' \
		'from_a_newer_module 42' >"$debug/stats"
	printf '%s\n' '512 3' '1024 1' '2048 0' >"$debug/size_classes"
	touch "$debug"/{slot_sizes,{page,line}_encodings,exceptions_per_page}
}
