#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpctl on the real module
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

page_kib=$(awk '$1 == "KernelPageSize:" { print $2; exit }' /proc/self/smaps)
zswap=/sys/module/zswap/parameters/enabled
default_format=/sys/module/lcp/parameters/default_format

teardown() {
	local device

	echo N >$zswap
	echo 0 >/proc/sys/vm/overcommit_memory
	echo 50 >/proc/sys/vm/overcommit_ratio
	[[ ! -s $tmp/holder ]] || kill "$(<"$tmp/holder")" 2>/dev/null
	rm -f /run/modprobe.d/test*.conf
	modprobe lcp
	echo lcp >$default_format
	! grep -q "^$node " /proc/mounts || umount $node
	lcpctl reset --swapoff /dev/lcp[0-9] || return
	! grep -q "^/dev/vda " /proc/mounts || { umount /dev/vda && wipefs -qa /dev/vda; }
	for device in /sys/block/lcp[1-9]; do
		[[ ! -e $device ]] || echo "${device: -1}" >/sys/class/lcp-control/hot_remove
	done
}

# Keeps lcp0 open for $1 seconds, as udev does while it probes.
hold() {
	exec 4<$node
	sleep "$1" &
	echo $! >"$tmp/holder"
	exec 4<&-
}

swaps() {
	awk 'NR > 1 { print $1, $3, $5 }' /proc/swaps | xargs
}

configure() {
	printf '%s\n' "$@" >"$tmp/conf"
}

test_create_swaps_and_reset_undoes_it() {
	local pages

	pages=$(awk '$1 == "MemTotal:" { print int(($2 / 4 + 1) / 2) }' /proc/meminfo)
	expect "$(lcpctl create --size 50% --share off --swap 2>&1)" = $node
	expect "$(swaps)" = "$node $((pages * 4 / page_kib * page_kib - page_kib)) 200"
	expect "$(blkid -p -o value -s TYPE $node)" = swap
	lcpctl status | grep -E '^lcp0 +lcpz-dense .* \[SWAP\]$'
	expect "$(cat $sysfs/{share,recompress_after} | xargs)" = 'cgroup all [off] 120'
	expect_error 1 'busy as swap' lcpctl reset lcp0
	lcpctl reset --swapoff lcp0
	expect "$(swaps)$(<$sysfs/initstate)" = 0
}

test_create_loads_the_module_and_adds_devices() {
	rmmod lcp
	lcpctl stop
	expect_error 1 'modprobe lcp' lcpctl status
	expect "$({ lcpctl create -s 1M & lcpctl create -s 1M & lcpctl create -s 1M; wait; } |
		sort | xargs)" = '/dev/lcp0 /dev/lcp1 /dev/lcp2'
}

test_an_empty_configuration_gives_the_defaults() {
	configure '[swap]'
	lcpctl start "$tmp/conf"
	expect "$(<$sysfs/disksize)" = "$(awk '/^MemTotal:/ { printf "%.0f", $2 * 2048 }' /proc/meminfo)"
	grep -F '[lcpz-dense]' $sysfs/comp_algorithm
	expect "$(<$sysfs/recompress_after)" = 120
}

test_the_packages_options_reach_the_module_and_settings_overrule_them() {
	rmmod lcp
	cp tools/install/modprobe.conf /run/modprobe.d/test.conf
	lcpctl create --size 1M --recompress-after off
	expect "$(<$default_format) $(<$sysfs/recompress_after)" = 'lcpz-dense 0'
	lcpctl reset lcp0
	grep -F '[lcpz-dense]' $sysfs/comp_algorithm
	expect "$(<$sysfs/recompress_after)" = 120
}

test_a_bad_default_format_is_refused_with_the_choices() {
	rmmod lcp
	echo 'options lcp default_format=gzip' >/run/modprobe.d/test.conf
	expect_error 1 "'dmesg' may say why" lcpctl create
	test ! -e /sys/module/lcp
	dmesg | grep "lcp: default_format must be one of ${formats[*]}$"
}

test_failed_create_leaves_the_device_free() {
	expect_error 1 'smaller size' lcpctl create --size 4T --algorithm lcp-fpc
	grep -F '[lcp]' $sysfs/comp_algorithm
	expect "$(lcpctl create --size 1M)" = $node
}

test_backing_device_with_a_file_system_is_refused() {
	# Any block device will do as the disk.
	lcpctl create --size 1M lcp0
	expect "$(lcpctl create --size 8M)" = /dev/lcp1
	lcpctl reset lcp0
	mkfs.ext4 -q /dev/lcp1
	expect_error 1 'ext4 signature' lcpctl create --backing-dev /dev/lcp1
	expect_error 1 'holds data' lcpctl create --backing-dev /etc/passwd
	e2fsck -fn /dev/lcp1
}

test_backing_device_limit_and_recompression() {
	local loop

	modprobe loop
	truncate -s 16M "$tmp/disk"
	loop=$(losetup --find --show "$tmp/disk")
	mkswap -q "$loop"
	lcpctl create --size 8M --mem-limit 1M --backing-dev "$loop" --recompress-after 1h
	# It goes when its last user does.
	losetup --detach "$loop"
	expect "$(<$sysfs/recompress_after)" = 3600
	dd if=/dev/urandom of=$node bs=1M count=4 oflag=direct
	lcpctl status --json | jq -e --arg loop "$loop" '.devices[0] |
		.backing_dev == $loop and .mem_limit == 1048576 and
		.orig_data_size == 4194304 and .bd_count >= 768'
}

test_a_backing_file_is_made_attached_and_let_go() {
	local file="$tmp/disk/my swap"

	mkdir "$tmp/disk"
	mkfs.ext4 -qF /dev/vda 64M
	mount /dev/vda "$tmp/disk"
	expect_error 1 'has room for' lcpctl create --size 1G --backing-dev "$file"
	configure 'size = 16M' 'mem-limit = 1M' "backing-dev = $file"
	lcpctl start --dry-run "$tmp/conf"
	test ! -e "$file"

	lcpctl start "$tmp/conf"
	expect "$(stat -c '%a %s' "$file")" = "600 $((16 * 1048576 + 4096))"
	expect "$(losetup -nO DIO,AUTOCLEAR,BACK-FILE "$(<$sysfs/backing_dev)" | xargs)" = "1 1 $file"
	# The service may have it, since a restart lets go first.
	lcpctl start --dry-run "$tmp/conf"
	expect_error 1 'is busy' lcpctl create --backing-dev "$file"
	lcpctl stop

	lcpctl create --size 8M --mem-limit 64K --backing-dev "$file"
	head -c 2M /dev/urandom | tee "$tmp/data" | dd of=$node bs=1M iflag=fullblock oflag=direct
	cmp -n 2M "$tmp/data" $node
	expect "$(statistic disk_pages)" -gt 480
	lcpctl reset lcp0
	expect "$(losetup --associated "$file")" = ''
}

test_a_dry_run_says_what_a_start_does() {
	local line dry real

	mkswap -q /dev/vdb
	swapon --priority 300 /dev/vdb
	echo Y >$zswap
	for line in 'mem-limit = 32M' 'size = 4T' 'size = 2M' 'backing-dev = /dev/vdb' \
		'backing-dev = /dev/absent' 'backing-dev = /run/file'; do
		configure "$line"
		dry=$(lcpctl start --dry-run "$tmp/conf" 2>&1 >/dev/null || echo failed)
		real=$(lcpctl start "$tmp/conf" 2>&1 >/dev/null || echo failed)
		lcpctl stop
		# zswap, the other swap, and the line
		expect "$(grep -c lcpctl <<<"$dry")" -ge 3 "$line"
		expect "$dry" = "$real" "$line"
	done
	swapoff /dev/vdb
}

test_reset_names_what_keeps_it_busy() {
	lcpctl create --size 8M
	mkfs.ext4 -q $node
	mkdir "$tmp/a b"
	mount $node "$tmp/a b"
	expect_error 1 "mounted on $tmp/a b;" lcpctl reset --swapoff lcp0
	umount $node
	hold 600
	expect_error 1 "process $(<"$tmp/holder") (sleep)" lcpctl reset lcp0
	expect "$(<$sysfs/initstate)" = 1
}

test_reset_waits_for_a_passing_user() {
	lcpctl create --size 1M
	hold 1
	lcpctl reset lcp0
	expect "$(<$sysfs/initstate)" = 0
}

test_start_and_stop_repeat_and_spare_other_devices() {
	lcpctl create --size 1M --swap --priority 1
	configure 'size = 8M' 'priority = 9'
	lcpctl stop
	lcpctl start "$tmp/conf"
	expect_error 0 'lcp1 is swap already' lcpctl start "$tmp/conf"
	expect "$(swaps)" = "$node $((1024 - page_kib)) 1 /dev/lcp1 $((8192 - page_kib)) 9"
	lcpctl stop
	lcpctl stop
	expect "$(swaps) $(</sys/block/lcp1/initstate)" = "$node $((1024 - page_kib)) 1 0"
}

test_restart_while_the_node_is_held() {
	configure 'size = 8M'
	lcpctl start "$tmp/conf"
	hold 600
	expect_error 0 'not reset' lcpctl stop
	lcpctl start "$tmp/conf"
	expect "$(swaps)" = "/dev/lcp1 $((8192 - page_kib)) 200"
	kill "$(<"$tmp/holder")"
	lcpctl stop
	expect "$(cat /sys/block/lcp[01]/initstate | xargs)" = '0 0'
}

test_stop_keeps_a_device_that_strict_overcommit_counts_on() {
	configure 'size = 1G'
	lcpctl start "$tmp/conf"
	# Without this swap, more would be promised than there is.
	echo 0 >/proc/sys/vm/overcommit_ratio
	echo 2 >/proc/sys/vm/overcommit_memory
	expect_error 1 'it keeps its pages' lcpctl stop
	expect_error 1 'it keeps its pages' lcpctl reset --swapoff lcp0
	expect "$(swaps) $(<$sysfs/initstate)" = "$node $((1048576 - page_kib)) 200 1"
}

test_warns_of_a_limit_without_a_disk() {
	expect_error 0 'add a backing device' lcpctl create --size 8M --mem-limit 1M --swap
}

test_warns_of_zswap() {
	echo Y >$zswap
	expect_error 0 'zswap is on' lcpctl create --size 1M --swap --priority 5
	expect_error 0 "echo N >$zswap" lcpctl status
	echo N >$zswap
	expect "$(lcpctl status 2>&1 >/dev/null)" = ''
}

test_warns_of_zram_at_a_higher_priority() {
	modinfo zram || skip "this kernel has no zram module"
	lcpctl create --size 1M --swap --priority 5
	modprobe zram
	echo 1M >/sys/block/zram0/disksize
	mkswap -q /dev/zram0
	swapon --priority 100 /dev/zram0
	lcpctl status 2>"$tmp/said"
	swapoff /dev/zram0
	rmmod zram
	grep 'zram0 has priority 100' "$tmp/said"
	expect "$(lcpctl status 2>&1 >/dev/null)" = ''
}

test_errors_name_the_cure() {
	local as_nobody=(setpriv --reuid 65534 --regid 65534 --clear-groups)

	chmod 755 "$tmp"
	cp "$(command -v lcpctl)" "$tmp"
	"${as_nobody[@]}" "$tmp/lcpctl" status | grep lcp0
	expect_error 1 'as root' "${as_nobody[@]}" "$tmp/lcpctl" create
	expect_error 1 'as root' "${as_nobody[@]}" "$tmp/lcpctl" reset lcp0
	expect_error 1 'as root' "${as_nobody[@]}" "$tmp/lcpctl" stats
	expect_error 1 'mount -t debugfs' \
		unshare --mount sh -c 'umount /sys/kernel/debug && lcpctl stats'
}

test_prometheus_gauges_are_what_falls() {
	lcpctl create --size 1M
	yes | head -c 1M >$node || :
	lcpctl stats --prometheus >"$tmp/full"
	grep -x 'lcp_held_bytes{device="lcp0"} 1048576' "$tmp/full"
	blkdiscard $node
	lcpctl stats --prometheus | paste -d ' ' "$tmp/full" - |
		awk '$1 ~ /_total\{/ && $4 < $2 { print; bad = 1 } END { exit bad }'
}

run_tests
