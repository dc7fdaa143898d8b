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
			if (path ~ /^capture\/(ring|abi)/)
				path = "store/"
			return index("format store cold frontend capture control",
				     substr(path, 1, index(path, "/") - 1))
		}
		$1 ~ /\// && $2 ~ /\// && level($2) > level($1)')" = ''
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
