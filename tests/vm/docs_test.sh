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

test_each_pages_commands_work() {
	local page commands pages=0

	for page in $(doc_pages); do
		commands=$(doc_commands 'sh module' "$page")
		[[ $commands ]] || continue
		doc_run "$page" "$commands" "$tmp"
		teardown
		pages=$((pages + 1))
	done
	expect $pages -gt 0
}

run_tests
