#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Other tools' traces, and the wrappings that traces come in
. tests/tap.sh
PATH=$PWD/build/san/bin:$PATH

texts=(tests/golden/sample.{din,lackey,nvmain,pin,pin-values,dramsim3,dramsys}
	tests/golden/sample.ramulator{-cpu,-dram,2})
compressors=(gzip xz zstd)

events() {
	lcpsim info --events "$@"
}

# reads_as TEXT 'TYPE EVENTS' [OPTION]...: and with no warning
reads_as() {
	printf %b "$1" >"$tmp/text"
	expect "$({ lcpsim info --json "${@:3}" "$tmp/text" | jq -r .type
		events "${@:3}" "$tmp/text" | cut -d ' ' -f 2-; } 2>&1 | paste -sd ' ')" = "$2"
}

# champsim PADDING STORES INSTRUCTION...: each is "STORE LOAD LOAD", in hexadecimal
champsim() {
	perl -e '($padding, $stores) = splice @ARGV, 0, 2;
		for (@ARGV) {
			($store, @loads) = map hex, split;
			print pack "Q< C C x6 x$padding Q<$stores Q<4 x$padding",
				0x401000, 1, 0, $store, (0) x ($stores - 1), @loads;
		}' -- "$@"
}

many_lines() {
	awk 'BEGIN { for (i = 0; i < 20000; i++) printf "0 %x\n", i * 7919 % 65521 * 64 }'
}

test_din() {
	diff - <(events tests/golden/sample.din) <<-END
		1 load 0x7ffd00001000 4
		1 store 0x7ffd00001004 4
		2 load 0x10 4
		2 load 0x1fffffffe 8
		2 store 0xffffffffffffff00 1
	END
}

test_lackey() {
	diff - <(events tests/golden/sample.lackey) <<-END
		1 store 0x1ffeffffb8 8
		2 load 0x4033e06 1
		2 load 0x4033b10 4
		2 store 0x4033b10 4
		3 gap 0x0 0
	END
}

test_lines_can_be_as_short_as_four_bytes() {
	local size misses=([4]=3 [32]=2 [64]=1)

	printf ' L %08x,4\n' 0x1000 0x1020 0x1004 >"$tmp/trace"
	for size in "${!misses[@]}"; do
		lcpsim replay --json -s "system.line_size=$size" -s l1.size=1K -s l1.ways=1 \
			"$tmp/trace" >"$tmp/report"
		expect "$(jq -c '[.l1.accesses, .l1.misses]' "$tmp/report")" = "[3,${misses[size]}]"
		expect "$(jq .link.bytes "$tmp/report")" -eq $((size * misses[size]))
	done
	expect_error 2 system.line_size lcpsim replay -s system.line_size=2 "$tmp/trace"
	expect_error 1 system.line_size lcpsim replay -s system.line_size=32 \
		tests/golden/program-v1.lcpt
}

test_lackey_itself() {
	valgrind --tool=lackey --trace-mem=yes --log-file="$tmp/log" true
	expect "$(lcpsim info --json "$tmp/log" | jq -c '[.instructions, .loads, .stores]')" = \
		"[$(grep -c ^I "$tmp/log"),$(grep -c '^ [LM]' "$tmp/log"),$(grep -c '^ [SM]' "$tmp/log")]"
}

test_nvmain() {
	diff - <(events tests/golden/sample.nvmain | cut -c1-33) <<-END
		0 contents 0x100000040 64 0001020
		0 load 0x100000040 64
		0 store 0x100000040 64 ffffffffff
		0 load 0x100000040 64
		0 contents 0x80 64 ffffffffffffff
		0 store 0x80 64 00000000000000000
	END
	expect "$(printf '5 W 0x40 %0128d 0\n' 1 | events -)" = "0 store 0x40 64 $(printf %0128d 1)"
}

test_pin() {
	diff - <(events tests/golden/sample.pin) <<-END
		0 store 0x7ffc0010 1
		0 load 0x7ffc0010 1
		0 load 0x601040 1
	END
	diff - <(events tests/golden/sample.pin-values) <<-END
		0 store 0x7ffd5e8a1c38 8
		0 load 0x7f3a10e2de70 16
		0 load 0x601047 1
		0 load 0x0 64
	END
	reads_as '0x401000: R (nil)\n0x401004: W 0x10 0\n' 'pin load 0x0 1'
}

test_ramulator() {
	diff - <(events tests/golden/sample.ramulator-cpu) <<-END
		8 load 0x1000 64
		9 load 0x2000 64
		9 store 0x3000 64
		22 load 0x1040 64
	END
	diff - <(events tests/golden/sample.ramulator-dram) <<-END
		0 load 0x1000 64
		0 store 0x2040 64
	END
	diff - <(events tests/golden/sample.ramulator2) <<-END
		0 load 0x1000 64
		0 store 0x2040 64
	END
	reads_as '9 0x1000 0x40\n0 -1 128\n' 'ramulator-cpu load 0x1000 64 store 0x40 64 store 0x80 64'
	reads_as '9 4096 R\n0 0x1004 W\n' 'ramulator-cpu load 0x1000 1 store 0x1004 1'
	reads_as '0x40\nfc0 WRITE\n' 'ramulator-dram load 0x40 64 store 0xfc0 64'
	reads_as '0x40 R\n0x44 W\n' 'ramulator-dram load 0x40 1 store 0x44 1'
}

test_dramsim3() {
	diff - <(events tests/golden/sample.dramsim3) <<-END
		0 load 0x1000 64
		0 store 0x2040 64
	END
	reads_as '2000D5C0 IFETCH  30\n0x40 P_MEM_WR 31\n' 'dramsim3 load 0x2000d5c0 64 store 0x40 64'
}

test_a_dram_trace_reaches_memory_as_it_is() {
	local file

	for file in tests/golden/sample.{dramsim3,ramulator-dram,ramulator2}; do
		expect "$(lcpsim replay --json -s l1.size=0 -s llc.size=0 "$file" |
			jq -c '.memory | [.reads, .writes]')" = '[1,1]' "$file"
	done
}

test_every_command_names_the_doubt_of_decimal_addresses() {
	local command

	seq -f 'R %.0f' 3000000000 4 3000007996 >"$tmp/trace"
	for command in info replay compare 'sweep --vary l1.ways=1,2' 'export --to ramulator2'; do
		# shellcheck disable=SC2086
		set -- lcpsim $command "$tmp/trace"
		expect_error 0 'could be decimal: give --format decimal if they are, or --format din' "$@"
		"$@" --format decimal >/dev/null 2>"$tmp/log"
		"$@" --format din >/dev/null 2>>"$tmp/log"
		expect "$(grep -c -e --format "$tmp/log")" -eq 0 "$command"
	done
	expect "$(lcpsim replay --json --format decimal "$tmp/trace" | jq .l1.misses)" -eq 125
	expect "$(lcpsim replay --json "$tmp/trace" | jq .l1.misses)" -eq 240
	lcpsim replay --json "$tmp/trace" | jq -e '.traces[0] | .warning and (.truncated | not)'
	gzip <"$tmp/trace" | head -c -9 >"$tmp/cut"
	expect_error 0 'before the cut was used; the addresses were read as' lcpsim info "$tmp/cut"
}

test_any_bare_address_can_be_decimal() {
	local text

	for text in 'r 4096 16' '4096 R' '4096 READ 7' '0x1: R 4096' "1 R 4096 $(printf %0128d 0) 0"; do
		echo "$text" >"$tmp/trace"
		expect_error 0 'give --format decimal' lcpsim info "$tmp/trace"
		events --format decimal "$tmp/trace" | grep 'load 0x1000 '
	done
	reads_as 'r 4096 16\nw 0x40 0x10\n' 'din load 0x1000 16 store 0x40 16' --format decimal
	expect_error 1 'not a decimal number' lcpsim info --format decimal - <<<'r 1f00'
	expect_error 0 '16 is 22 bytes' lcpsim info - <<<'r 1f00 16'
	refused 'r 0\nr 18446744073709551552\n' ':2: bad line in a din trace: the address has more than 64 bits, unless'
	# One letter, however late, settles it.
	{ seq -f 'r %.0f' 5000; echo r 1f00; } | lcpsim info - 2>"$tmp/log"
	expect "$(<"$tmp/log")" = ''
}

test_din_and_ramulator_are_told_apart_or_the_doubt_is_named() {
	reads_as '0 1f00\n1 2000\n' 'din load 0x1f00 4 store 0x2000 4'
	reads_as '0 0x1004\n1 0x2000\n' 'din load 0x1004 4 store 0x2000 4'
	reads_as '3 4096\n6 64\n' 'ramulator-cpu load 0x1000 64 load 0x40 64'
	reads_as '1 4096\n' 'ramulator-cpu load 0x1000 64' --format ramulator-cpu
	expect_error 0 'ramulator-cpu if this is' lcpsim info - <<<'1 4096'
	expect_error 0 'ramulator-cpu if it is, or --format din' lcpsim info - <<<'1 0x1000'
	expect_error 0 'ramulator-cpu if it is, or --format din' lcpsim info - <<<'0 0x1004 W'

	seq -f '1 %.0f' 64 64 6400 >"$tmp/trace"
	expect_error 0 'could also be din' lcpsim info "$tmp/trace"
	expect "$(lcpsim info --json "$tmp/trace" | jq -c '[.loads, .instructions]')" = '[100,200]'
	{ seq -f '1 %.0f' 64 64 128000; echo 9 64; } | lcpsim info - 2>"$tmp/log"
	expect "$(<"$tmp/log")" = ''
	{ seq -f '1 %.0f' 2000; echo 9 64; } >"$tmp/trace"
	expect_error 1 'give --format ramulator-cpu' lcpsim info "$tmp/trace"
}

test_champsim_in_both_layouts() {
	local layout

	for layout in '0 2' '8 4'; do
		# shellcheck disable=SC2086
		champsim $layout '0 0 0' '7f0000000010 20 30' '0 0 40' >"$tmp/trace"
		diff - <(events "$tmp/trace") <<-END
			2 load 0x20 1
			2 load 0x30 1
			2 store 0x7f0000000010 1
			3 load 0x40 1
		END
	done
	champsim 0 2 '0 8 0' '0 8 0' | head -c 100 >"$tmp/trace"
	expect_error 0 'instruction 2: the trace is truncated' events "$tmp/trace"
}

test_a_report_says_when_compression_was_not_modelled() {
	local form

	for form in table json csv html; do
		lcpsim replay --format $form tests/golden/sample.din |
			grep 'Compression was not modelled'
	done
	lcpsim replay --json tests/golden/sample.nvmain | jq -e \
		'.settings["llc.codec"] == "bdi" and (.notes | any(test("not modelled")) | not)'
}

test_text_as_people_save_it() {
	local file how ways=(
		'sed 1s/^/\xef\xbb\xbf/' 'sed s/$/\r/' 'tr \n \r' 'head -c -1'
		'iconv -t UTF-16' 'iconv -t UTF-16BE' 'tr a-z A-Z' 'tr A-Z a-z'
		'sed G' 'sed s/$/\t#note/' 'sed 1i;note' 'sed s/\x20/\t\x20/g'
	)

	set -f
	for file in "${texts[@]}"; do
		events "$file" >"$tmp/expected"
		for how in "${ways[@]}"; do
			$how <"$file" | events - | cmp - "$tmp/expected" || fail "$file, $how"
		done
	done
}

test_compressed_whole_or_in_joined_parts() {
	local file tool

	for file in tests/golden/{sample.din,sample.champsim,capture-v1.lcpt}; do
		events "$file" >"$tmp/expected"
		for tool in "${compressors[@]}"; do
			$tool <"$file" >"$tmp/packed"
			events "$tmp/packed" | cmp - "$tmp/expected"
			{ head -c 21 "$file" | $tool; tail -c +22 "$file" | $tool; } |
				events - | cmp - "$tmp/expected"
		done
	done
}

test_a_cut_stream_gives_whole_lines_and_a_warning() {
	local tool

	many_lines | tee "$tmp/text" | events - >"$tmp/expected"
	for tool in "${compressors[@]}"; do
		$tool <"$tmp/text" | head -c -2000 >"$tmp/cut"
		events "$tmp/cut" >"$tmp/events" 2>"$tmp/log"
		grep "cut: line $(($(wc -l <"$tmp/events") + 1)): the trace is truncated" "$tmp/log"
		expect "$(wc -l <"$tmp/events")" -gt 10000
		cmp -n "$(stat -c %s "$tmp/events")" "$tmp/events" "$tmp/expected"
	done
}

test_a_damaged_stream_is_an_error() {
	local tool

	for tool in "${compressors[@]}"; do
		many_lines | $tool >"$tmp/packed"
		printf XXXX | dd of="$tmp/packed" bs=1 conv=notrunc \
			seek=$(($(stat -c %s "$tmp/packed") - 4))
		expect_error 1 "cannot decompress $tool" lcpsim replay "$tmp/packed"
	done
}

test_settings_can_be_compressed() {
	local tool

	lcpsim settings --config tests/golden/config-v1.ini >"$tmp/expected"
	for tool in "${compressors[@]}"; do
		$tool <tests/golden/config-v1.ini >"$tmp/packed"
		lcpsim settings --config "$tmp/packed" | cmp - "$tmp/expected"
		expect_error 1 'the file is truncated' lcpsim settings --config <(head -c -3 "$tmp/packed")
	done
	printf '%2000000s' '' | tr ' ' '\n' | zstd >"$tmp/packed"
	expect_error 1 'larger than the 1 MiB' lcpsim settings --config "$tmp/packed"
}

test_an_archive_is_named() {
	local option

	for option in --format={gnu,pax,ustar} --gzip --xz --zstd; do
		tar "$option" -cf "$tmp/traces" tests/golden/{sample.din,capture-v1.lcpt}
		expect_error 1 "$tmp/traces: byte 257: this is a tar archive" lcpsim replay "$tmp/traces"
	done
	gzip <tests/golden/sample.din | xz >"$tmp/twice"
	expect_error 1 'compressed twice' lcpsim info "$tmp/twice"
}

# refused TEXT MESSAGE
refused() {
	printf %b "$1" >"$tmp/bad"
	expect_error 1 "$tmp/bad$2" lcpsim info "$tmp/bad"
}

test_a_bad_trace_gets_the_file_the_place_and_the_cause() {
	refused '' ': byte 0: the file is empty'
	refused '# nothing\n' ': there are only blank lines and comments'
	refused '\nhello\n' ':2: not an lcp, NVMain, din, lackey or ChampSim trace'
	refused '0 10\n\n9 10\n' ':3: bad line in a din trace: the label'
	refused '0 10\n0 10000000000000000\n' ':2: bad line in a din trace: the address'
	refused 'r 0 1\nr ffffffffffffffff 2\n' ':2: bad line in a din trace: the access runs past'
	refused ' L 10,4\n L 10,0\n' ':2: bad line in a lackey trace: the size'
	refused 'NVMV0\n1 R 0x40 00ff 0\n' ':2: bad line in a nvmain trace: the data'
	refused '0x1: R 0x10\n0x2: X 0x10\n' ':2: bad line in a pin trace: expected'
	refused '7 64\n7 1f00\n' ':2: bad line in a ramulator-cpu trace: the address'
	refused '7 64\n18446744073709551615 64\n' ':2: bad line in a ramulator-cpu trace: the trace has more'
	refused '0x40 R\n0x40 X\n' ':2: bad line in a ramulator-dram trace: expected'
	refused 'LD 64\nST 1f00\n' ':2: bad line in a ramulator2 trace: the address'
	refused '0x40 READ 1\n0x40 WRTIE 2\n' ':2: bad line in a dramsim3 trace: the operation'
	refused '1: read 0x40\n2: (x) read 0x40\n' ':2: bad line in a dramsys trace: the length'
	refused "NVMV2\n1 R 0x40 $(printf %0128d 0) 0\n" ':1: bad line in a nvmain trace: the version'
	refused "0 10\n0 $(printf %05000d 1)\n" ':2: '
	expect_error 1 'Is a directory' lcpsim info "$tmp"
	expect_error 1 '/dev/zero' lcpsim info /dev/zero
}

test_a_format_is_named_only_once_the_file_has_matched_it() {
	local text

	for text in '0, read, 0x40\n6, write, 0x80' '1 R 0x40 00ff 0' 'ld r1, [r2]\nst r1, [r3]' \
		'0 10\nfoo bar\nfoo baz' '-- a dump\nr,40,8\nw,80,8'; do
		refused "$text\n" ':'
		expect "$(lcpsim info "$tmp/bad" 2>&1 | grep -c ': not an lcp, NVMain')" -eq 1 "$text"
	done
	expect_error 1 'for the nearest of them, the data is not' lcpsim info - <<<'1 R 0x40 00ff 0'
	expect_error 1 'bad line in a nvmain trace' lcpsim info --format nvmain - <<<'1 R 0x40 00ff 0'
}

test_dramsys() {
	diff - <(events tests/golden/sample.dramsys) <<-END
		0 load 0x400140 64
		0 store 0x400180 64
		0 load 0x7fff8000 32
		0 store 0x7fff8020 4
	END
	reads_as '0: read 0x4000\n' 'dramsys load 0x4000 64'
}

test_the_format_can_be_given() {
	head -c 640 /dev/zero >"$tmp/zeros"
	expect "$(lcpsim replay --json --format ChampSim "$tmp/zeros" | jq .system.instructions)" -eq 10
	expect "$(lcpsim replay --json --format din tests/golden/sample.din | jq .l1.accesses)" -eq 5
	expect_error 1 'sample.din:2: bad line in a lackey trace' \
		lcpsim replay --format lackey tests/golden/sample.din
	expect_error 1 'not an lcp trace' lcpsim replay --format lcp tests/golden/sample.din
	expect "$(lcpsim info --format json --format ChampSim "$tmp/zeros" | jq .instructions)" -eq 10
	expect_error 2 'not a kind of trace' lcpsim info --format gem5 tests/golden/sample.din
	expect_error 2 'set memory.design' lcpsim replay --format lcp-bdi tests/golden/sample.din
}

# The reference is the plainest LRU cache that awk can hold.
test_misses_equal_a_naive_caches_above_4_gib() {
	awk 'BEGIN { for (i = 0; i < 20000; i++)
		printf "%d %x%08x\n", rand() < 0.3, rand() * 3, int(rand() * 200) * 64 }' >"$tmp/din"
	expect "$(lcpsim replay --json --set l1.size=0 --set llc.size=16K --set llc.ways=4 \
		<(sed 's/^1/0/' "$tmp/din") | jq .llc.misses)" -eq "$(naive_misses <"$tmp/din")"
	expect "$(lcpsim replay --json --set l1.size=16K --set l1.ways=4 "$tmp/din" |
		jq .l1.misses)" -eq "$(naive_misses <"$tmp/din")"
}

# 64 sets of 4 ways
naive_misses() {
	perl -lane '$line = hex($F[1]) >> 6; $set = $sets[$line % 64] //= [];
		@rest = grep $_ != $line, @$set; $misses += @rest == @$set;
		@$set = ($line, splice @rest, 0, 3); END { print $misses }'
}

run_tests
