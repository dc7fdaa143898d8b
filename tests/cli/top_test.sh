#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpctl top, on a mock of sysfs and debugfs
. tests/tap.sh
. tests/cli/mock_sysfs.sh
PATH=$PWD/build/san/bin:$PATH

# mock_rows DEVICE ROW...
mock_rows() {
	mock_device "$1"
	printf '%s\n' 'bytes_held 4194304' 'pool_bytes 1048576' >>"$debug/stats"
	printf '%s\n' '0 1' '60 3' '3600 0' >"$debug/ages"
	printf '%s\n' 'pages ram_bytes disk_pages disk_bytes limit_bytes refused_writes cgroup' \
		"${@:2}" >"$debug/cgroups"
}

top() {
	lcpctl top --interval 0.01 "$@"
}

test_a_pipe_gets_one_view_as_text() {
	mock_rows lcp0 '256 262144 0 0 0 0 /small' '768 524288 256 1024 31457280 0 /large'
	top | tr -s ' ' >"$tmp/out"
	diff - "$tmp/out" <<-'END'
		lcp0: 4.0 MiB of 8.0 GiB in use, in 3.0 MiB of RAM and 0 B of disk
		RAM saved: 1.0 MiB Ratio: 4.00 Swap in: 0 B/s Swap out: 0 B/s

		Pages in RAM, by time unused By compressed size
		 0 s+ 25% ##### 0 B 0%
		 1 min+ 75% ############### to 256 B 0%
		 1 h+ 0% to 512 B 75% ###############
		 to 1024 B 25% #####
		 to 2048 B 0%
		 to 3072 B 0%
		 to 4096 B 0%

		 DATA RAM RATIO DISK MEMORY.MAX CGROUP
		 3.0 MiB 512.0 KiB 4.00 1.0 KiB 30.0 MiB /large
		 1.0 MiB 256.0 KiB 4.00 - - /small
	END
	expect "$(top --count 3 | grep -c '^RAM saved')" = 3
	expect "$(top --count 2 --json | wc -l)" = 2
}

test_devices_are_added_up() {
	mock_rows lcp0 '1 10 0 0 4096 0 /both' '1 15 0 0 0 0 (ended)'
	mock_rows lcp1 '2 10 0 0 4096 0 /both'
	expect "$(top --json | jq -c '[.devices, .saved_bytes, .ages["60"],
		(.cgroups[] | [.cgroup, .pages, .ram_bytes, .limit_bytes])]')" = \
		'[["lcp0","lcp1"],2097152,6,["/both",3,20,4096],["(ended)",1,15,0]]'
	expect "$(top --json lcp1 | jq '.cgroups | length')" = 1
	expect "$(lcpctl stats --prometheus | grep '^lcp_cgroup_ram_bytes.*/both' | xargs)" = \
		'lcp_cgroup_ram_bytes{device=lcp0,cgroup=/both} 10 lcp_cgroup_ram_bytes{device=lcp1,cgroup=/both} 10'
}

test_every_byte_stays_text_and_names_stay_apart() {
	local rows=() byte

	for byte in {1..255}; do
		printf -v 'rows[byte]' '1 1 0 0 0 0 /a\\%03ob' "$byte"
	done
	# The text \001, a reversal of direction, a C1 control, a surrogate, and a cut character
	mock_rows lcp0 "${rows[@]}" '1 1 0 0 0 0 /a\134001b' '1 1 0 0 0 0 /\342\200\256' \
		'1 1 0 0 0 0 /\302\233' '1 1 0 0 0 0 /\355\240\200' '1 1 0 0 0 0 /\342\202'
	expect "$(top --json | jq '[.cgroups[].cgroup] | unique | length')" = 260
	expect "$({ top; top --json; lcpctl stats --prometheus; } | LC_ALL=C grep -c '[^ -~]' || :)" = 0
	expect "$(lcpctl stats --prometheus |
		grep -cE '^lcp_cgroup_pages\{device="lcp0",cgroup="([^"\\]|\\["\\])*"\} 1$')" = 260
}

test_errors_name_the_cause() {
	mock_rows lcp0 '1 2 /short'
	expect_error 1 'lcp0/cgroups: line 2: expected 6 numbers' top
	rm "$debug/cgroups"
	expect_error 1 'older than this lcpctl' top
	expect_error 2 --count top --count 0
}

test_a_terminal_gets_a_live_view_that_scrolls() {
	local rows

	mapfile -t rows < <(seq -f '1 %g 0 0 0 0 /filler' 99 | awk '{ print $0 $2 }')
	mock_rows lcp0 "${rows[@]}" '1 0 0 0 0 0 /Last'
	mkfifo "$tmp/keys"
	TERM=xterm LINES=24 COLUMNS=80 script -qefc 'lcpctl top' "$tmp/screen" <"$tmp/keys" &
	exec 4>"$tmp/keys"
	eventually grep -qs filler99 "$tmp/screen"
	expect "$(grep -c Last "$tmp/screen" || :)" = 0
	printf '\eOF' >&4
	eventually grep -q Last "$tmp/screen"
	printf q >&4
	wait $!
}

run_tests
