#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpctl capture, on a mock of the module's capture file
. tests/tap.sh
. tests/cli/mock_sysfs.sh
PATH=$PWD/build/san/bin:$PWD/build/tests:$PATH

# stream PAGES: a capture that ends by itself
stream() {
	mock_device lcp0
	fake_capture "$1" >"$debug/capture"
}

# serve PAGES: a capture that has to be stopped
serve() {
	mock_device lcp0
	rm -f "$debug/capture"
	fake_capture "$1" "$debug/capture" &
	eventually test -e "$debug/capture"
}

summary() {
	lcpsim info --json "$1" |
		jq -c '[.stores, .loads, .contents, .frees, .lost_records, .truncated]'
}

test_both_kinds_of_io_write_the_same_trace() {
	stream 3000
	lcpctl capture --json -o "$tmp/ring" >"$tmp/ring.json"
	lcpctl capture --json -o "$tmp/plain" --no-io-uring >"$tmp/plain.json"
	note "the default was $(jq -r .io "$tmp/ring.json")"
	cmp "$tmp/ring" "$tmp/plain"
	expect "$(jq -c '[.records, .lost_records, .io, .bytes]' "$tmp/plain.json")" \
		= "[6003,7,\"plain\",$(stat -c %s "$tmp/plain")]"
	expect "$(summary "$tmp/ring")" = '[3001,3000,1,1,7,false]'
}

test_events_are_those_of_the_golden_file() {
	stream 4
	lcpctl capture -o - | lcpsim info --events - >"$tmp/events"
	lcpsim info --events tests/golden/capture-v1.lcpt | cmp - "$tmp/events"
	grep '^10000 store 0x800000080 64 80000000080000008800000008' "$tmp/events"
}

test_a_signal_stops_and_drains() {
	local signal pid

	for signal in INT TERM; do
		serve 20
		lcpctl capture -o "$tmp/$signal" 2>"$tmp/$signal.log" &
		pid=$!
		eventually grep -q '^capturing' "$tmp/$signal.log"
		kill -s $signal $pid
		wait $pid
		expect "$(summary "$tmp/$signal")" = '[21,20,1,1,7,false]'
	done
}

has_loads() {
	[[ $(lcpsim info --json "$1" 2>/dev/null | jq .loads) == "$2" ]]
}

test_an_idle_capture_is_on_disk_if_killed() {
	local server

	serve 20
	server=$!
	lcpctl capture -o "$tmp/trace" &
	eventually has_loads "$tmp/trace" 20
	kill -KILL $! $server
	expect "$(summary "$tmp/trace")" = '[20,20,1,0,0,true]'
}

test_a_command_gives_its_status() {
	serve 2
	expect_error 3 'captured 7 records' \
		lcpctl capture lcp0 -o "$tmp/trace" -- sh -c 'exit 3' --help
	expect "$(summary "$tmp/trace")" = '[3,2,1,1,7,false]'
}

test_a_signal_reaches_the_command() {
	serve 2
	# shellcheck disable=SC2016
	expect_error 143 'captured 7 records' lcpctl capture -o "$tmp/trace" -- \
		sh -c 'kill $PPID; exec sleep 20'
}

test_the_trace_is_private() {
	stream 1
	umask 0
	touch "$tmp/old" "$tmp/target"
	ln -s target "$tmp/link"
	for name in new old link; do
		lcpctl capture -o "$tmp/$name"
		expect "$(stat -Lc %a "$tmp/$name")" = 600 "mode of $name"
	done
	cmp "$tmp/new" "$tmp/target"
}

test_failing_to_start_spares_the_old_file() {
	stream 1
	mkdir "$tmp/out"
	echo precious >"$tmp/out/trace"
	expect_error 127 'cannot run' \
		lcpctl capture -o "$tmp/out/trace" -- "$tmp/missing"
	stat -c %Hd:%Ld "$tmp/out" >"$block/dev"
	expect_error 1 'is on lcp0 itself' lcpctl capture -o "$tmp/out/trace"
	mock_device lcp0
	head -c 100 /dev/zero >"$debug/capture"
	expect_error 1 'cannot understand' lcpctl capture -o "$tmp/out/trace"
	rm "$debug/capture"
	expect_error 1 'cannot open' lcpctl capture -o "$tmp/out/trace"
	expect "$(ls -A "$tmp/out"):$(<"$tmp/out/trace")" = trace:precious
}

test_a_full_disk_is_an_error_and_keeps_what_fitted() {
	local io

	stream 3000
	ulimit -f 1000
	for io in --json --no-io-uring; do
		expect_error 1 'File too large' lcpctl capture $io -o "$tmp/trace"
		lcpsim info --json "$tmp/trace" | jq -e '.truncated and .stores > 300'
	done
}

test_usage() {
	stream 1
	expect_error 2 '-o FILE' lcpctl capture
	expect_error 2 "'--' before a command" lcpctl capture -o "$tmp/x" lcp0 ls
	expect_error 2 'share standard output' lcpctl capture --json -o -
	expect_error 1 'No such file' lcpctl capture -o "$tmp/missing/x"
}

run_tests
