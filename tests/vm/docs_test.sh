#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The manual's commands that need the module
# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh
# shellcheck source=tests/docs.sh
. tests/docs.sh

zswap=/sys/module/zswap/parameters
usual_compressor=$(<$zswap/compressor)

teardown() {
	echo 0 >$zswap/enabled
	echo "$usual_compressor" >$zswap/compressor
	lcpctl reset --swapoff lcp0
}

# Leaves each line's words, but not its figures or their alignment.
without_figures() {
	sed 's/[-+]\?[0-9][0-9,.]*/N/g; s/  */ /g'
}

test_the_readme_shows_what_its_commands_print() {
	local commands shown

	ln -s "$PWD/tools" "$tmp/tools"
	commands=$(doc_commands 'sh module' README.md)
	doc_run README.md "$commands"$'\n kill $!' "$tmp" | tee "$tmp/printed"
	shown=$(doc_commands text README.md | grep -vx '\.*' | without_figures)
	expect "$shown" != '' "the README's output"
	expect "$(grep -vxFf <(without_figures <"$tmp/printed") <<<"$shown")" = '' \
		"lines that were not printed"
	expect "$(value "$tmp/printed" bytes_held)" -gt $((16 << 20)) "bytes swapped"
	expect "$(value "$tmp/printed" capacity_x1000)" -gt 1000 "capacity"
}

test_each_pages_commands_work() {
	local page commands pages=0

	for page in $(doc_pages | grep -vx README.md); do
		commands=$(doc_commands 'sh module' "$page")
		[[ $commands ]] || continue
		doc_run "$page" "$commands" "$tmp"
		teardown
		pages=$((pages + 1))
	done
	expect $pages -gt 0
}

run_tests
