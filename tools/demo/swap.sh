# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# In the VM: treats lcp and zram alike. A contender is an lcp format, such as
# "lcp-bdi", or "zram-" and one of zram's algorithms.

# Those worth comparing, of the ones that this kernel has
contenders() {
	local algorithm found=(lcp lcpx lcpx-lz4 lcpx-zstd lcpz lcpz-dense)

	modprobe zram
	for algorithm in lz4 lzo-rle zstd; do
		! grep -qw $algorithm /sys/block/zram0/comp_algorithm ||
			found+=("zram-$algorithm")
	done
	echo "${found[*]}"
}

# set_up CONTENDER SIZE: sets $disk to a fresh device's name.
set_up() {
	local algorithm=$1

	disk=lcp0
	if [[ $1 == zram-* ]]; then
		modprobe zram
		disk=zram0 algorithm=${1#zram-}
	fi
	echo 1 >"/sys/block/$disk/reset"
	echo "$algorithm" >"/sys/block/$disk/comp_algorithm"
	echo "$2" >"/sys/block/$disk/disksize"
}

swap_to_disk() {
	mkswap -q "/dev/$disk"
	swapon "/dev/$disk"
	# Reading ahead only costs time when there is no seek to save.
	echo 0 >/proc/sys/vm/page-cluster
	# The next program's pointers must compress as they would outside the VM.
	echo 2 >/proc/sys/kernel/randomize_va_space
}

# Prints bytes held, those of them not in same-filled pages, and RAM used. Both
# drivers spend 16 bytes of table a page. Debian's zram spends 8 more on access
# times, which are not held against it.
usage() {
	local held used same size

	read -r held _ used _ _ same _ <"/sys/block/$disk/mm_stat"
	size=$(<"/sys/block/$disk/disksize")
	echo "$held $((held - same * 4096)) $((used + size * 16 / 4096))"
}
