#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Each finding of "lcpctl doctor", by causing it. The one about the memory controller is in
# no-memcg, and the one about cgroup-limit in cgroups_test.sh.
# shellcheck source=tests/vm/programs.sh
. tests/vm/programs.sh

zswap=/sys/module/zswap/parameters/enabled
usual_swappiness=$(</proc/sys/vm/swappiness)
usual_cluster=$(</proc/sys/vm/page-cluster)

teardown() {
	echo N >$zswap
	echo "$usual_swappiness" >/proc/sys/vm/swappiness
	echo "$usual_cluster" >/proc/sys/vm/page-cluster
	! grep -q '^/dev/vdb ' /proc/swaps || swapoff /dev/vdb
	clean_up
	! dmsetup info doctor &>/dev/null || dmsetup remove doctor
}

# finds KINDS [TEXT]: exactly those, in any order; and status says so in one line.
finds() {
	expect "$(lcpctl doctor --json | jq -r '.findings[].kind' | sort | xargs || :)" = "$1"
	expect_error $((${#1} > 0)) "${2:-Nothing is wrong}" lcpctl doctor
	lcpctl status 2>"$tmp/said"
	expect "$(grep -c "'lcpctl doctor'" "$tmp/said" || :) $(wc -l <"$tmp/said")" = \
		"$((${#1} > 0)) $((${#1} > 0))"
}

# put MIB SOURCE...
put() {
	head -c "$1M" < <("${@:2}") | dd of=$node bs=1M iflag=fullblock oflag=direct status=none
}

noise() {
	cat /dev/urandom
}

test_swap_as_installed_is_well() {
	finds ''
	configure '[swap]'
	lcpctl start "$tmp/conf"
	make_cgroup idle 8M
	hold idle 24 20
	finds ''
}

test_failed_writes_at_the_limit() {
	lcpctl create --size 16M --mem-limit 1M
	expect_error 1 'No space' put 2 noise
	finds 'failed_writes near_limit' 'lcp0 has had 1 failed writes at its memory limit'
}

test_a_pool_over_its_limit() {
	lcpctl create --size 16M
	put 2 noise
	echo 1M >$sysfs/mem_limit
	finds over_limit 'over its limit of 1.0 MiB'
}

test_a_full_disk_and_the_pool_that_it_leaves_over_the_limit() {
	dmsetup create doctor --table '0 8192 linear /dev/vdb 0' --noudevsync
	dmsetup mknodes
	lcpctl create --size 64M --swap --mem-limit 1M --backing-dev /dev/mapper/doctor
	make_cgroup program 8M
	hold program 32 45
	finds 'disk_full over_limit' 'the backing device of lcp0 is 9'
}

test_a_failing_disk_and_a_spent_budget() {
	dmsetup create doctor --table '0 8192 linear /dev/vdb 0' --noudevsync
	dmsetup mknodes
	lcpctl create --size 16M --backing-dev /dev/mapper/doctor
	put 1 noise
	echo huge >$sysfs/writeback
	echo 1 >$sysfs/writeback_limit_enable
	finds writeback_limit 'has spent its writeback_limit'
	echo 0 >$sysfs/writeback_limit_enable
	dmsetup reload doctor --table '0 8192 error'
	dmsetup resume doctor --noudevsync
	expect_error 1 'error' dd if=$node of=/dev/null bs=4K skip=7 count=1 iflag=direct
	finds 'disk_errors failed_reads' 'has had 1 failed reads'
}

test_a_device_that_is_nearly_full() {
	lcpctl create --size 16M
	put 14 seq 99999999
	finds ''
	put 15 seq 99999999
	finds device_full 'lcp0 is 93% full'
}

test_swap_that_is_nearly_full() {
	lcpctl create --size 8M --swap
	make_cgroup program
	hold program 16 10
	echo 16M >$groups/test/program/memory.reclaim || :
	finds device_full 'raise size in swap.conf'
}

test_memory_that_does_not_compress() {
	lcpctl create --size 64M
	put 6 noise
	finds incompressible 'does not compress: 6.0 MiB of it takes 6.'
}

test_thrashing() {
	lcpctl create --size 64M --swap --algorithm lcpz
	make_cgroup restless 4M
	hold restless 12 5 restless
	expect_error 1 'the machine is thrashing' lcpctl doctor
	release restless
	finds ''
}

test_zswap_and_other_swap_in_front() {
	lcpctl create --size 64M --swap
	mkswap -q /dev/vdb
	swapon --priority 199 /dev/vdb
	finds ''
	swapoff /dev/vdb
	swapon --priority 300 /dev/vdb
	finds priority '/dev/vdb has priority 300'
	echo Y >$zswap
	finds 'priority zswap' "echo N >$zswap"
}

test_sysctls_that_hurt_swap() {
	echo 1 >/proc/sys/vm/swappiness
	echo 5 >/proc/sys/vm/page-cluster
	finds ''
	lcpctl create --size 64M --swap
	finds 'page_cluster swappiness' 'vm.swappiness is 1,'
}

test_a_kernel_that_dkms_has_not_built_for() {
	# shellcheck disable=SC2016 # the inner shell expands it
	unshare --mount bash -ec '
		mount -t tmpfs none /var/lib
		mount -t tmpfs none /run/modprobe.d
		mount -t tmpfs none /lib/modules
		mkdir -p /var/lib/dkms/lcp /lib/modules/{1.0-old,99.1-new}/kernel /lib/modules/99.2-removed
		lcpctl doctor >"$0/without" || :
		mkdir /lib/modules/99.1-new/build
		lcpctl doctor >"$0/with" || :' "$tmp"
	expect "$(grep -c Problem "$tmp/without")" = 1
	grep 'DKMS has not built lcp for kernel 99.1-new' "$tmp/without"
	grep 'install linux-headers-99.1-new' "$tmp/without"
	grep "To do: *run 'dkms autoinstall -k 99.1-new'" "$tmp/with"
}

test_a_module_that_is_not_loaded() {
	rmmod lcp
	lcpctl doctor >"$tmp/said" || echo failed >>"$tmp/said"
	modprobe lcp
	expect "$(grep -c 'module is not loaded\|^failed' "$tmp/said")" = 2
}

run_tests
