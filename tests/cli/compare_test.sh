#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim compare, several cores, and CSV
. tests/tap.sh
. tests/cli/mock_capture.sh
. tests/cli/nvmain.sh
PATH=$PWD/build/san/bin:$PATH

# loops LINES: a din trace that goes ten times through so many lines
loops() {
	awk -v lines="$1" 'BEGIN { for (i = 0; i < 10 * lines; i++)
		printf "2 0\n0 %x\n", i % lines * 64 }'
}

test_each_design_gets_what_a_replay_of_it_gets() {
	local preset

	nvmain_trace 1 5000 >"$tmp/trace"
	lcpsim compare --json "${small[@]}" -p camp,full -p lcp-bdi - <"$tmp/trace" >"$tmp/report"
	for preset in baseline camp full lcp-bdi; do
		diff <(jq ".designs[] | select(.name == \"$preset\") | del(.name)" "$tmp/report") \
		     <(lcpsim replay --json "${small[@]}" -p $preset "$tmp/trace" |
			jq 'del(.name, .version, .traces, .labels, .baseline)')
	done
	expect "$(jq '[.designs[].link.bytes] | unique | length' "$tmp/report")" -eq 4
}

test_all_presets_give_the_same_on_any_number_of_threads() {
	nvmain_trace 1 3000 >"$tmp/trace"
	lcpsim compare --json "${small[@]}" -j1 "$tmp/trace" >"$tmp/one"
	lcpsim compare --json "${small[@]}" -j5 "$tmp/trace" | cmp - "$tmp/one"
	jq -e '[.designs[].name] | .[0] == "baseline" and index("full") and
		index("srrip") and index("v-way") and length == (unique | length)' "$tmp/one"
	jq -e 'has("stores") | not' "$tmp/one"
}

test_a_design_is_presets_keys_and_files() {
	printf 'llc.codec = fpc\nllc.ways = 2\n' >"$tmp/mine.ini"
	diff - <(lcpsim compare --json --no-baseline --set llc.size=1M -d camp \
		-d 'big: llc.size=4M, camp' -d "file:$tmp/mine.ini" tests/golden/sample.nvmain |
		jq -r '.designs[] | [.name, .settings["llc.size", "llc.ways", "llc.codec"]] | join(" ")') <<-END
		camp 1M 16 bdi
		big 4M 16 bdi
		file 1M 2 fpc
	END
}

test_the_table_has_a_row_for_each_design() {
	loops 100 >"$tmp/trace"
	lcpsim compare -d small:l1.size=1K --metrics L1.Misses,l1.nonsense "$tmp/trace" \
		>"$tmp/table" 2>"$tmp/log"
	grep -E '^design +L1 misses$' "$tmp/table"
	grep -E '^baseline +100$' "$tmp/table"
	grep -E '^small +1,000 \+900\.0%$' "$tmp/table"
	grep "no design has a metric 'l1.nonsense'" "$tmp/log"
}

test_the_summary_names_the_best_and_wide_changes_have_a_table() {
	local designs=(-s l1.size=1K -d same:l1.ways=2 -d big:l1.size=32K -d bigger:l1.size=64K)

	loops 100 >"$tmp/trace"
	lcpsim compare "${designs[@]}" --metrics l1.misses,l1.accesses "$tmp/trace" |
		sed -n 3,5p | tr -s ' ' | diff - <(cat <<-END
			The best of 4 designs, against baseline
			 L1 misses 100 -90.0% big, bigger

		END
		)
	lcpsim compare "${designs[@]}" "$tmp/trace" --metrics \
		l1.misses,l1.accesses,l1.mpki,l1.miss_rate,llc.accesses,llc.misses,system.cycles |
		sed -n '/^Changes against baseline$/,$p' | tr -s ' ' >"$tmp/changes"
	grep -x 'same = = = = = = =' "$tmp/changes"
	grep -F 'big -90.0% = -90.0% -90.0% -90.0% = -' "$tmp/changes"
}

test_cores_that_do_not_meet_have_a_weighted_speedup_of_their_number() {
	loops 100 >"$tmp/trace"
	expect "$(lcpsim replay --json --set dram.banks=0 "$tmp/trace"{,,,} |
		jq -c '[.system.weighted_speedup + 0, .llc.misses, .core3.instructions]')" = '[4,400,1000]'
}

test_weighted_speedup_divides_by_the_baseline_alone() {
	local options=(--json "${small[@]}" -p camp)

	loops 400 >"$tmp/a"
	loops 300 >"$tmp/b"
	lcpsim compare "${options[@]}" -j1 "$tmp/a" "$tmp/b" >"$tmp/both"
	lcpsim compare "${options[@]}" -j4 "$tmp/a" "$tmp/b" | cmp - "$tmp/both"
	{ lcpsim compare "${options[@]}" "$tmp/a"; lcpsim compare "${options[@]}" "$tmp/b"; } |
		jq -es --slurpfile both "$tmp/both" 'map(.designs[0].system.ipc) as [$a, $b] |
			$both[0].designs | length == 2 and all(.system.weighted_speedup |
				. < 1.9) and all(.system.weighted_speedup -
				.core0.ipc / $a - .core1.ipc / $b | fabs < 1e-6)'
}

test_a_mix_says_what_it_cannot_do() {
	local nvmain=tests/golden/sample.nvmain

	expect_error 0 'Weighted speedup is left out' lcpsim replay $nvmain $nvmain
	expect_error 1 'must be a regular file' lcpsim replay $nvmain - </dev/null
	expect_error 1 'must be a regular file' lcpsim replay $nvmain <(cat $nvmain)
	expect_error 1 'cannot share a model' lcpsim replay $nvmain tests/golden/capture-v1.lcpt
}

test_csv_has_the_figures_of_the_json_and_keeps_text_as_text() {
	local name=$'=1+2,"two"\nlines' trace=$PWD/tests/golden/sample.nvmain

	cd "$tmp"
	cp "$trace" $'@\xff.nvt'
	lcpsim compare --csv -d "$name:full" -d ' -1;+2:camp' @*.nvt >csv
	lcpsim compare --json -d "$name:full" -d ' -1;+2:camp' @*.nvt >json
	python3 - "$name" <<-END
		import csv, json, sys
		rows = list(csv.DictReader(open("csv", newline="", encoding="utf-8"), strict=True))
		assert [row["design"] for row in rows] == ["baseline", "'" + sys.argv[1], "' -1;+2"]
		assert rows[0]["traces"] == "'@?.nvt" and rows[1]["llc.codec"] == "bdi"
		assert rows[0]["llc.compressions"] == ""
		for row, design in zip(rows, json.load(open("json"))["designs"]):
		    assert int(row["l1.misses"]) == design["l1"]["misses"]
		    assert float(row["l1.miss_rate"]) == design["l1"]["miss_rate"]
	END
}

test_a_name_cannot_drive_the_terminal() {
	lcpsim compare -d $'\e[2Jname\xc2\x9b:camp' tests/golden/sample.nvmain | grep '^?\[2Jname? '
}

test_the_progress_bar_is_on_a_terminal_or_by_request() {
	local command='lcpsim compare -p camp tests/golden/sample.din'

	expect "$($command 2>&1 >/dev/null)" = ""
	$command --progress 2>&1 >/dev/null | grep '\[#*\] 100%'
	script -qec "$command >/dev/null" /dev/null </dev/null | grep '100%'
	expect "$(script -qec "$command --no-progress >/dev/null" /dev/null </dev/null)" = ""
	loops 1 | lcpsim compare -p camp --progress - 2>&1 >/dev/null | grep '10 events'
}

test_a_capture_is_compared_on_every_format_and_on_zram() {
	mock_capture 40
	lcpsim compare --json - < <(cat "$tmp/trace") >"$tmp/report"
	jq -e '[.stores[].name] | .[0] == "lcp-bdi" and .[-2:] == ["zram-lz4", "zram-zstd"] and
		index("lcpz") and length == (unique | length)' "$tmp/report"
	# Each page is stored and loaded, and there is one more store of a line.
	jq -e 'all(.stores[].device; .requested_bytes == 80 * 4096 + 64 and
		(has("disk_writes") | not))' "$tmp/report"
	diff <(jq '.designs[].name' "$tmp/report") \
	     <(lcpsim compare --json tests/golden/sample.nvmain | jq '.designs[].name')
	diff <(jq '.stores[0].device' "$tmp/report") <(lcpsim replay --json "$tmp/trace" | jq .device)

	lcpsim merge --json "$tmp/report" | cmp - "$tmp/report"
	expect "$(lcpsim merge "$tmp/report" | grep -Eo '^(What each|zram-zstd|The modelled|baseline)' |
		uniq | paste -sd,)" = 'What each,zram-zstd,The modelled,baseline'
	lcpsim merge --csv --metrics l1.accesses,device.loads "$tmp/report" >"$tmp/csv"
	grep '^design,traces,.*,l1.accesses,store,device.loads,notes$' "$tmp/csv"
	grep '^baseline,.*,5121,,,' "$tmp/csv"
	grep '^device:zram-lz4,.*,,zram-lz4,40,' "$tmp/csv"
}

test_a_mem_limit_sends_pages_to_disk() {
	local command=(lcpsim compare --store 'ZRAM-LZ4, lcp' "$tmp/trace")

	mock_capture 1000
	"${command[@]}" --json --mem-limit 1G | jq -e 'all(.stores[]; .device.disk_writes == 0)'
	"${command[@]}" --json --mem-limit '0.5 MiB' >"$tmp/report"
	jq -e '[.stores[].name] == ["zram-lz4", "lcp"] and .designs == [] and
		all(.stores[].device; .mem_limit_bytes == 524288 and .disk_writes > 0)' "$tmp/report"
	"${command[@]}" --mem-limit 512K | tee "$tmp/table" | cmp - <(lcpsim merge "$tmp/report")
	grep 'under a mem_limit of 512.0 KiB' "$tmp/table"
	grep '^  Bytes written to disk ' "$tmp/table"
}

test_named_designs_run_on_a_capture_without_the_formats() {
	local capture=tests/golden/capture-v1.lcpt

	lcpsim compare --json -p camp $capture |
		jq -e '[.designs[].name] == ["baseline", "camp"] and (has("stores") | not)'
	lcpsim compare -p camp $capture | sed -n 4p | grep "not the device's figures"
	lcpsim compare --json -p camp --mem-limit 1M $capture |
		jq -e '(.designs | length) == 2 and (.stores | length) > 2'
	lcpsim compare --json -s system.capture=l1-misses $capture | jq -e 'has("stores") | not'
}

test_usage() {
	local trace=tests/golden/sample.din

	expect_error 2 'to compare several, use --preset' lcpsim compare -d camp,full $trace
	expect_error 2 "'champ' is not one of baseline" lcpsim compare -p champ $trace
	expect_error 2 'odd: llc.size' lcpsim compare -d odd:llc.ways=7 $trace
	expect_error 1 'missing.ini: No such file' lcpsim compare -d missing.ini $trace
	expect_error 1 'mem-limit is for a capture' lcpsim compare --mem-limit 1M $trace
	expect_error 2 'store is for one capture' lcpsim compare --store all $trace $trace
	expect_error 2 'settings are for designs' lcpsim compare --store all -s llc.size=1M $trace
	expect_error 2 "'lots' is not a size" lcpsim compare --mem-limit lots $trace
	expect_error 2 "'zswap' is not one of lcp" lcpsim compare --store zswap $trace
	expect_error 1 'No space left' sh -c "lcpsim compare --html -p camp $trace >/dev/full"
}

run_tests
