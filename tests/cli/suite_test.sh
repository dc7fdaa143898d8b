#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim suite
. tests/tap.sh
. tests/cli/nvmain.sh
PATH=$PWD/build/san/bin:$PWD/build/tests:$PATH

designs=("${small[@]}" -p 'bdi-cache,full')

# Sets $traces to three, of different lengths.
make_traces() {
	local i

	traces=("$tmp"/{one,two,three}.nvm)
	for i in 0 1 2; do
		nvmain_trace $((i + 1)) $((1500 + 500 * i)) >"${traces[i]}"
	done
}

# loop LINES: four passes over so many lines, in Ramulator's CPU trace
loop() {
	awk -v lines="$1" 'BEGIN { for (i = 0; i < 4 * lines; i++) print 9, i % lines * 64 }'
}

test_each_trace_runs_alone_as_compare_runs_it() {
	local i

	make_traces
	lcpsim suite --json "${designs[@]}" "${traces[@]}" >"$tmp/suite"
	expect "$(jq -r '.designs[] | "\(.workload)/\(.name)"' "$tmp/suite" | xargs)" = \
		"$(echo {one,two,three}/{baseline,bdi-cache,full})"
	for i in 0 1 2; do
		diff <(jq ".traces[$i], (.designs[3 * $i:3 * $i + 3][] | del(.workload, .class))" "$tmp/suite") \
		     <(lcpsim compare --json "${designs[@]}" "${traces[i]}" | jq '.traces[], .designs[]')
	done
}

test_the_mean_is_geometric_in_every_form() {
	local ratio

	make_traces
	lcpsim suite --json "${designs[@]}" "${traces[@]}" >"$tmp/suite"
	ratio=$(jq '[.designs[].link.bytes] | pow(.[2] * .[5] * .[8] / .[0] / .[3] / .[6]; 1 / 3)' "$tmp/suite")
	jq -e --argjson ratio "$ratio" '$ratio < 0.9 and (.means[2] | .over == "all" and .name == "full" and
		(.ratios["link.bytes"] - $ratio | fabs) < 1e-8)' "$tmp/suite"
	set -- lcpsim merge --metrics link.bytes "$tmp/suite"
	"$@" --csv | grep -E "^mean of all,,full,.*,$(printf %.10g "$ratio"),$"
	"$@" --svg | grep "<title>$(printf %.4g "$ratio")</title>"
	ratio=$(printf '%+.1f%%' "$(jq -n "100 * ($ratio - 1)")")
	"$@" --html | grep '>mean of all</div>.*'"$ratio"
	"$@" | tee "$tmp/table" | grep -A2 '^mean of all' | grep -E "full .* $ratio +#+\|$"
	expect "$(grep -c '|' "$tmp/table")" -eq 12 bars
	expect "$(wc -L <"$tmp/table")" -le 80 width
}

test_designs_can_be_chosen_and_set_against_another() {
	make_traces
	lcpsim suite --json "${designs[@]}" -d 'a,b:srrip' "${traces[@]}" >"$tmp/suite"
	set -- lcpsim merge --csv --metrics link.bytes "$tmp/suite"
	expect "$("$@" --against bdi-cache --only a,b,full | grep '^two' | cut -d, -f3 | xargs -d'\n')" = \
		'bdi-cache full "a'
	lcpsim merge --json --against full "$tmp/suite" | jq -e '.means |
		(.[0].ratios["link.bytes"] - .[0].values["link.bytes"] / .[2].values["link.bytes"] | fabs) < 1e-8'
	expect_error 2 "'camp' is not one of the designs: baseline, bdi-cache" "$@" --against camp
	expect_error 2 "'camp' is not one" lcpsim suite --only full,camp "${designs[@]}" "${traces[@]}"
}

test_a_design_that_is_left_out_has_no_notes() {
	make_traces
	lcpsim suite --json -p full -d lz:baseline,memory.design=lz "${traces[@]}" >"$tmp/suite"
	expect "$(lcpsim merge --only lz "$tmp/suite" | tr -s '\n ' ' ' | grep -c 'is a bound')" = 1
	expect "$(lcpsim merge --only full "$tmp/suite" | tr -s '\n ' ' ' | grep -c 'is a bound')" = 0
}

test_the_memory_intensive_have_a_mean_of_their_own() {
	loop 2048 >"$tmp/heavy"
	awk 'BEGIN { for (i = 0; i < 1000; i++) print 9, 4096 }' >"$tmp/light"
	lcpsim suite --json "${designs[@]}" "$tmp"/{heavy,light} >"$tmp/suite"
	jq -e '(.means | map(.over) | unique) == ["all", "memory-intensive"] and
		.means[0].values["llc.mpki"] == .designs[0].llc.mpki' "$tmp/suite"
	# A figure of zero leaves no mean, and not one of the rest.
	jq -e '.means[3].values | has("llc.misses") and (has("llc.evictions") | not)' "$tmp/suite"
}

test_shards_and_threads_give_the_whole() {
	local options count i form

	make_traces
	for options in '' '--vary llc.size=16K,32K --group 4' '--mixes 2 --by none'; do
		read -ra options <<<"$options"
		set -- "${designs[@]}" "${options[@]}" "${traces[@]}"
		lcpsim suite --json -j1 "$@" >"$tmp/whole"
		for count in 2 7; do
			for ((i = count; i > 0; i--)); do
				lcpsim suite --shard $i/$count "$@"
			done >"$tmp/shards"
			lcpsim merge --json "$tmp/shards" | cmp - "$tmp/whole"
		done
		for form in table json csv html svg; do
			cmp <(lcpsim merge --format $form "$tmp/whole") <(lcpsim suite -j7 --format $form "$@")
		done
	done
	lcpsim suite --shard 1/2 "$@" >"$tmp/1"
	expect_error 1 'its mixes are not those' lcpsim merge "$tmp/1" <(lcpsim suite --shard 2/2 --seed 2 "$@")
}

test_a_varied_setting_draws_the_means_as_lines() {
	make_traces
	lcpsim suite --svg "${designs[@]}" -v llc.size=16K,32K,64K,128K "${traces[@]}" >"$tmp/svg"
	expect "$(grep -c '<polyline' "$tmp/svg")" -eq 3
	expect "$(grep -c '<circle' "$tmp/svg")" -eq 12
}

test_mixes_are_seeded_and_all_differ() {
	make_traces
	set -- lcpsim suite --json "${small[@]}" --no-baseline -p full --by none "${traces[@]}"
	expect "$("$@" --mixes 9 | jq -c '.suite.workloads | map(.traces) | sort')" = '[[0,1],[0,2],[1,2]]'
	"$@" --mixes 2 --cores 16 >"$tmp/suite"
	# Each trace is drawn five times before any is drawn a sixth.
	jq -e '.suite.workloads | all(.traces | group_by(.) | map(length) | sort == [5, 5, 6])' "$tmp/suite"
	jq -e '.designs | all(.l1.accesses > 16 * 1500)' "$tmp/suite"
	expect "$(for seed in 1 2 3 4; do "$@" --mixes 1 --seed $seed | jq -c .suite.workloads; done |
		sort -u | wc -l)" -gt 1
}

test_mixes_go_by_the_classes_of_the_thesis() {
	[[ -x build/libexec/lcp/lcp-recorder ]] || skip "the recorder is for x86-64"
	# Small numbers in 64 KiB, in 1.5 MiB and in 64 MiB
	lcpsim record -o "$tmp/fits" --skip 200K -- subject walk 64 40000
	lcpsim record -o "$tmp/sensitive" --skip 200K -- subject walk 1536 100000
	lcpsim record -o "$tmp/large" --skip 200K -- subject walk 65536 200000
	set -- build/bin/lcpsim suite -p bdi-cache --mixes 1 "$tmp"/{fits,sensitive,large}
	"$@" --json >"$tmp/suite"
	expect "$(jq -r '.suite.classes[].class' "$tmp/suite" | xargs)" = 'LCLS LCHS HCLS'
	expect "$(jq -r '.designs[] | select(.name == "baseline") | "\(.class):\(.workload)"' "$tmp/suite" | xargs)" = \
		"LCLS-LCLS:fits+fits LCLS-HCLS:fits+large LCLS-LCHS:fits+sensitive HCLS-HCLS:large+large HCLS-LCHS:large+sensitive LCHS-LCHS:sensitive+sensitive"
	diff <(jq '.designs[3] | del(.workload, .class)' "$tmp/suite") \
	     <(build/bin/lcpsim compare --json -p bdi-cache "$tmp"/{fits,large} | jq '.designs[1]')
	lcpsim merge "$tmp/suite" | grep -E '^mean of HCLS-LCHS'
}

test_a_trace_of_three_common_sizes_is_heterogeneous() {
	local kinds

	# Lines of zeros, of one word, and of small words
	for kinds in 2 3; do
		awk -v kinds=$kinds 'BEGIN { for (i = 0; i < 300; i++) {
			line = ""
			for (word = 0; word < 16; word++)
				line = line sprintf("%02x000000", i % kinds == 2 ? word : i % kinds)
			printf "0 R 0x%x %s 0\n", i * 64, line
		} }' >"$tmp/$kinds"
	done
	expect "$(lcpsim suite --json -p full -s link.ec=ec1 --mixes 1 --by sizes "$tmp"/[23] |
		jq -r '.suite | .classes[].peaks, .workloads[].class' | xargs)" = \
		'2 3 Homo-Homo Homo-Hetero Hetero-Hetero'
	expect_error 1 "$tmp/2: a class by sensitivity needs data, instruction counts" \
		lcpsim suite --mixes 1 "$tmp"/[23]
}

test_names_stay_text_and_apart() {
	local name='=a<b>&"c'

	mkdir "$tmp/x"
	loop 100 | tee "$tmp/$name.t" >"$tmp/x/$name.t"
	lcpsim suite --csv -p camp "$tmp/$name.t" | grep -F "\"'=a<b>&\"\"c\",,camp"
	lcpsim suite --svg -p camp "$tmp/$name.t" | python3 -c '
import sys, xml.dom.minidom
assert sys.argv[1] in [t.firstChild.data for t in xml.dom.minidom.parse(sys.stdin).getElementsByTagName("text")]' "$name"
	expect "$(lcpsim suite --json -p camp "$tmp"/{,x/}"$name.t" | jq -r '.designs[2].workload')" = "$tmp/x/$name.t"
}

test_a_damaged_report_is_refused_or_printed() {
	local damage form status

	make_traces
	lcpsim suite --json "${designs[@]}" "${traces[@]}" >"$tmp/suite"
	for damage in 'del(.designs[0])' '.suite = 1' '.sweep.grid = {"a": []}' 'del(.labels)' \
		'.designs[1].llc.misses = 1e308' '.designs[].llc.misses = -1' '.designs[] |= {}' \
		'.sweep.grid = {"design": [1, 2, 3]}' '.sweep.grid = {"design": ["a"], "b": ["1", "2", "3"]}'; do
		jq "$damage" "$tmp/suite" >"$tmp/damaged"
		for form in table json csv html svg; do
			lcpsim merge --format $form "$tmp/damaged" >/dev/null 2>"$tmp/log" && continue
			status=$?
			expect "$status $(grep -cv '^lcpsim: ' "$tmp/log")" = '1 0' "$damage as $form: $(<"$tmp/log")"
		done
	done
}

test_usage() {
	local sample=tests/golden/sample.nvmain

	expect_error 2 'give 1 to 1000 traces' lcpsim suite
	expect_error 2 '--cores is for mixes' lcpsim suite --cores 4 $sample
	expect_error 2 'from 2 to 16' lcpsim suite --mixes 1 --cores 17 $sample
	expect_error 2 'sensitivity' lcpsim suite --mixes 1 --by colour $sample
	expect_error 2 'a shard of a suite is JSON' lcpsim suite --shard 1/2 --csv $sample
	expect_error 2 'more than 10000 runs' lcpsim suite -v "dram.latency=$(seq -s, 300 700)" $sample $sample
	expect_error 1 'must be a regular file' lcpsim suite - <$sample
	expect_error 1 "$tmp/missing" lcpsim suite $sample "$tmp/missing"
}

run_tests
