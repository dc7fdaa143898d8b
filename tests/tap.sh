# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Cases for shell tests. A script defines functions named test_*, and ends with
# run_tests. Each runs in a subshell under "set -e", with $tmp an empty
# directory; its output is shown only if it fails, but for calls of "note".

fail() {
	echo "$*" >&2
	exit 1
}

note() {
	echo "# $*" >&3
}

skip() {
	echo "$*" >"$tmp.skip"
	exit 0
}

# expect ACTUAL OPERATOR EXPECTED [WHAT], with an operator of test(1)
expect() {
	test "$1" "$2" "$3" || fail "${4:-value}: got '$1', expected $2 '$3'"
}

# expect_error STATUS TEXT COMMAND...: exits with STATUS and prints TEXT.
expect_error() {
	local want=$1 text=$2 output status=0

	shift 2
	output=$("$@" 2>&1) || status=$?
	expect "$status" -eq "$want" "status of '$*' ($output)"
	[[ $output == *"$text"* ]] || fail "'$*' said '$output', not '$text'"
}

# eventually COMMAND...: waits for a program in the background to make it true.
eventually() {
	local i

	for ((i = 0; i < 2400; i++)); do
		"$@" && return
		sleep 0.05
	done
	fail "never true: $*"
}

# run_case FUNCTION: sets $verdict and $directive. Calls "teardown", if the
# script has one, after the case.
run_case() {
	local status

	tmp=$(mktemp -d)
	(
		set -eE -o pipefail
		trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
		"$1"
	) 3>&1 >"$tmp.log" 2>&1
	status=$?
	if declare -F teardown >/dev/null; then
		(teardown) >>"$tmp.log" 2>&1 || status=1
	fi
	verdict=ok directive=
	if ((status)); then
		verdict="not ok"
		sed 's/^/# /' "$tmp.log"
	elif [[ -e $tmp.skip ]]; then
		directive=" # SKIP $(<"$tmp.skip")"
	fi
	rm -rf "$tmp" "$tmp.log" "$tmp.skip"
}

# Runs the cases in the order written: all, or those whose names match $ONLY.
run_tests() {
	local cases name number=0 status=0 verdict directive

	mapfile -t cases < <(sed -n 's/^\(test_[a-z0-9_]*\)() {$/\1/p' "$0" |
		grep -E "${ONLY:-.}")
	echo "KTAP version 1"
	echo "1..${#cases[@]}"
	for name in "${cases[@]}"; do
		run_case "$name"
		echo "$verdict $((++number)) ${name#test_}$directive"
		[[ $verdict == ok ]] || status=1
	done
	return $status
}
