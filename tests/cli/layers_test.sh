#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The driver's folders are its layers, as docs/architecture.md says.
# shellcheck source=tests/tap.sh
. tests/tap.sh

# Prints "FILE HEADER" for each of the module's own includes, by paths in module/.
includes() (
	cd module || exit
	grep -rE --include='*.[ch]' '^#include "' . | sed 's/^\.\///; s/:#include "/ /; s/"$//' |
		while read -r file header; do
			[[ ! -e ${file%/*}/$header ]] || header=${file%/*}/$header
			echo "$file $header"
		done
)

test_a_layer_uses_only_those_below_it() {
	expect "$(includes | awk '
		function level(path) {
			# The layout of the records, which has no code
			if (path == "capture/abi.h")
				return 0
			return index("format store backing frontend capture control",
				     substr(path, 1, index(path, "/") - 1))
		}
		$1 ~ /\// && $2 ~ /\// && level($2) > level($1)')" = ''
}

# A file and its header are one, and each declares only what it defines.
test_no_two_files_of_the_driver_depend_on_each_other() {
	includes | sed '/^format\//d; s/\.[ch]\b//g' | tsort >"$tmp/order"
	grep -qx store/requests "$tmp/order"
}

test_the_library_has_only_the_formats_the_store_and_the_disk_tier() {
	expect "$(grep -rE '^#include "(frontend|control)/' userspace)" = ''
	expect "$(grep -rE '^#include "shim/' module | cut -d: -f1)" = module/store/kernel.h
}

test_no_codec_includes_its_caller() {
	expect "$(includes | awk '$1 ~ /^format\/.*\// && $2 == "format/page.h"')" = ''
}

test_the_architecture_page_names_every_source_file() {
	local file name

	for file in $(cd module && find . -name '*.c' ! -name '*_avx*' ! -name '*.mod.c'); do
		name=${file##*/}
		grep -qF "\`$name\`" docs/architecture.md || fail "it lacks module/${file#./}"
	done
}

run_tests
