#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The manual: its commands work, its examples show something, and its links lead
# somewhere
. tests/tap.sh
. tests/docs.sh
unset MAKEFLAGS MAKELEVEL MFLAGS

# Without the sanitizers, which would make the examples take minutes
PATH=$PWD/build/bin:$PATH

# A page that links here may use the trace that this section records.
first_run=lcpsim.md#a-first-run

# Installs what is already built, as the manual's reader has done.
install_privately() {
	make -s -o all -o man install PREFIX="$tmp/prefix" >/dev/null
	export PKG_CONFIG_PATH=$tmp/prefix/lib/pkgconfig LD_LIBRARY_PATH=$tmp/prefix/lib
}

may_read_a_parent() {
	bash -c ': <"/proc/$PPID/mem"' 2>/dev/null
}

# run_page PAGE: leaves its files in $tmp/NAME/, and its output in $tmp/NAME.out.
run_page() {
	local folder=$tmp/${1##*/} script

	expect "$(doc_unmarked "$1")" = '' "blocks that may not run here"
	script=$(doc_commands sh "$1")
	[[ $script ]] || return 0
	if [[ $script == *' --pid '* ]] && ! may_read_a_parent; then
		note "$1: this user may not use --pid, so a file stands in for the shell"
		script=${script//' --pid $$'/ /bin/bash}
	fi
	mkdir "$folder"
	ln -s "$PWD/build" "$folder/build"
	[[ $(doc_links "$1") != *"$first_run"* ]] || cp "$tmp/lcpsim.md/shuf.lcpt" "$folder"
	doc_run "$1" "${script//\/etc\/lcp\//$tmp/prefix/etc/lcp/}" "$folder" >"$folder.out"
}

# distinct_rows FILE DESIGN...: how many differ, in the first table that has them
distinct_rows() {
	local design

	for design in "${@:2}"; do
		awk -v design="$design" '$1 == design { $1 = ""; print; exit }' "$1"
	done | sort -u | wc -l
}

test_every_block_is_run_or_marked() {
	local page

	for page in $(doc_pages); do
		doc_unmarked "$page"
	done >"$tmp/found"
	[[ ! -s $tmp/found ]] || fail "$(<"$tmp/found")"
}

test_links_and_anchors_resolve() {
	local page

	for page in $(doc_pages); do
		doc_broken_links "$page"
	done >"$tmp/found"
	[[ ! -s $tmp/found ]] || fail "$(<"$tmp/found")"
}

test_the_readme_lists_every_page() {
	doc_links README.md | grep -x 'docs/.*\.md' | sort -u | diff <(doc_pages | grep / | sort) -
}

test_commands_run_and_comparisons_differ() {
	local page

	[[ -x build/libexec/lcp/lcp-recorder ]] || skip "the recorder is for x86-64"
	install_privately
	for page in docs/lcpsim.md $(doc_pages | grep -vx docs/lcpsim.md); do
		run_page "$page"
	done
	for page in README.md lcpsim.md; do
		expect "$(distinct_rows "$tmp/$page.out" baseline bdi-cache lcp-bdi full)" -eq 4 \
			"different rows in the comparison of $page"
	done
	# Only a compressed cache that has filled holds more than its size.
	awk '$1 == "bdi-cache" { exit $4 <= 1 }' "$tmp/lcpsim.md.out" ||
		fail "the first trace of lcpsim.md does not fill the cache"
}

# The rest check the checks, on pages of their own.

# page LINE...: writes $tmp/page.md, with ''' for a fence.
page() {
	printf '%s\n' "$@" | tr "'" '`' >"$tmp/page.md"
}

# refused COMPLAINT LINE...
refused() {
	page "${@:2}"
	expect_error 0 "$1" doc_unmarked "$tmp/page.md"
}

test_a_block_without_a_mark_is_found() {
	refused ':1: unknown mark: none' "'''" ls "'''"
	refused 'unknown mark: bash' "'''bash" ls "'''"
	refused 'unknown mark: sh later' "'''sh later" ls "'''"
	refused 'unknown mark: unclosed' "'''sh" ls
	refused ':3: an indented block' Text '' '    ls'
	refused ':2: not for the host' "'''sh" 'sudo true' "'''"
	refused 'not for the host' "'''sh" 'lcpctl status' "'''"
	refused 'not for the host' "'''sh" 'cat /sys/block/lcp0/mm_stat' "'''"
}

test_a_failing_command_is_named() {
	page "'''sh" 'word=kept' "'''" "'''sh root" 'exit 3' "'''" \
		"'''sh" 'declare -p word' 'false | cat' 'exit 0' "'''"
	expect_error 1 $'"kept"\npage.md:9: failed' \
		doc_run page.md "$(doc_commands sh "$tmp/page.md")" "$tmp"
}

test_a_broken_link_is_found() {
	page "## A 'page', named" '[a](#a-page-named) [b](page.md#hidden) [c](absent.md)' \
		"'''sh" '# Hidden' "'''"
	expect "$(doc_broken_links "$tmp/page.md" | cut -d ' ' -f 2- | xargs)" = \
		'no such heading: page.md#hidden no such file: absent.md'
}

run_tests
