#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim export
. tests/tap.sh
PATH=$PWD/build/san/bin:$PATH

# What each simulator's parser takes
declare -A syntax=(
	[ramulator-cpu]='(0|[1-9][0-9]*) (-1|0|[1-9][0-9]*)( (0|[1-9][0-9]*))?'
	[ramulator-dram]='0x[0-9a-f]+ [RW]'
	[ramulator2]='(LD|ST) 0x[0-9a-f]+'
	[dramsim3]='0x[0-9a-f]+ (READ|WRITE) [0-9]+'
)
small=(-s l1.size=1K -s llc.size=16K)
# A cache of one line, and nothing else
one_line=(-s l1.size=0 -s llc.size=64 -s llc.ways=1)

# The counts of reads and writes, from a replay and from an exported trace
replayed() {
	lcpsim replay --json "$@" | jq -c '.llc | [.misses, .dirty_evictions]'
}

imported() {
	local file

	for file; do
		lcpsim info --json "$file"
	done | jq -sc '[(map(.loads) | add), (map(.stores) | add)]'
}

# program SEED: 6,000 accesses to 64 KiB, with 0 to 9 other instructions between
program() {
	awk -v seed="$1" 'BEGIN { srand(seed); for (i = 0; i < 6000; i++)
		printf "%d %d %s\n", rand() * 10, 65536 + int(rand() * 8192) * 8,
			rand() < 0.3 ? "W" : "R" }'
}

# exports EXPECTED ARGUMENT...: with ; for each line's end
exports() {
	expect "$(lcpsim export "${@:2}" | paste -sd ';')" = "$1"
}

test_a_small_case_in_each_form() {
	printf '7 4096 W\n2 4100 R\n9 8192 R\n0 4096 R\n' >"$tmp/trace"
	set -- "${one_line[@]}" "$tmp/trace"
	exports '7 4096;12 8192 4096;0 4096' --to ramulator-cpu "$@"
	exports '0x1000 R;0x2000 R;0x1000 W;0x1000 R' --to ramulator-dram "$@"
	exports 'LD 0x1000;LD 0x2000;ST 0x1000;LD 0x1000' --to ramulator2 "$@"
	exports '10 8192 4096;0 4096' --to ramulator-cpu -s system.warmup=10 "$@"
	exports '0x0 R;0x1000 R;0x0 W;0x0 R' --to ramulator-dram -s system.placement=first-touch "$@"
}

test_ramulator_gets_every_instruction_in_any_design() {
	local preset

	printf '7 4096\n2 8192\n989 8192\n' >"$tmp/trace"
	exports '7 4096;992 8192' --to ramulator-cpu "$tmp/trace"
	lcpsim record -o "$tmp/recorded" --length 100K --stop -- ls >/dev/null
	for preset in baseline camp; do
		lcpsim export --to ramulator-cpu -p $preset -s system.warmup=9000 -o "$tmp/out" \
			"$tmp/recorded"
		expect "$(awk '{ sum += $1 + ($2 != -1) } END { print sum }' "$tmp/out")" -eq 91000
	done
}

test_dramsim3_counts_dram_cycles() {
	# 500 instructions and a stall of 250 cycles are 187.5 ns at 4 GHz.
	printf '99 4096\n499 8192\n499 12288\n' >"$tmp/trace"
	set -- --to dramsim3 -s l1.size=0 -s llc.size=0 -s dram.banks=0 -s dram.latency=250 "$tmp/trace"
	exports '0x1000 READ 0;0x2000 READ 100;0x3000 READ 200' "$@"
	exports '0x1000 READ 0;0x2000 READ 300;0x3000 READ 600' --tck 0.625 "$@"
}

test_an_export_imports_with_the_counts_of_the_replay() {
	local form trace expected

	program 1 >"$tmp/plain"
	lcpsim record -o "$tmp/recorded" --length 100K --stop -- ls >/dev/null
	for trace in plain recorded; do
		set -- "${small[@]}" -p bdi-cache -s system.warmup=9000 "$tmp/$trace"
		expected=$(replayed "$@")
		expect "$(jq min <<<"$expected")" -gt 20
		for form in "${!syntax[@]}"; do
			lcpsim export --to "$form" -o "$tmp/out" "$@" | grep '^exported '
			expect "$(imported "$tmp/out")" = "$expected" "$trace as $form"
			expect "$(grep -cvxE "${syntax[$form]}" "$tmp/out")" -eq 0 "bad lines of $form"
		done
	done
}

test_a_mix() {
	local expected

	program 1 >"$tmp/a"
	program 2 >"$tmp/b"
	set -- "${small[@]}" -s system.warmup=5000 "$tmp/a" "$tmp/b"
	expected=$(replayed "$@")
	lcpsim export --to ramulator-cpu -o "$tmp/0" -o "$tmp/1" "$@"
	expect "$(imported "$tmp"/{0,1})" = "$expected"
	lcpsim export --to dramsim3 "$@" >"$tmp/out"
	expect "$(imported "$tmp/out")" = "$expected"
	sort -c -s -n -k 3 "$tmp/out"
	expect "$(cut -d ' ' -f 1 "$tmp/out" | sort -u | wc -l)" -gt 1024 "lines of both cores"
	expect_error 2 'give -o once for each trace' lcpsim export --to ramulator-cpu "$@"
	expect_error 2 'given for two cores' lcpsim export --to ramulator-cpu -o "$tmp/x" -o "$tmp/./x" "$@"
}

test_what_ramulator_cannot_say_draws_a_warning() {
	set -- lcpsim export --to ramulator-cpu -s l1.size=0 -s llc.size=0 -o "$tmp/out" "$tmp/trace"
	{ echo 0x0 R; printf '0x%x W\n' $(seq 64 64 128000); } >"$tmp/trace"
	expect_error 0 '1999 write-backs had no miss' "$@"
	expect "$(imported "$tmp/out")" = '[1,2000]'
	expect "$(cut -d ' ' -f 3 "$tmp/out")" = "$(seq 64 64 128000)"
	printf '2147483650 0xffffffffffffffc0\n6 64\n' >"$tmp/trace"
	expect_error 0 '3 instructions were left out' "$@"
	expect "$(paste -sd ';' "$tmp/out")" = '2147483647 9223372036854775744;6 64'
}

test_a_failed_export_destroys_nothing() {
	local output

	mkdir "$tmp/dir"
	cd "$tmp/dir"
	program 1 >good
	{ cat good; echo bad; } >bad
	echo '[l1]' >settings
	echo precious >old
	ln -s old link
	ln good twin
	cksum -- * >../before
	set -- lcpsim export --to dramsim3 "${small[@]}" -c settings
	for output in old link new; do
		expect_error 1 'bad:6001: bad line' "$@" -o $output bad
	done
	expect_error 1 'nothing to export' "$@" -s system.warmup=1M -o old good
	for output in good twin settings; do
		expect_error 1 'which is an input' "$@" -o $output good
	done
	# shellcheck disable=SC2094 # the mistake under test
	expect_error 1 'which is an input' "$@" -o good - <good
	expect_error 1 'No space left' "$@" -o /dev/full good
	(ulimit -f 8; trap '' XFSZ; expect_error 1 'File too large' "$@" -o old good)
	cksum -- * | cmp - ../before
	expect "$(find . -name '.lcp-*')" = ''
	"$@" -o link good
	[[ -L link ]]
	"$@" good | cmp - old
}

test_a_killed_export_leaves_no_file() {
	local pid

	mkfifo "$tmp/pipe"
	mkdir "$tmp/dir"
	lcpsim export --to dramsim3 -o "$tmp/dir/out" "$tmp/pipe" &
	pid=$!
	exec 4>"$tmp/pipe"
	for _ in {1..4}; do program 1; done >&4
	until [[ $(ls -A "$tmp/dir") ]]; do sleep 0.05; done
	kill $pid
	wait $pid || expect $? -eq 143
	expect "$(ls -A "$tmp/dir")" = ''
}

test_a_wrong_command_line() {
	set -- tests/golden/sample.din
	expect_error 2 'say what to write with --to' lcpsim export "$1"
	expect_error 2 'one of ramulator-cpu, ' lcpsim export --to gem5 "$1"
	expect_error 2 'give 1 to 16 traces' lcpsim export --to dramsim3
	expect_error 2 'only one trace can be' lcpsim export --to dramsim3 - -
	expect_error 2 "not 'nan'" lcpsim export --to dramsim3 --tck nan "$1"
	expect_error 2 '--tck is for dramsim3' lcpsim export --to ramulator2 --tck 1 "$1"
	expect_error 2 'give -o once:' lcpsim export --to dramsim3 -o "$tmp/a" -o "$tmp/b" "$1" "$1"
	expect_error 1 'No such file' lcpsim export --to dramsim3 -o "$tmp/no/file" "$1"
}

run_tests
