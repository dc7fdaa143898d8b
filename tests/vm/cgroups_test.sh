#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Who holds the pool, and cgroup_limit
# shellcheck source=tests/vm/programs.sh
. tests/vm/programs.sh

# put CGROUP FILE MIB: writes the file to the device, that far in.
put() {
	within "$1" dd if="$2" of=$node bs=1M seek="$3" oflag=direct status=none
}

# figure NAME COLUMN: of a row of the driver's, or 0
figure() {
	awk -v name="$1" -v column="$2" 'NR == 1 { for (i = 1; i <= NF; i++) place[$i] = i }
		$NF == name { found = $place[column] } END { print found + 0 }' $debugfs/cgroups
}

test_swapped_pages_are_counted_for_their_cgroup() {
	local sum

	lcpctl create --size 128M --swap
	make_cgroup small 8M
	make_cgroup large 8M
	hold small 16 10
	hold large 32 40
	lcpctl top --json --interval 0.1 >"$tmp/view"
	expect "$(jq -r '[.cgroups[:2][] | .cgroup, .limit_bytes] | join(" ")' "$tmp/view")" = \
		'/test/large 8388608 /test/small 8388608'
	expect "$(figure /test/large pages)" -ge $((24 * 256))
	expect "$(figure /test/large pages)" -le $((33 * 256))
	jq -e '([.cgroups[].pages] | add) * 4096 == .data_bytes and ([.ages[]] | add) == ([.sizes[]] | add)
		and .saved_bytes > 16e6 and .ratio > 2' "$tmp/view"
	sum=$(jq '[.cgroups[].ram_bytes] | add' "$tmp/view")
	expect $((sum * 100 / $(statistic pool_bytes))) -ge 90
	expect "$sum" -le "$(statistic pool_bytes)"
	release small
	release large
	# On Linux 6.1 and 6.12, each CPU holds back up to 64 freed slots of swap.
	expect "$(figure /test/large pages)" -le $((64 * $(nproc)))
	expect "$(stat -c %a $debugfs/cgroups)" = 400
}

test_every_format_and_kind_of_sharing_is_counted() {
	local format share twins

	make_cgroup first
	make_cgroup second
	head -c 256K /dev/urandom >"$tmp/noise"
	for format in "${formats[@]}"; do
		for share in cgroup all off; do
			echo $share >$sysfs/share
			echo /dev/vdb >$sysfs/backing_dev
			start 2M "$format"
			put first "$tmp/noise" 0
			put second "$tmp/noise" 1
			twins=$(statistic identical_pages)
			expect "$(figure /test/first pages) $(figure /test/second pages)" = '64 64'
			# The first to store a shared page pays for it.
			expect "$(figure /test/first ram_bytes) $(figure /test/second ram_bytes)" = \
				"$((64 * 4128)) $(((64 - twins) * 4128))" "$format, $share"
			echo page_indexes=256-511 >$sysfs/writeback
			expect "$(grep /second $debugfs/cgroups)" = '64 0 64 262144 0 0 /test/second'
			reset_device
		done
	done
}

test_ended_cgroups_are_one_row_and_a_new_one_of_that_name_is_another() {
	local name

	start 4M lcpz-dense
	head -c 64K /dev/urandom >"$tmp/noise"
	for name in 0 1 2; do
		make_cgroup $name
		put $name "$tmp/noise" $name
	done
	rmdir $groups/test/[01]
	make_cgroup 0
	put 0 "$tmp/noise" 3
	# A page stays whose it is when a part of it is discarded.
	blkdiscard --offset 3M --length 1K $node
	expect "$(awk 'NR > 1 { print $NF, $1 }' $debugfs/cgroups | sort | xargs)" = \
		'(ended) 32 /test/0 16 /test/2 16'
	blkdiscard $node
	expect "$(wc -l <$debugfs/cgroups)" = 1
}

test_a_name_of_any_bytes_stays_text() {
	local name=$'a b\t"\e[2J\xff\\x2d\\101\xc3\xa9' shown='/test/a b\011"\033[2J\377\x2d\134101é'

	start 1M
	make_cgroup "$name"
	put "$name" LICENSE 0
	expect "$(tail -n +2 $debugfs/cgroups | wc -w)" = 7
	lcpctl top --count 1 --interval 0.01 | grep -F "  $shown"
	expect "$(lcpctl top --json -i 0.01 | jq -r '.cgroups[0].cgroup')" = "$shown"
	lcpctl stats --prometheus |
		grep -F 'lcp_cgroup_pages{device="lcp0",cgroup="/test/a b\\011\"\\033[2J\\377\\x2d\\134101é"} '
}

# 10,000 take minutes under emulation: CGROUPS=10000
test_many_cgroups() {
	local count=${CGROUPS:-300} number

	start 64M lcpz-dense
	make_cgroup 0
	exec 4<>$node-lines
	for ((number = 1; number <= count; number++)); do
		echo "$groups/test/$number"
	done | xargs mkdir
	(
		for ((number = 1; number <= count; number++)); do
			echo 0 >"$groups/test/$number/cgroup.procs"
			printf '%4096s' "$number" >&4
		done
	)
	exec 4>&-
	expect "$(lcpctl top --json -i 0.01 | jq '[.cgroups[] | select(.pages == 1)] | length')" = "$count"
}

test_the_limit_is_off_until_it_is_set_and_covers_all_below_it() {
	start 64M lcpz-dense
	make_cgroup box/inner
	make_cgroup box/ended
	echo 8M >$groups/test/box/memory.max
	make_cgroup neighbour
	head -c 12M /dev/urandom >"$tmp/noise"
	expect "$(<$sysfs/cgroup_limit)" = 0
	put box/ended "$tmp/noise" 0
	blkdiscard --offset 4M $node
	rmdir $groups/test/box/ended

	echo 1 >$sysfs/cgroup_limit
	expect_error 1 'No space left' put box/inner "$tmp/noise" 16
	expect "$(statistic pool_bytes)" -le $((8 << 20))
	expect "$(statistic pool_bytes)" -ge $((7 << 20))
	expect "$(figure /test/box/inner refused_writes)" = "$(statistic cgroup_limit_failures)"
	expect_error 1 'cgroups that had reached cgroup-limit' lcpctl doctor
	put neighbour "$tmp/noise" 32
	echo 32M >$groups/test/box/memory.max
	put box/inner "$tmp/noise" 16
}

test_the_offender_is_killed_and_its_neighbour_lives() {
	local status=0

	lcpctl create --size 512M --swap --cgroup-limit on
	make_cgroup neighbour
	make_cgroup offender 12M
	hold neighbour 32 100
	within offender "$hold_tool" 200 60 "$tmp/never" || status=$?
	expect $status = 137
	expect "$(value $groups/test/offender/memory.events oom_kill)" = 1
	expect "$(awk '{ print $5 }' $sysfs/mm_stat)" -le $((13 << 20)) "the pool's peak"
	release neighbour
}

test_with_a_disk_the_rest_goes_there_until_it_is_full() {
	local status=0

	lcpctl create --size 512M --swap --cgroup-limit on --backing-dev /dev/vdb
	make_cgroup neighbour 16M
	make_cgroup offender 8M
	hold neighbour 24 30
	hold offender 48 60
	expect "$(figure /test/offender ram_bytes)" -le $((8 << 20))
	expect "$(figure /test/offender disk_pages)" -gt $((24 * 256))
	expect "$(figure /test/neighbour disk_pages) $(statistic failed_writes)" = '0 0'
	release offender

	within offender "$hold_tool" 200 100 "$tmp/never" || status=$?
	expect $status = 137
	expect "$(awk '{ print $5 }' $sysfs/mm_stat)" -le $((16 << 20)) "the pool's peak"
	release neighbour
}

run_tests
