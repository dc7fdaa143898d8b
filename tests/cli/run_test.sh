#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# tests/run itself: every other test relies on its verdict.
# shellcheck source=tests/tap.sh
. tests/tap.sh
# shellcheck source=tests/skips.sh
. tests/skips.sh

# suite NAME LINE...: makes a program that prints those lines
suite() {
	printf '%s\n' '#!/bin/sh' 'cat <<END' "${@:2}" END >"$tmp/$1"
	chmod +x "$tmp/$1"
}

test_results_are_added_up() {
	suite good 1..2 'ok 1 a' 'ok 2 b'
	suite bad 1..2 'ok 1 a' 'not ok 2 b'
	expect_error 0 '4 passed, 0 failed' tests/run "$tmp/good" "$tmp/good"
	expect_error 1 '3 passed, 1 failed' tests/run "$tmp/good" "$tmp/bad"
}

test_a_suite_that_stops_short_or_exits_badly_fails() {
	suite short 1..2 'ok 1 a'
	suite crash 1..1 'ok 1 a'
	echo 'exit 3' >>"$tmp/crash"
	expect_error 1 '1 results, 2 planned' tests/run "$tmp/short"
	expect_error 1 'exit status 3' tests/run "$tmp/crash"
	expect_error 1 '0 results, 0 planned' tests/run true
}

test_only_the_skips_that_were_announced_pass() {
	suite one '# may skip: no moon' 1..2 'ok 1 a' 'ok 2 b # SKIP there is no moon'
	suite two '# may skip: no moon' 1..2 'ok 1 a # skip no sun' 'ok 2 b # SKIP no moon'
	expect_error 0 '1 passed, 0 failed, 1 skipped' tests/run "$tmp/one"
	expect_error 1 $'unexpected skip: 1 a # skip no sun\n0 passed, 1 failed, 1 skipped' \
		tests/run "$tmp/two"
}

test_one_suites_skips_do_not_excuse_the_next_in_its_vm() {
	suite one 1..1 'ok 1 a # SKIP only the debug and uml kernels inject faults'
	cp "$tmp/one" "$tmp/fault_test"
	LCP_KERNEL=latest expect_error 1 '0 passed, 1 failed, 1 skipped' \
		tests/run "tests/vm/all $tmp/fault_test $tmp/one"
}

test_a_skip_is_expected_only_on_its_kernels() {
	local kernel run="tests/vm/all $tmp/fault_test"

	suite fault_test 1..1 'ok 1 a # SKIP only the debug and uml kernels inject faults'
	for kernel in uml debug; do
		LCP_KERNEL=$kernel expect_error 1 'unexpected skip' tests/run "$run"
	done
	for kernel in 6.1 latest /boot/vmlinuz; do
		LCP_KERNEL=$kernel expect_error 0 '1 skipped' tests/run "$run"
	done
}

# paths_excused FLAG...
paths_excused() {
	printf 'flags\t: fpu %s\n' "$*" >"$tmp/cpuinfo"
	cpuinfo=$tmp/cpuinfo host_skips build/san/tests/format_page_test | cut -d' ' -f4 | xargs
}

test_a_vector_path_is_excused_only_where_the_processor_lacks_it() {
	local avx2=(avx2 bmi1 bmi2 popcnt) skylake=(avx512{f,bw,cd,dq,vl})

	expect "$(paths_excused avx popcnt)" = 'avx2_path avx512_path'
	expect "$(paths_excused "${avx2[@]}" "${skylake[@]}")" = avx512_path
	expect "$(paths_excused "${avx2[@]}" "${skylake[@]}" avx512vbmi avx512_vbmi2)" = ''
}

run_tests
