#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpsim size and lcpsim bench
# shellcheck source=tests/tap.sh
. tests/tap.sh

lcpsim=build/san/bin/lcpsim

# A zero page, a page of one repeated byte, and a page of noise
three_pages() {
	head -c 4096 /dev/zero
	head -c 4096 /dev/zero | tr '\0' A
	head -c 4096 /dev/urandom
}

# size_of FILTER ARGUMENT...
size_of() {
	$lcpsim size --json "${@:2}" | jq -c "$1"
}

test_size_adds_up_size_classes() {
	three_pages >"$tmp/pages"
	expect "$(size_of '[.pages, .zero_pages]' "$tmp/pages")" = '[3,1]'
	expect "$(size_of '.formats | [.lcp, ."lcp-bdi", ."lcp-fpc"] | map(.bytes)' \
		"$tmp/pages")" = "[$((576 + 4096)),$((576 + 4096)),$((2112 + 4096))]"
	expect "$(size_of '.formats.lcp | [.bytes, .ratio, .ratio_without_zero_pages]' \
		--size-classes pow2 "$tmp/pages")" = '[5120,2.4,1.6]'
	$lcpsim size - <"$tmp/pages" | grep -E '^lcp-bdi +4672 +2.63 +1.75 +33.3%$'
}

test_size_of_zero_pages_has_no_ratio() {
	head -c 8192 /dev/zero >"$tmp/pages"
	expect "$(size_of '.formats.lcp | [.bytes, .ratio]' "$tmp/pages")" = '[0,null]'
	$lcpsim size "$tmp/pages" | grep -E '^lcp +0 +- +- '
}

test_a_short_last_page_is_padded() {
	expect "$(head -c 4097 /dev/urandom |
		size_of '[.pages, .formats.lcp.bytes]' - 2>"$tmp/err")" = '[2,4224]'
	grep 'ends 1 bytes into a page' "$tmp/err"
}

test_a_sample_spans_the_file() {
	{ head -c 40960 /dev/urandom; head -c 40960 /dev/zero; } >"$tmp/pages"
	expect "$(size_of '[.pages, .zero_pages]' --sample 6 "$tmp/pages")" = '[6,3]'
	expect "$(size_of .pages --sample 99 "$tmp/pages")" = 20
	{ head -c 1M /dev/zero; head -c 1M /dev/urandom; } >"$tmp/pages"
	expect "$(size_of '[.pages, .zero_pages]' --sample 8 "$tmp/pages")" = '[8,4]'
}

test_size_can_keep_to_some_formats() {
	three_pages >"$tmp/pages"
	expect "$(size_of .formats --format LCPZ --format lcp "$tmp/pages")" = \
		"$(size_of '.formats | {lcp, lcpz}' "$tmp/pages")"
	expect_error 2 'raw, json, table' $lcpsim size --format zip "$tmp/pages"
}

test_compressed_pages_are_unpacked() {
	local tool

	{ head -c 81920 <(seq 99999); head -c 81920 /dev/zero; } >"$tmp/pages"
	for tool in gzip xz zstd; do
		$tool <"$tmp/pages" >"$tmp/packed"
		expect "$(size_of . "$tmp/packed" 2>&1)" = "$(size_of . "$tmp/pages")"
		expect "$(size_of . <(cat "$tmp/packed") 2>&1)" = "$(size_of . "$tmp/pages")"
		expect "$(size_of . --sample 7 "$tmp/packed")" = "$(size_of . --sample 7 "$tmp/pages")"
	done
	expect "$($lcpsim bench --format json --format lcp --rounds 1 "$tmp/packed" | jq .pages)" = 20
	# Longer than a pipe's trial
	head -c 2M /dev/urandom | gzip -1 | size_of .pages --format lcp-bdi - >"$tmp/log" 2>&1
	expect "$(<"$tmp/log")" = 512
	tar -C "$tmp" -czf "$tmp/archive" pages
	expect_error 0 'this is a tar archive' $lcpsim size "$tmp/archive"
}

test_cut_or_damaged_compressed_pages() {
	local length

	head -c 40960 /dev/urandom | gzip >"$tmp/packed"
	for length in 20000 20480; do
		head -c $length "$tmp/packed" >"$tmp/cut"
		expect_error 0 'is truncated' $lcpsim size "$tmp/cut"
		expect_error 0 'is truncated' $lcpsim bench --sample 2 --rounds 1 "$tmp/cut"
		expect "$(size_of .pages "$tmp/cut")" = 4
		expect "$(size_of .pages <(cat "$tmp/cut"))" = 4
	done
	printf XXXX | dd of="$tmp/packed" bs=1 conv=notrunc seek=9000
	expect_error 1 'cannot decompress gzip' $lcpsim size "$tmp/packed"
	expect_error 1 'give --format raw' $lcpsim size <(cat "$tmp/packed")
	expect_error 1 'cannot decompress gzip' $lcpsim size --format lcp-bdi \
		<(cat "$tmp/packed"; head -c 2M /dev/zero)
}

test_pages_that_only_look_compressed() {
	local tool rest

	for tool in gzip xz zstd; do
		for rest in /dev/zero /dev/urandom; do
			{ seq 100 | $tool; head -c 12288 $rest; } >"$tmp/pages"
			truncate -s 12288 "$tmp/pages"
			expect_error 0 'read as it is: give --format raw' $lcpsim size "$tmp/pages"
			expect "$(size_of .pages "$tmp/pages")" = 3
			expect "$(size_of . <(cat "$tmp/pages"))" = \
				"$(size_of . --format raw "$tmp/pages" 2>&1)"
		done
	done
	head -c 8192 /dev/zero | gzip >"$tmp/pages"
	truncate -s 4096 "$tmp/pages"
	expect_error 0 'was unpacked, but could be pages' $lcpsim size "$tmp/pages"
	expect "$(size_of .pages --format raw "$tmp/pages")" = 1
}

test_bench_times_formats_and_peers() {
	{ three_pages; head -c 4096 <(seq 5000); printf '%4096s' x; } >"$tmp/pages"
	$lcpsim bench --json --rounds 1 "$tmp/pages" >"$tmp/json"
	jq -e '.pages == 3 and (.formats |
		has("lcp") and has("lz4") and has("lzo") and has("zstd") and
		.memcpy.ratio == 1 and .zstd.ratio > 1.5 and
		all(.store_ns > 0 and .load_ns > 0) and
		(."lcp-bdi".compressed | .pages == 1 and .lz4_load_ns > 0))' "$tmp/json"
	expect "$($lcpsim bench --format lcp --simd scalar "$tmp/pages" |
		grep -cE '^(lcp|lz|zstd|memcpy)')" -eq 2
}

# Starts a shell that holds 2 MB of one letter, and sets $pid.
start_holder() {
	mkfifo "$tmp/ready"
	# shellcheck disable=SC2016 # the holder's own variables
	bash -c 'held=$(head -c 2000000 /dev/zero | tr "\0" Q)
		echo >"$1"; read -r <"$1"' \
		- "$tmp/ready" >/dev/null 2>&1 3>&- &
	pid=$!
	echo $pid >"$tmp/pid"
	read -r <"$tmp/ready"
	{ : <"/proc/$pid/mem"; } 2>/dev/null ||
		skip "this user may not read another process's memory"
}

teardown() {
	[[ ! -e $tmp/pid ]] || kill "$(<"$tmp/pid")"
}

test_size_reads_a_running_process() {
	local anonymous pages

	start_holder
	pages=$(size_of .pages --pid "$pid" --save "$tmp/saved")
	anonymous=$(awk '$1 == "Anonymous:" { n += $2 } END { print n / 4 }' "/proc/$pid/smaps")
	expect "$pages" -ge $((anonymous * 9 / 10)) pages
	expect "$pages" -le $((anonymous * 11 / 10)) pages
	expect "$(stat -c '%a %s' "$tmp/saved")" = "600 $((pages * 4096))"
	expect "$(tr -cd Q <"$tmp/saved" | wc -c)" -ge 2000000 "saved letters"
	expect "$(size_of .pages --pid "$pid" --sample 50)" = 50
	expect_error 1 'File exists' $lcpsim size --pid "$pid" --save "$tmp/saved"
	expect "$(stat -c %s "$tmp/saved")" = $((pages * 4096))
	kill -0 "$pid"
}

test_exclusive_leaves_out_what_a_child_shares() {
	local all own

	mkfifo "$tmp"/{ready,never}
	# shellcheck disable=SC2016 # the holder's own variables
	bash -c 'held=$(head -c 2000000 /dev/zero | tr "\0" Q)
		(echo $BASHPID >"$1"; read -rt 60 <>"$2"); :' \
		- "$tmp"/{ready,never} >/dev/null 2>&1 3>&- &
	read -r pid <"$tmp/ready"
	echo "$pid" >"$tmp/pid"
	{ : <"/proc/$pid/mem"; } 2>/dev/null ||
		skip "this user may not read another process's memory"
	all=$(size_of .pages --pid "$pid") own=$(size_of .pages --pid "$pid" --exclusive)
	expect $((all - own)) -ge $((2000000 / 4096)) "shared pages"
}

test_size_refuses_a_bad_pid() {
	expect_error 1 'no such process' $lcpsim size --pid 2147483647
	expect_error 2 "not 'self'" $lcpsim size --pid self
	expect_error 2 "not '0'" $lcpsim size --pid 0
	expect_error 2 "not '4294967297'" $lcpsim size --pid 4294967297
	expect_error 2 'or --pid' $lcpsim size --pid 1 /dev/null
	expect_error 2 'needs --pid' $lcpsim size --exclusive /dev/null
}

test_size_counts_lcpx_pages_by_encoding() {
	{ three_pages; head -c 4096 <(printf 'a line of text %.0s' {1..300}); } >"$tmp/pages"
	size_of '.formats | [.lcpx, ."lcpx-lz4", ."lcpx-zstd"] |
		map(.pages_by_encoding | with_entries(select(.value > 0)) | keys)' \
		"$tmp/pages" >"$tmp/json"
	jq -e 'all(index("zero") and index("raw")) and (.[0] | index("lz4") | not) and
		(.[1] | index("lz4")) and (.[2] | index("zstd"))' "$tmp/json"
}

test_size_and_bench_let_pages_share() {
	local figures='.formats | [.lcpz, ."lcpz-dense"] |
		map([.identical_pages, .pages_by_encoding.lz_based, (.bytes / 2048 | floor)])'

	head -c 2048 /dev/urandom >"$tmp/noise"
	for letter in a a b; do
		cat "$tmp/noise"
		printf '%2048s' $letter
	done >"$tmp/pages"
	expect "$(size_of "$figures" "$tmp/pages")" = '[[1,0,2],[1,0,2]]'
	expect "$(size_of "$figures" --no-sharing "$tmp/pages")" = '[[0,0,3],[0,0,3]]'
	figures='.formats | [.lcpz, ."lcpz-dense"] | map(.ratio | round)'
	expect "$($lcpsim bench --json --rounds 2 "$tmp/pages" | jq -c "$figures")" = '[3,3]'
	expect "$($lcpsim bench --json --no-sharing "$tmp/pages" | jq -c "$figures")" = '[2,2]'
}

# Lines of noise, in another order on each page: only a dictionary finds them again.
test_size_learns_dictionaries_and_counts_them() {
	local dense='.formats."lcpz-dense"' options=(--format lcpz --format lcpz-dense --recompress)

	head -c 3000 /dev/urandom | base64 -w 63 | head -n 60 >"$tmp/lines"
	awk '{ line[NR] = $0 } END {
		for (i = 0; i < 1500 * 64; i++)
			print line[1 + int(rand() * NR)]
	}' "$tmp/lines" >"$tmp/pages"
	$lcpsim size --json "${options[@]}" "$tmp/pages" >"$tmp/first"
	expect "$(jq -c '[.formats[].dictionaries]' "$tmp/first")" = '[0,1]'
	expect "$(jq "$dense | .bytes > .dictionary_bytes and .dictionary_bytes > 8192 and
		.pages_by_encoding.lz_learned > 900" "$tmp/first")" = true
	expect "$(jq -c '[.formats[] | .recompressed.ratio > 2 * .ratio]' "$tmp/first")" = '[true,true]'
	$lcpsim size --json "${options[@]}" "$tmp/pages" | cmp - "$tmp/first"
	head -c 8192 "$tmp/pages" | $lcpsim size --recompress - >"$tmp/table"
	grep -q 'Stored raw  Recompressed$' "$tmp/table"
	grep -q '^lcp .* -$' "$tmp/table"
}

test_bad_input_names_its_cause() {
	local command

	: >"$tmp/empty"
	for command in size bench; do
		expect_error 1 'No such file' $lcpsim $command "$tmp/missing"
		expect_error 1 'Is a directory' $lcpsim $command "$tmp"
		expect_error 1 'holds no pages' $lcpsim $command "$tmp/empty"
		expect_error 2 'one file' $lcpsim $command
		expect_error 2 "not '-1'" $lcpsim $command --sample -1 "$tmp/empty"
	done
	expect_error 2 'one of fine, pow2' $lcpsim size --size-classes 3 "$tmp/empty"
	expect_error 2 'one of lcp, ' $lcpsim bench --format gzip "$tmp/empty"
	expect_error 1 'nothing to time' $lcpsim bench --sample 4 /dev/zero
}

run_tests
