#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim record, on tests/helpers/subject.c and on real programs
. tests/tap.sh
PATH=$PWD/build/san/bin:$PWD/build/tests:$PATH

record() {
	[[ -x build/libexec/lcp/lcp-recorder ]] || skip "the recorder is for x86-64"
	lcpsim record -o "$tmp/trace" "$@"
}

field() {
	lcpsim info --json "$tmp/trace" | jq -c "$1"
}

arena_stores() {
	lcpsim info --events "$tmp/trace" | awk '$2 == "store" && $3 ~ /^0x3000.....$/'
}

test_the_trace_follows_every_change_to_memory() {
	record -- subject changes >"$tmp/arena"
	arena_image "$tmp/trace" | cmp - "$tmp/arena"
	expect "$(stat -c %s "$tmp/arena")" -eq 131072
	expect "$(stat -c %a "$tmp/trace")" = 600
}

test_so_it_does_after_a_skip() {
	local total

	record -- subject changes >/dev/null
	total=$(field .instructions)
	record --skip $((total - 40000)) -- subject changes >"$tmp/arena"
	expect "$(field .instructions)" -eq 40000
	arena_image "$tmp/trace" | cmp - "$tmp/arena"
}

test_a_page_cleared_before_the_window_is_shown_and_one_never_written_is_not() {
	record -- subject zeros 9000
	record --skip $(($(field .instructions) - 20000)) -- subject zeros 9000
	expect "$(lcpsim info --events "$tmp/trace" | awk '$3 ~ /^0x30001[c-e]000$/ { print $2, $3 }' |
		sort | xargs)" = 'contents 0x30001c000 load 0x30001c000 load 0x30001d000 load 0x30001e000'
}

test_instructions_are_counted_exactly() {
	local short

	record -- subject loop 1000
	short=$(field '[.instructions, .stores]')
	record -- subject loop 9000
	expect "$(field "[.instructions - ${short}[0], .stores - ${short}[1]]")" = '[24000,8000]'
	arena_stores | awk 'NR > 1 && $1 != clock + 3 { exit 1 } { clock = $1 }
		END { if (NR != 9000) exit 1 }'
}

test_a_load_is_recorded_though_its_result_is_not_used() {
	record -- subject unused 1000
	expect "$(lcpsim info --events "$tmp/trace" | grep -c ' load 0x3000000.. ')" -eq 4000
}

test_skip_and_length_cut_at_the_instruction() {
	local first

	record -- subject loop 1000
	first=$(arena_stores | awk 'NR == 1 { print $1 }')
	record --skip $((first + 29)) --length 4 -- subject loop 1000
	diff - <(lcpsim info --events "$tmp/trace" | cut -c1-48) <<-END
		0 contents 0x300000000 4096 0a000000000000000000
		1 store 0x300000000 8 0b00000000000000
		4 store 0x300000000 8 0c00000000000000
	END
}

test_the_program_runs_on_after_the_length_unless_stopped() {
	record --length 1K -- echo finished >"$tmp/out"
	expect "$(<"$tmp/out"):$(field '[.instructions, .truncated]')" = 'finished:[1000,false]'
	record --length 1K --stop -- sh -c 'echo finished; exit 3' >"$tmp/out"
	expect "$(<"$tmp/out"):$(field '[.instructions, .truncated]')" = ':[1000,false]'
	expect_error 0 'the trace is empty' record --skip 1G -- true
}

test_threads_are_recorded_and_children_are_not() {
	record -- subject family
	expect "$(arena_stores | cut -d' ' -f3 | xargs)" = '0x300001000 0x300003000'
	expect "$(field .truncated)" = false
}

# shellcheck disable=SC2016
test_the_status_is_the_programs() {
	record -- true
	expect_error 3 recorded record -- sh -c 'exit 3'
	expect_error 143 recorded record -- sh -c 'kill $$'
	expect "$(field .truncated)" = false
	expect_error 143 recorded record -- sh -c 'kill $PPID; while :; do :; done'
	expect "$(field .truncated)" = false
	expect_error 137 'the trace is truncated' record -- sh -c 'sh -c "kill -KILL $$"; :'
	expect "$(field .truncated)" = true
	expect_error 1 'record that program directly' record -- env false
	expect "$(field .truncated)" = false
}

test_failing_to_start_spares_the_old_file() {
	record -- true
	echo precious >"$tmp/trace"
	expect_error 127 'could not start' record -- "$tmp/missing"
	expect_error 126 'could not start' record -- "$tmp/trace"
	expect "$(ls -A "$tmp"):$(<"$tmp/trace")" = trace:precious
}

test_a_full_disk_is_an_error_and_the_program_finishes() {
	record -- true
	ulimit -f 20
	expect_error 1 'File too large' record -- sh -c "echo finished >'$tmp/out'"
	expect "$(<"$tmp/out"):$(field .truncated)" = finished:true
}

test_a_pipe_carries_the_trace_and_the_program_keeps_its_input() {
	echo words | record -o - -- cat 2>"$tmp/log" |
		lcpsim replay --json --no-baseline --set system.check=on - >"$tmp/report"
	grep -x words "$tmp/log"
	jq -e '.system.ipc > 0 and .check.loads > 10000' "$tmp/report"
}

test_an_installed_copy_finds_its_recorder() {
	record -- true
	install -D build/bin/lcpsim "$tmp/a prefix/bin/lcpsim"
	ln -s "a prefix/bin/lcpsim" "$tmp/link"
	expect_error 1 'libexec/lcp/lcp-recorder' "$tmp/link" record -o "$tmp/trace" true
	cp -r build/libexec "$tmp/a prefix"
	"$tmp/link" record --json -o "$tmp/trace" true | jq -e '.instructions > 10000'
}

# near ACTUAL EXPECTED WHAT: within 1%
near() {
	note "$3: $1, cachegrind $2"
	expect $((100 * ($1 > $2 ? $1 - $2 : $2 - $1))) -le "$2" "100 times the error in $3"
}

test_l1_misses_are_within_a_percent_of_cachegrinds() {
	local ways instructions reads writes program=(gzip -kf "$tmp/input")

	cat LICENSE LICENSE docs/traces.md >"$tmp/input"
	record -- "${program[@]}"
	for ways in 2 8; do
		valgrind -q --tool=cachegrind --cache-sim=yes --D1=32768,$ways,64 \
			--I1=32768,8,64 --LL=2097152,16,64 \
			--cachegrind-out-file="$tmp/counts" "${program[@]}"
		read -r _ instructions _ _ _ reads _ _ writes _ < <(grep ^summary: "$tmp/counts")
		build/bin/lcpsim replay --json --preset baseline --set l1.ways=$ways \
			"$tmp/trace" >"$tmp/report"
		near "$(jq .l1.misses "$tmp/report")" $((reads + writes)) "$ways-way misses"
	done
	near "$(field .instructions)" "$instructions" instructions
}

test_the_golden_recording_reads_as_it_did() {
	expect "$(lcpsim info --events tests/golden/program-v1.lcpt | cut -c1-44 | xargs -d'\n')" = \
		"0 contents 0x300000000 4096 0a00000000000000 1 store 0x300000000 8 0b00000000000000 4 store 0x300000000 8 0c00000000000000 5 gap 0x0 0"
}

test_usage() {
	expect_error 2 '-o TRACE' lcpsim record true
	expect_error 2 'give a program' lcpsim record -o "$tmp/trace"
	expect_error 2 '--length takes' lcpsim record --length 0 -o "$tmp/trace" true
	expect_error 2 '--skip takes' lcpsim record --skip -1 -o "$tmp/trace" true
	expect_error 2 'share standard output' lcpsim record --json -o - true
}

run_tests
