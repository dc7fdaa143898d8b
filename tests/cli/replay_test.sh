#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim replay and lcpsim settings, on captures
. tests/tap.sh
. tests/cli/mock_capture.sh
PATH=$PWD/build/san/bin:$PATH

golden=tests/golden/capture-v1.lcpt
no_caches=(--set l1.size=0 --set llc.size=0)

test_json_has_the_design_beside_its_baseline() {
	mock_capture 200
	lcpsim replay --json "$tmp/trace" >"$tmp/report"
	# A page is 64 accesses, and there is one more store of a line.
	expect "$(jq -c '[.l1.accesses, .baseline.l1.accesses]' "$tmp/report")" = '[25601,25601]'
	expect "$(jq -c '[.settings, .baseline.settings] | map(.["memory.design"])' \
		"$tmp/report")" = '["lcp-bdi","none"]'
	expect "$(jq -c '[.llc.accesses, .llc.misses, .link.bytes] | map(type) | unique' \
		"$tmp/report")" = '["number"]'
	jq -e '.l1.misses == 12801 and .memory.effective_capacity > 1.5 and
		.baseline.memory.effective_capacity == 1' "$tmp/report"
}

test_memory_alone_holds_the_pages_in_their_size_classes() {
	mock_capture 200
	lcpsim replay --json "${no_caches[@]}" "$tmp/trace" >"$tmp/report"
	# Counting words take BDI's 17 bytes a line: 64 * (17 + 1).
	expect "$(jq -c .memory.size_classes "$tmp/report")" = '{"1152":150,"4096":50}'
	jq -e '.link.bytes < .baseline.link.bytes' "$tmp/report"
}

test_the_table_says_what_a_capture_cannot_show() {
	lcpsim replay $golden | tee "$tmp/table" | tr -s ' \n' ' ' >"$tmp/words"
	grep -E '^ +baseline +design +change$' "$tmp/table"
	grep -E '^memory.design +none +lcp-bdi$' "$tmp/table"
	grep -E '^Memory effective capacity at the peak +1.000 +[12]\.[0-9]{3} +\+[0-9.]+%$' "$tmp/table"
	grep 'little line reuse' "$tmp/words"
	grep 'IPC, MPKI and BPKI are left out' "$tmp/words"
	grep '7 events were lost' "$tmp/words"
	expect "$(wc -L <"$tmp/table")" -le 80 "width"
}

test_a_capture_leads_with_the_device() {
	mock_capture 200
	lcpsim replay "$tmp/trace" >"$tmp/table"
	expect "$(grep -Eo '^(The device in format lcp-bdi|RAM over|Size cl|The mod|  These are not|L1 acc)' \
		"$tmp/table" | paste -sd,)" = \
		'The device in format lcp-bdi,RAM over,Size cl,The mod,  These are not,L1 acc'
	grep -E '^Data held, peak +804.0 KiB$' "$tmp/table"
	grep -E '^ +4096 B +50 +24.9%  #+$' "$tmp/table"
	lcpsim replay --json "$tmp/trace" >"$tmp/report"
	jq -e '.store.name == "lcp-bdi" and .device.requested_bytes == 400 * 4096 + 64 and
		.labels["device.ram_over_time"]' "$tmp/report"
	lcpsim replay --csv --metrics l1.accesses,device.loads "$tmp/trace" >"$tmp/csv"
	expect "$(wc -l <"$tmp/csv")" -eq 3
	grep '^design,.*,25601,lcp-bdi,200,' "$tmp/csv"
	lcpsim replay --json -s memory.design=lcpz --mem-limit 1M $golden |
		jq -e '.store.name == "lcpz" and .device.mem_limit_bytes == 1048576'
}

test_the_caveat_is_only_for_swap_that_went_through_caches() {
	expect "$(lcpsim replay "${no_caches[@]}" $golden | grep -c 'These are not')" -eq 0
	lcpsim replay -s system.capture=l1-misses $golden >"$tmp/table"
	sed -n 3p "$tmp/table" | grep -x 'Summary: design against baseline'
	expect "$(grep -c 'The device\|These are not' "$tmp/table")" -eq 0
}

test_a_saved_replay_prints_in_every_form() {
	local form options

	for options in $golden '--no-baseline tests/golden/sample.nvmain'; do
		xargs lcpsim replay --json <<<"$options" >"$tmp/saved"
		for form in table json csv html; do
			xargs lcpsim replay --format $form <<<"$options" |
				cmp - <(lcpsim merge --format $form "$tmp/saved")
		done
	done
}

test_the_summary_says_what_is_better_in_sensible_units() {
	lcpsim replay --json tests/golden/sample.din | jq '
		.baseline.system.ipc = 0.5 | .system.ipc = 0.75 | .llc.mpki = .baseline.llc.mpki |
		.baseline.energy += { total: 999600, l1: 12.34, llc: 2e12 } |
		.energy += { total: 1999200, l1: 12340, llc: 0 }' >"$tmp/saved"
	lcpsim merge "$tmp/saved" | tr -s ' ' >"$tmp/table"
	head "$tmp/table" | grep -x ' System IPC 0.750 +50.0% better'
	head "$tmp/table" | grep -x ' LLC MPKI [0-9,.]* no change'
	head "$tmp/table" | grep -x ' Energy in all 2.00 mJ +100.0% worse'
	grep -x 'Energy in all 1.00 mJ 2.00 mJ +100.0%' "$tmp/table"
	grep -x 'Energy in L1 12.3 nJ 12.3 uJ +99900%' "$tmp/table"
	grep -x 'Energy in the LLC 2000 J 0 nJ -100.0%' "$tmp/table"
	lcpsim merge --csv --metrics energy.total "$tmp/saved" | grep '^design,.*,1999200,'
}

test_a_truncated_trace_replays_to_the_cut() {
	mock_capture 300
	head -c $(($(stat -c %s "$tmp/trace") / 2)) "$tmp/trace" >"$tmp/half"
	lcpsim replay --json "${no_caches[@]}" "$tmp/half" >"$tmp/report" 2>"$tmp/log"
	grep "warning: $tmp/half: byte [0-9]*: the trace is truncated" "$tmp/log"
	expect "$(jq -c '[.traces[0].truncated, .memory.pages]' "$tmp/report")" = '[true,128]'
}

test_a_doubt_about_the_format_is_not_a_truncation() {
	seq -f '0 %.0f' 140000000 64 140012800 >"$tmp/trace"
	lcpsim replay --json "$tmp/trace" | jq -e '.traces[0] | .warning and .truncated == false'
	lcpsim replay --html "$tmp/trace" | grep 'class="caveat">.*--format'
}

test_a_damaged_trace_gives_no_report() {
	mock_capture 300
	printf XXXX | dd of="$tmp/trace" bs=1 seek=200000 conv=notrunc
	expect_error 1 'the trace is damaged' lcpsim replay "$tmp/trace"
	expect "$(lcpsim replay -j1 --no-baseline "$tmp/trace" || :)" = ""
}

# The trace is longer than the blocks that threads share.
test_threads_and_pipes_change_nothing() {
	local quick=(--json --set llc.size=0 --set llc.codec=none)

	mock_capture 1100
	lcpsim replay "${quick[@]}" -j1 --no-baseline "$tmp/trace" |
		jq 'del(.traces[].name, .labels)' >"$tmp/alone"
	lcpsim replay "${quick[@]}" -j3 - < <(cat "$tmp/trace") |
		jq 'del(.traces[].name, .labels, .baseline)' | cmp - "$tmp/alone"
}

test_files_come_first_then_presets_then_keys() {
	printf '[llc]\nsize = 1M\nways = 4\ncodec = fpc\n' >"$tmp/ini"
	expect "$(lcpsim replay --format json --set ' LLC.Policy = SRRIP' --set preset=camp \
		--set llc.ways=8 --config <(cat "$tmp/ini") $golden |
		jq -c '.settings | [.["llc.size", "llc.ways", "llc.codec", "llc.policy"]]')" \
		= '["1M","8","bdi","srrip"]'
}

test_the_printed_settings_read_back() {
	lcpsim settings --preset full --set llc.size=512K >"$tmp/ini"
	grep -x 'size = 512K' "$tmp/ini"
	lcpsim settings --config "$tmp/ini" | cmp - "$tmp/ini"
	lcpsim settings --json | jq -e '.presets.baseline and
		(.keys["link.ec"].choices | index("ec2"))'
}

test_bad_settings_are_named() {
	printf '[llc]\n\nsise = 1M\n' >"$tmp/key.ini"
	printf '[llc]\nways = 7\n' >"$tmp/ways.ini"
	expect_error 1 "key.ini:3: unknown key 'llc.sise'" lcpsim replay -c "$tmp/key.ini" $golden
	expect_error 1 'not a whole number of sets' lcpsim replay -c "$tmp/ways.ini" $golden
	expect_error 1 "$tmp/ways.ini" lcpsim replay -c "$tmp/ways.ini" $golden
	expect_error 2 'not a whole number of sets' lcpsim replay --set llc.ways=7 $golden
	expect_error 2 "unknown key 'llc.sise'" lcpsim replay --set llc.sise=1M $golden
	expect_error 2 'is not one of none, ' lcpsim replay --set llc.codec=gzip $golden
	expect_error 2 'not KEY=VALUE' lcpsim replay --set llc.size $golden
}

test_usage() {
	expect_error 2 'give 1 to 16 traces' lcpsim replay
	expect_error 2 'give 1 to 16 traces' lcpsim replay {a..q}
	expect_error 2 'choose one of' lcpsim replay --json --format table $golden
	expect_error 2 '--threads takes' lcpsim replay -j0 $golden
	expect_error 1 "$tmp/missing: No such file" lcpsim replay "$tmp/missing"
	expect_error 0 'Usage: lcpsim replay' lcpsim replay --help
}

run_tests
