#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpctl play, with a file in place of the device
. tests/tap.sh
. tests/cli/mock_sysfs.sh
. tests/cli/nvmain.sh
PATH=$PWD/build/san/bin:$PWD/build/tests:$PATH

uncached=(--set l1.size=0 --set llc.size=0)

# empty_device [SIZE]: its contents are in $lines.
empty_device() {
	mock_device lcp0
	lines=$LCP_SYSFS/dev/lcp0-lines
	mkdir -p "$LCP_SYSFS/dev"
	: >"$lines"
	truncate -s "${1:-4M}" "$lines"
	ln -f "$lines" "$LCP_SYSFS/dev/lcp0"
	stat -c %s "$lines" >"$block/disksize"
	echo '0 0 0 0 0 0 0 0 0' >"$block/mm_stat"
}

# accesses R|W ADDRESS BYTE...: an NVMain trace, of lines that repeat a byte
accesses() {
	local data

	while (($#)); do
		printf -v data '%64s' ''
		echo "0 $1 $2 ${data// /$3} 0"
		shift 3
	done
}

# byte_at OFFSET: in the device
byte_at() {
	od -An -tx1 -j "$1" -N 1 "$lines" | tr -d ' '
}

has_byte() {
	[[ $(byte_at "$1") == "$2" ]]
}

# play_from_pipe OPTION...: starts $player, which has written 0xab to its first
# line, and waits for more of its trace on descriptor 4.
play_from_pipe() {
	rm -f "$tmp/pipe"
	mkfifo "$tmp/pipe"
	lcpctl play "${uncached[@]}" "$@" lcp0 "$tmp/pipe" >"$tmp/out" 2>"$tmp/log" &
	player=$!
	exec 4>"$tmp/pipe"
	accesses W 0x5000 ab >&4
	filler >&4
	eventually has_byte 0 ab
}

# More than is ever buffered, in a page of its own
filler() {
	awk -v line="$(accesses W 0x9000 00)" 'BEGIN { while (i++ < 10000) print line }'
}

# player_ends STATUS
player_ends() {
	local status=0

	exec 4>&-
	wait "$player" || status=$?
	expect $status -eq "$1" "status ($(<"$tmp/log"))"
}

test_pages_are_placed_in_the_order_of_first_touch() {
	empty_device
	accesses W 0x7fff0040 11 W 0x1080 22 R 0x7fff0040 11 W 0x7fff0040 33 >"$tmp/trace"
	lcpctl play "${uncached[@]}" --json lcp0 "$tmp/trace" >"$tmp/report"
	expect "$(jq -c '[.loads, .write_backs, .pages, .below]' "$tmp/report")" = '[1,3,2,"llc"]'
	expect "$(byte_at 63) $(byte_at 64) $(byte_at 127) $(byte_at $((4096 + 128)))" = '00 33 33 22'
}

test_each_level_plays_the_models_misses_and_write_backs() {
	local io

	nvmain_trace 1 6000 >"$tmp/trace"
	lcpsim replay --json --no-baseline "${small[@]}" -p full -s system.placement=first-touch \
		"$tmp/trace" >"$tmp/model"
	for io in --json --no-io-uring; do
		empty_device
		lcpctl play $io --json "${small[@]}" --below L1 lcp0 "$tmp/trace" >"$tmp/report"
		expect "$(jq -c '[.loads, .write_backs]' "$tmp/report")" = \
			"$(jq -c '.l1 | [.misses, .dirty_evictions]' "$tmp/model")"
		empty_device
		lcpctl play $io --json "${small[@]}" -p full lcp0 "$tmp/trace" >"$tmp/report"
		expect "$(jq .write_backs "$tmp/report")" -eq "$(jq .llc.dirty_evictions "$tmp/model")"
		expect "$(jq .loads "$tmp/report")" -ge "$(jq .llc.misses "$tmp/model")"
		cp "$lines" "$tmp/image$io"
	done
	expect "$(jq -r .io "$tmp/report")" = plain
	cmp "$tmp/image--json" "$tmp/image--no-io-uring"
}

test_a_program_that_frees_pages_and_makes_system_calls_loads_rightly() {
	local io level

	[[ -x build/libexec/lcp/lcp-recorder ]] || skip "the recorder is for x86-64"
	lcpsim record -o "$tmp/trace" -- subject changes >/dev/null
	for level in l1 llc; do
		for io in --json --no-io-uring; do
			empty_device
			lcpctl play $io --json "${small[@]}" -p full --below $level lcp0 "$tmp/trace" |
				jq -e '.loads > 3000 and .frees > 3 and .contents > 20 and
					.requests == .loads + .write_backs + .frees + .contents'
		done
	done
}

test_wrong_data_is_an_error_that_names_the_place() {
	local io

	for io in --json --no-io-uring; do
		empty_device
		play_from_pipe $io
		printf '\x01' | dd of="$lines" bs=1 seek=63 conv=notrunc status=none
		accesses R 0x5000 ab >&4
		player_ends 1
		expect "$(<"$tmp/log")" = "lcpctl: lcp0 returned wrong data at offset 0x0 (page 0, line 0),\
 in request 10,002, at the trace's clock 10,002: byte 63 is 0x01, where the program's memory held 0xab"
		expect "$(<"$tmp/out")" = ''
	done
}

test_a_request_that_fails_ends_the_play() {
	local io

	accesses W 0x1000 11 W 0x2040 22 W 0x1000 33 >"$tmp/trace"
	for io in --json --no-io-uring; do
		empty_device
		(
			trap '' XFSZ
			ulimit -f 4
			expect_error 1 'failed a write-back at offset 0x1040 (page 1, line 1), in request 2,' \
				lcpctl play $io "${uncached[@]}" lcp0 "$tmp/trace"
		)
		expect "$(byte_at 0)" = 11 "the line that the next request would write"
	done
}

test_the_summary_has_what_the_device_counted_meanwhile() {
	empty_device
	printf '%s\n' 'md_hits 100' 'md_misses 50' 'line_stores 7' >"$debug/stats"
	play_from_pipe
	printf '%s\n' 'md_hits 1600' 'md_misses 550' 'line_stores 9' 'overflow_type2 4' \
		'capture_lost 1' >"$debug/stats"
	printf '%s\n' '0 9' '2 5' '3 1' >"$debug/exceptions_per_page"
	player_ends 0
	cat "$tmp/out"
	grep '^Played 10,001 requests from below the LLC on 8.0 KiB of lcp0' "$tmp/out"
	grep -E '^  MD cache hits +1,500  75.0% of look-ups$' "$tmp/out"
	grep -E '^  Line writes +2$' "$tmp/out"
	grep -E '^  Exceptions at the end +13$' "$tmp/out"
	grep -E '^  Type-2 overflows +4$' "$tmp/out"
	grep 'warning: a capture of lcp0 lost records' "$tmp/log"
}

test_it_plays_without_debugfs() {
	empty_device
	rm -r "$debug"
	accesses W 0 11 | lcpctl play --json "${uncached[@]}" lcp0 - 2>"$tmp/log" |
		jq -e '.write_backs == 1 and (has("counters") | not)'
	grep 'counters of lcp0 are left out' "$tmp/log"
}

test_a_signal_ends_it_with_a_summary() {
	local signal

	for signal in INT TERM; do
		empty_device
		play_from_pipe --json
		kill -s $signal $player
		filler >&4 || :
		player_ends $((128 + $(kill -l $signal)))
		jq -e '.interrupted and .requests > 0 and .requests < 20001' "$tmp/out"
	done
}

test_it_waits_for_a_capture_until_that_catches_up_or_dies() {
	local signal server capture

	nvmain_trace 1 100 >"$tmp/trace"
	for signal in CONT KILL; do
		empty_device
		rm -f "$debug/capture"
		fake_capture 2 "$debug/capture" &
		server=$!
		eventually test -e "$debug/capture"
		lcpctl capture -o "$tmp/capture" 2>"$tmp/$signal.log" &
		capture=$!
		eventually grep -q ^capturing "$tmp/$signal.log"
		kill -STOP $capture
		lcpctl play "${uncached[@]}" lcp0 "$tmp/trace" &
		player=$!
		sleep 0.5
		cmp -s -n 4096 "$lines" /dev/zero && touch "$tmp/waited$signal"
		kill -s $signal $capture
		wait $player
		kill $server $capture || :
		wait $server $capture || :
		test -e "$tmp/waited$signal"
		expect_error 1 differ cmp -n 4096 "$lines" /dev/zero
	done
}

test_a_small_device_says_what_size_would_do() {
	local page

	for ((page = 0; page < 257; page++)); do
		accesses W "$(printf %#x $((page * 8192)))" 11
	done >"$tmp/trace"
	empty_device 64K
	expect_error 1 "it has 64.0 KiB, and $tmp/trace needs 1.0 MiB; run 'lcpctl reset lcp0', and create it with --size 2M" \
		lcpctl play --below l1 lcp0 "$tmp/trace"
	expect "$(stat -c %s "$lines")" -eq 65536
	empty_device 1024K
	expect_error 1 'too small' lcpctl play --below l1 lcp0 "$tmp/trace"
	empty_device 1028K
	lcpctl play --below l1 lcp0 "$tmp/trace"
}

test_a_device_that_is_not_free_is_left_alone() {
	local play=(lcpctl play "${uncached[@]}" lcp0 "$tmp/trace")

	accesses W 0 11 >"$tmp/trace"
	empty_device
	expect_error 1 'busy with another play' flock "$lines" "${play[@]}"
	echo '8192 0 0 0 0 0 0 0 0' >"$block/mm_stat"
	expect_error 1 'lcp0 holds 8.0 KiB of data' "${play[@]}"
	echo 0 >"$block/disksize"
	expect_error 1 'lcp0 has no size' "${play[@]}"
	mkdir -p "$block/holders/dm-3"
	expect_error 1 'busy as part of dm-3' "${play[@]}"
	expect "$(byte_at 0)" = 00
}

test_traces_may_be_compressed_named_or_cut_short() {
	local packer

	nvmain_trace 2 500 >"$tmp/trace"
	empty_device
	lcpctl play --json --format nvmain lcp0 "$tmp/trace" | jq .requests >"$tmp/requests"
	for packer in gzip xz zstd; do
		empty_device
		$packer <"$tmp/trace" | lcpctl play --json lcp0 - | jq .requests | cmp - "$tmp/requests"
	done
	empty_device
	head -c -8 tests/golden/program-v1.lcpt >"$tmp/short"
	expect_error 0 "warning: $tmp/short" lcpctl play lcp0 "$tmp/short"
}

test_traces_that_cannot_be_played() {
	empty_device
	expect_error 1 'sample.din has no data' lcpctl play lcp0 tests/golden/sample.din
	expect_error 1 'is a capture of a device' lcpctl play lcp0 tests/golden/capture-v1.lcpt
	expect_error 1 'No such file' lcpctl play lcp0 "$tmp/missing"
	expect_error 1 'nvmain' lcpctl play --format nvmain lcp0 tests/golden/sample.lackey
	{ accesses W 0 11 && echo '0 W 0x40 xyz 0'; } >"$tmp/bad"
	expect_error 1 "$tmp/bad:2" lcpctl play lcp0 "$tmp/bad"
}

test_settings_come_from_a_file_too() {
	empty_device
	printf '%s\n' '[l1]' 'size = 0' '[llc]' 'size = 0' >"$tmp/ini"
	accesses W 0 11 W 0 22 | lcpctl play --json -c "$tmp/ini" lcp0 - | jq -e '.write_backs == 2'
}

test_usage() {
	local trace=tests/golden/sample.nvmain

	empty_device
	expect_error 2 'give a device and a trace' lcpctl play $trace
	expect_error 2 'not the name of an lcp device' lcpctl play $trace lcp0
	expect_error 2 "takes l1 or llc, not 'l3'" lcpctl play --below l3 lcp0 $trace
	expect_error 2 'llc.colour' lcpctl play -s llc.colour=red lcp0 $trace
	expect_error 2 "lines have 64 bytes" lcpctl play -s system.line_size=128 lcp0 $trace
	expect_error 1 'there is no device lcp7' lcpctl play lcp7 $trace
}

# offers WORD...: what bash would offer for the last word of "lcpctl play WORD..."
offers() {
	bash -c '. /usr/share/bash-completion/bash_completion; . tools/install/completion.bash
		COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE=$* COMP_POINT=${#COMP_LINE}
		_lcp 2>/dev/null; echo "${COMPREPLY[*]}"' - lcpctl play "$@"
}

test_completion() {
	empty_device
	expect "$(offers --below l)" = 'l1 llc'
	expect "$(offers -p fu)" = full
	expect "$(offers -s llc.pol)" = llc.policy=
	expect "$(offers --format nv)" = nvmain
	expect "$(offers --below l1 '')" = lcp0
	expect "$(offers lcp0 Makef)" = Makefile
}

run_tests
