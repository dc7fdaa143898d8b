#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim sweep and lcpsim merge
. tests/tap.sh
. tests/cli/nvmain.sh
PATH=$PWD/build/san/bin:$PATH

grid=("${small[@]}" --vary 'llc.size=16K,32K,64K' --vary 'preset=baseline,full')
sample=tests/golden/sample.nvmain

# shard I/N [OPTION]...
shard() {
	lcpsim sweep "${grid[@]}" --shard "$@" "$sample"
}

test_the_grid_is_covered_in_order() {
	nvmain_trace 1 3000 >"$tmp/trace"
	lcpsim sweep --csv "${grid[@]}" --metrics llc.misses "$tmp/trace" >"$tmp/csv"
	expect "$(cut -d, -f1 "$tmp/csv" | xargs)" = \
		"design $(echo llc.size={16,32,64}K\ preset={baseline,full})"
	grep "^llc.size=16K preset=full,.*,16K,.*,$(lcpsim replay --json "${small[@]}" -p full \
		--set llc.size=16K "$tmp/trace" | jq .llc.misses)," "$tmp/csv"
}

test_shards_from_gnu_parallel_merge_into_the_whole() {
	local count form

	nvmain_trace 1 2000 >"$tmp/trace"
	lcpsim sweep --json "${grid[@]}" "$tmp/trace" >"$tmp/whole"
	# With seven, one shard is empty.
	for count in 1 4 7; do
		seq $count | tac | PARALLEL_HOME=$tmp parallel -j2 \
			lcpsim sweep "${grid[@]}" --shard "{}/$count" "$tmp/trace" >"$tmp/shards"
		lcpsim merge --json - <"$tmp/shards" | cmp - "$tmp/whole"
	done
	for form in --csv --html --metrics=llc.misses; do
		cmp <(lcpsim merge $form "$tmp/shards") \
		    <(lcpsim sweep $form "${grid[@]}" --group 4 -j3 "$tmp/trace")
	done
}

# Past 32 designs, the results wait in a file.
test_a_long_sweep_is_the_same_whole_merged_and_in_parts() {
	local long=(--vary "dram.latency=$(seq -s, 300 307)" "${grid[@]}") form i

	nvmain_trace 1 1500 >"$tmp/trace"
	mkdir "$tmp/spool"
	export TMPDIR=$tmp/spool
	for i in 3 1 2; do
		lcpsim sweep "${long[@]}" --shard $i/3 "$tmp/trace"
	done >"$tmp/shards"
	for form in table json csv html; do
		lcpsim sweep --format $form "${long[@]}" "$tmp/trace" >"$tmp/$form"
		lcpsim merge --format $form "$tmp/shards" | cmp - "$tmp/$form"
	done
	diff <(jq '.designs[42:][] | del(.name)' "$tmp/json") \
	     <(lcpsim sweep --json -s dram.latency=307 "${grid[@]}" "$tmp/trace" |
		jq '.designs[] | del(.name)')
	expect "$(tail -1 "$tmp/csv" | grep -c ",$(jq '.designs[47].link.toggles' "$tmp/json"),")" -eq 1
	expect "$(ls -A "$tmp/spool")" = ""

	TMPDIR=$tmp/missing lcpsim merge --json "$tmp/shards" 2>"$tmp/log" | cmp - "$tmp/json"
	grep 'missing: No such file or directory; the results stay in RAM' "$tmp/log"
	expect_error 1 'spool: File too large; TMPDIR' \
		bash -c 'trap "" XFSZ; ulimit -f 1; exec lcpsim merge -' <"$tmp/shards"
}

# These results would not fit in the limit, and nor would the sanitizer.
test_memory_does_not_grow_with_the_points() {
	local form

	ulimit -d 24000
	build/bin/lcpsim sweep --json -j1 --group 1 "${small[@]}" -v "l1.latency=$(seq -s, 10)" \
		-v "dram.latency=$(seq -s, 300 399)" "$sample" >"$tmp/whole"
	for form in table json csv html; do
		build/bin/lcpsim merge --format $form "$tmp/whole" >"$tmp/$form"
		grep -c 'l1.latency=10 dram.latency=399' "$tmp/$form"
	done
}

test_shards_may_be_compressed() {
	local tool

	shard 1/2 >"$tmp/1"
	shard 2/2 >"$tmp/2"
	lcpsim sweep "${grid[@]}" "$sample" >"$tmp/whole"
	for tool in gzip xz zstd; do
		{ $tool <"$tmp/2"; $tool <"$tmp/1"; } | tee "$tmp/packed" |
			lcpsim merge - | cmp - "$tmp/whole"
		truncate -s -2 "$tmp/packed"
		expect_error 1 'the file is truncated' lcpsim merge "$tmp/packed"
	done
}

test_a_mix_is_swept_in_shards_too() {
	local traces=(tests/golden/sample.{din,lackey}) i

	for i in 1 2; do
		lcpsim sweep "${grid[@]}" --shard $i/2 "${traces[@]}" >"$tmp/$i"
	done
	lcpsim sweep --json "${grid[@]}" "${traces[@]}" >"$tmp/whole"
	lcpsim merge --json "$tmp"/[12] | cmp - "$tmp/whole"
	jq -e '.designs | length == 6 and all(.system.weighted_speedup > 0)' "$tmp/whole"
}

test_merge_refuses_shards_that_are_not_one_whole_sweep() {
	shard 1/2 >"$tmp/1"
	expect_error 1 'shard 2/2 is missing' lcpsim merge "$tmp/1"
	expect_error 1 'shard 1/2 is given twice' lcpsim merge "$tmp/1" "$tmp/1"
	shard 2/3 >"$tmp/2"
	expect_error 1 '2: one of 3 shards' lcpsim merge "$tmp"/[12]
	shard 2/2 --set l1.ways=4 >"$tmp/2"
	expect_error 1 '2: its grid, settings or release' lcpsim merge "$tmp"/[12]
	sample=tests/golden/sample.din shard 2/2 >"$tmp/2"
	expect_error 1 '2: its traces are not' lcpsim merge "$tmp"/[12]
	shard 2/2 | jq 'del(.designs[0])' >"$tmp/2"
	expect_error 1 'wrong number of designs' lcpsim merge "$tmp"/[12]
	head -n 20 "$tmp/1" >"$tmp/2"
	expect_error 1 '2:21: not a whole JSON report' lcpsim merge "$tmp"/[12]
	: >"$tmp/2"
	expect_error 1 '2: the file is empty' lcpsim merge "$tmp"/[12]
	sed 's/"labels"/"designs"/' "$tmp/1" >"$tmp/2"
	expect_error 1 'a key is repeated' lcpsim merge "$tmp/2"
	jq '.designs[0].name = "x" * 2e6' "$tmp/1" >"$tmp/2"
	expect_error 1 'more than 1 MiB' lcpsim merge "$tmp/2"
	jq '.designs = [range(10001)]' "$tmp/1" >"$tmp/2"
	expect_error 1 'more than 10000 designs' lcpsim merge "$tmp/2"
	lcpsim info --json "$sample" >"$tmp/2"
	expect_error 1 '2: not the JSON of' lcpsim merge "$tmp"/[12]
}

test_a_shard_may_be_resaved_and_its_trace_renamed() {
	cp "$sample" "$tmp/copy"
	shard 1/2 >"$tmp/1"
	sample=$tmp/copy shard 2/2 | sed '1s/^/\xef\xbb\xbf/; s/$/\r/' >"$tmp/2"
	lcpsim merge "$tmp"/[12] | cmp - <(lcpsim sweep "${grid[@]}" "$sample")
	shard 2/2 | jq -c 'to_entries | reverse | from_entries' >"$tmp/2"
	lcpsim merge --csv "$tmp"/[12] | cmp - <(lcpsim sweep --csv "${grid[@]}" "$sample")
}

test_a_saved_comparison_prints_in_another_form() {
	lcpsim compare --json -p camp "$sample" >"$tmp/saved"
	lcpsim merge --html "$tmp/saved" | cmp - <(lcpsim compare --html -p camp "$sample")
	expect_error 1 'are not those of' lcpsim merge "$tmp/saved" "$tmp/saved"
}

test_a_mangled_shard_prints_without_a_crash() {
	local edit form

	shard 1/1 >"$tmp/shard"
	for edit in '.designs[0] = 1 | .designs[1].notes = [1] | .traces = [2]' \
		    '(.designs[].memory | ..  | numbers) |= -1e308' \
		    '.designs[].memory.size_classes = {"nan": 1, "1e999": [], "": 1e308}' \
		    '.stores = [{device: {ram_over_time: [[1e308, 1e308], 1], size_classes: {"1": 1e308}}}]' \
		    '.labels[] = {label: "<b>\u001b"} | .designs[].l1.misses = [[1], 2]'; do
		for form in --csv --html --format=table --metrics=l1.accesses; do
			jq "$edit" "$tmp/shard" | lcpsim merge $form - >"$tmp/out"
		done
	done
}

test_the_golden_shard_still_merges() {
	expect "$(lcpsim merge --csv --metrics l1.misses tests/golden/shard-v1.json | cut -d, -f1-4 | xargs)" = \
		'design,traces,l1.size,l1.misses l1.size=0,sample.din,0,0 l1.size=1K,sample.din,1K,4'
}

test_a_metric_is_drawn_against_the_setting_with_a_line_for_each_design() {
	nvmain_trace 1 3000 >"$tmp/trace"
	set -- "${small[@]}" -d baseline -d 'a<b:camp' -v llc.size=16K,32K,64K "$tmp/trace"
	lcpsim sweep --json "$@" >"$tmp/whole"
	lcpsim sweep --svg --metrics llc.misses "$@" >"$tmp/svg"
	python3 -c 'import sys, xml.dom.minidom as x; x.parse(sys.argv[1])' "$tmp/svg"
	expect "$(grep -c '<polyline' "$tmp/svg")" -eq 2
	expect "$(sed -n 's|<circle.*<title>\(.*\)</title>.*|\1|p' "$tmp/svg" | xargs)" = \
		"$(jq '.designs[0, 2, 4, 1, 3, 5].llc.misses' "$tmp/whole" | xargs)"
	grep '>a&#60;b</text>' "$tmp/svg"
	grep '>llc.size</text>' "$tmp/svg"
	lcpsim merge --html "$tmp/whole" | grep 'data-metric="llc.misses"'
	expect_error 2 'only a whole sweep or suite' lcpsim compare --format svg "$sample"
	expect_error 2 'are for a suite' lcpsim merge --against baseline "$tmp/whole"
}

test_usage() {
	expect_error 2 'give the grid' lcpsim sweep "$sample"
	expect_error 2 'varied twice' lcpsim sweep -v l1.ways=1 -v L1.WAYS=2 "$sample"
	expect_error 2 '--vary takes' lcpsim sweep -v l1.ways "$sample"
	expect_error 2 'l1.ways=3: l1.size' lcpsim sweep -v l1.ways=2,3 --shard 1/2 "$sample"
	expect_error 2 'more than 10000 points' lcpsim sweep -v "l1.ways=$(seq -s, 200)" \
		-v "llc.ways=$(seq -s, 200)" "$sample"
	expect_error 2 'from 1 to 4' shard 0/4
	expect_error 2 'from 1 to 4' shard 5/4
	expect_error 2 'takes I/N' shard 1
	expect_error 1 'must be a regular file' lcpsim sweep "${grid[@]}" --group 2 - <"$sample"
	expect_error 2 'give the shards' lcpsim merge
	expect_error 2 'not one of table, json' lcpsim merge --format din -
}

run_tests
