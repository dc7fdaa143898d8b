#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Changing the settings of swap, and stopping it, while memory is short. Nothing is killed.
# shellcheck source=tests/vm/programs.sh
. tests/vm/programs.sh

kills=$(oom_kills)

teardown() {
	! dmsetup info slow &>/dev/null || dmsetup resume slow --noudevsync
	! grep -q '^/dev/vda ' /proc/swaps || swapoff /dev/vda
	clean_up
	! dmsetup info slow &>/dev/null || dmsetup remove slow
	! grep -q '^/dev/vda ' /proc/mounts || umount /dev/vda
	wipefs -qa /dev/vda
	expect "$(oom_kills)" = "$kills" 'OOM kills'
}

# in_force KEY...: of the one device that is swap
in_force() {
	lcpctl status --json 2>/dev/null | jq -r --args '[.devices[] | select(.disksize > 0)] |
		if length == 1 then [.[0][$ARGS.positional[]]] | join(" ") else "\(length) devices" end' "$@"
}

# overfill SETTING...: starts swap, and a program of twice the RAM that there is.
overfill() {
	configure "$@"
	lcpctl start "$tmp/conf"
	leave_ram 72
	make_cgroup program
	hold program 144 10
}

# Starts swap that a stalled disk keeps from being emptied, until "unstall".
stall() {
	dmsetup create slow --table '0 131072 linear /dev/vdb 0' --noudevsync
	dmsetup mknodes
	configure 'size = 256M' 'backing-dev = /dev/mapper/slow'
	lcpctl start "$tmp/conf"
	make_cgroup program 8M
	hold program 64 10
	echo max >$groups/test/program/memory.max
	echo page_indexes=1-2000 >$sysfs/writeback
	dmsetup suspend slow
}

unstall() {
	dmsetup resume slow --noudevsync
}

# During a swapoff, SwapTotal has only what is left on that device.
is_draining() {
	[[ $(swaps) == 'lcp0 lcp1' ]] && (($(value /proc/meminfo SwapTotal: | tr -dc 0-9) < 400 * 1024))
}

test_what_can_change_in_place_does() {
	configure 'size = 64M' 'backing-dev = /dev/vdb'
	expect "$(lcpctl reload "$tmp/conf")" = $node
	configure 'size = 64M' 'backing-dev = /dev/vdb' 'mem-limit = 40M' 'recompress-after = 1h' \
		'cgroup-limit = on' 'algorithm = zstd(level=1)'
	expect "$(lcpctl reload "$tmp/conf")" = $node
	expect "$(in_force name mem_limit cgroup_limit) $(<$sysfs/recompress_after)" = \
		'lcp0 41943040 true 3600'
}

test_each_other_setting_takes_a_new_device() {
	local line lines=('size = 64M') before

	configure "${lines[@]}"
	before=$(lcpctl start "$tmp/conf")
	for line in 'size = 48M' 'algorithm = lcpx' 'algorithm = lcpx zstd' 'priority = 7' 'share = off' \
		'size-classes = pow2' 'backing-dev = /dev/vdb' 'backing-dev = none'; do
		lines+=("$line")
		configure "${lines[@]}"
		expect "$(lcpctl reload "$tmp/conf")" != "$before" "$line"
		before=/dev/$(swaps)
		expect "$(lcpctl reload "$tmp/conf")" = "$before" "again, with $line"
	done
	expect "$(in_force disksize algorithm share size_classes)" = '50331648 lcpx off pow2'
	grep -E ' 7$|	7$' /proc/swaps
	grep -F '[lcpz-dense]' "/sys/block/$(swaps)/recomp_algorithm"
}

test_more_than_fits_in_ram_moves_to_a_new_device_and_cannot_be_stopped() {
	overfill 'size = 256M' 'algorithm = lcpz'
	expect_error 1 'it keeps its pages' lcpctl stop
	expect_error 1 'it keeps its pages' lcpctl reset --swapoff lcp0
	for line in 'size = big' 'size = 4T' 'backing-dev = /dev/absent' 'size = 32M'; do
		configure 'recompress-after = 1h' "$line"
		expect_error 1 lcpctl: lcpctl reload "$tmp/conf"
		expect "$(swaps) $(in_force disksize) $(<$sysfs/recompress_after)" = \
			'lcp0 268435456 120' "$line"
	done
	configure 'size = 300M' 'cgroup-limit = on'
	lcpctl reload "$tmp/conf"
	expect "$(swaps) $(in_force algorithm cgroup_limit)" = 'lcp1 lcpz-dense true'
	expect "$(lcpctl stats --json | jq -r .device)" = lcp1
	release program
	lcpctl stop
}

test_a_backing_device_changes_hands() {
	overfill 'size = 256M' 'mem-limit = 4M' 'backing-dev = /dev/vdb'
	configure 'size = 300M' 'mem-limit = 4M' 'backing-dev = /dev/vdb'
	lcpctl reload "$tmp/conf"
	expect "$(in_force disksize backing_dev)" = '314572800 /dev/vdb'
	release program
}

test_a_backing_file_is_replaced_by_one_of_its_length() {
	mkdir "$tmp/disk"
	mkfs.ext4 -qF /dev/vda 200M
	mount /dev/vda "$tmp/disk"
	fallocate --length 64M "$tmp/disk/swap"
	overfill 'size = 256M' 'mem-limit = 4M' "backing-dev = $tmp/disk/swap"
	configure 'size = 300M' 'mem-limit = 4M' "backing-dev = $tmp/disk/swap"
	expect "$(lcpctl reload "$tmp/conf") $(lcpctl reload "$tmp/conf")" = '/dev/lcp1 /dev/lcp1'
	expect "$(stat -c '%s %a' "$tmp"/disk/swap*)" = '67108864 600'
	expect "$(losetup -nO BACK-FILE)" = "$tmp/disk/swap"
	release program
}

test_an_interrupted_reload_leaves_swap_and_the_next_finishes() {
	local signal

	for signal in TERM KILL; do
		stall
		configure 'size = 200M'
		lcpctl reload "$tmp/conf" &
		eventually is_draining
		kill -$signal $!
		unstall
		! wait $! || expect "$(swaps)" = lcp1
		lcpctl reload "$tmp/conf"
		expect "$(swaps) $(in_force disksize)" = 'lcp1 209715200'
		release program
		teardown
	done
}

test_stop_brings_back_what_fits_and_leaves_no_spare() {
	configure 'size = 256M'
	lcpctl start "$tmp/conf"
	make_cgroup program 8M
	hold program 32 10
	expect_error 1 'the cgroup /test/program would be' lcpctl stop
	echo max >$groups/test/program/memory.max
	lcpctl stop
	expect "$(swaps) $(echo /sys/block/lcp*)" = " $sysfs"
	release program
}

test_stop_lets_other_swap_take_what_does_not_fit() {
	overfill 'size = 256M'
	mkswap -q /dev/vda
	swapon /dev/vda
	lcpctl stop
	expect "$(swaps)" = vda
	release program
}

test_stop_backs_out_when_a_newcomer_takes_the_room() {
	local stopping status=0

	stall
	leave_ram 96
	lcpctl stop 2>"$tmp/said" &
	stopping=$!
	eventually is_draining
	make_cgroup newcomer
	hold newcomer 100 10
	unstall
	wait $stopping || status=$?
	expect "$status $(swaps) $(echo /sys/block/lcp*)" = "1 lcp0 $sysfs"
	grep 'memory ran short on the way; it keeps its pages' "$tmp/said"
	grep '	200$' /proc/swaps
	release newcomer
	release program
}

run_tests
