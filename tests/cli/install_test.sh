#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# make install and make uninstall, and using what they install
. tests/tap.sh
unset MAKEFLAGS MAKELEVEL MFLAGS

# One copy serves the cases that change nothing.
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
make -s install PREFIX="$prefix" >/dev/null || exit
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
PATH=$prefix/bin:$PATH

# example NAME [LINK OPTION]...
example() {
	local link=("${@:2}")

	((${#link[@]})) || read -ra link < <(pkg-config --libs liblcp)
	# shellcheck disable=SC2046 # it prints several options
	cc -std=c99 -Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags liblcp) \
		-o "$tmp/$1" "$prefix/share/doc/lcp/examples/$1.c" "${link[@]}"
}

test_compress_example() {
	example compress
	readelf -d "$tmp/compress" | grep -F '[liblcp.so.0]'
	"$tmp/compress" >"$tmp/out"
	expect "$(grep -vc intact "$tmp/out")" = 0
	# A header, the metadata, and 64 slots for a base and two-byte deltas
	expect "$(awk '$1 == "lcp-bdi" { print $2 }' "$tmp/out")" = $((2 + 64 * 26))
}

test_replay_example_agrees_with_lcpsim() {
	local trace=tests/golden/capture-v1.lcpt bytes

	example replay
	bytes=$(lcpsim replay --json --set memory.design=lcp-fpc $trace |
		jq .memory.compressed_bytes)
	expect "$bytes" -gt 0
	"$tmp/replay" $trace memory.design lcp-fpc |
		grep -x "memory.compressed_bytes $bytes"
	expect_error 1 llc.sise "$tmp/replay" $trace llc.sise 64K
	expect_error 1 absent "$tmp/replay" "$tmp/absent"
}

test_policy_example_linked_statically() {
	# shellcheck disable=SC2046
	example policy -l:liblcp.a -Wl,--as-needed $(pkg-config --static --libs liblcp)
	expect "$(readelf -d "$tmp/policy" | grep -c liblcp)" = 0
	# Each of 64 sets loops over 20 lines in 16 ways: LRU always misses.
	expect "$("$tmp/policy" | xargs)" = 'LRU 12800 misses MRU 3584 misses'
}

test_libraries_export_the_header_and_no_more() {
	cc -E -P "$prefix/include/lcp.h" | grep -oE '\blcp_[a-z0-9_]+\(' | tr -d '(' |
		sort -u >"$tmp/declared"
	nm -D --defined-only "$prefix/lib/liblcp.so" |
		awk '$2 != "A" { sub(/@@LIBLCP_.*/, "", $3); print $3 }' | sort |
		diff - "$tmp/declared" || fail "userspace/liblcp.map differs from lcp.h"
	nm -g --defined-only "$prefix/lib/liblcp.a" | awk 'NF == 3 { print $3 }' | sort |
		diff - "$tmp/declared"
	c++ -fsyntax-only -Wall -Wextra -Wpedantic -Werror -x c++ "$prefix/include/lcp.h"
}

test_versions_agree() {
	local version

	version=$(pkg-config --modversion liblcp)
	expect "$(lcpctl --version) $(lcpsim --version)" = "lcpctl $version lcpsim $version"
	grep -x "PACKAGE_VERSION=\"$version\"" "$prefix/src/lcp-$version/dkms.conf"
	head -n 1 debian/changelog | grep -F "($version)"
}

test_man_pages_are_whole() {
	local page

	for page in "$prefix"/share/man/man{8/lcpctl.8,1/lcpsim.1,3/liblcp.3,5/lcp-swap.conf.5}; do
		expect "$(groff -man -ww -z "$page" 2>&1)" = '' "$page"
	done
	expect "$(grep -rl '@[A-Z]*@' "$prefix"/{share/man,lib/*/} | wc -l)" = 0
	cd "$prefix/share/man"
	grep -F 'backing\-dev PATH' man8/lcpctl.8
	grep -F 'lcpsim replay [' man1/lcpsim.1
	grep -F 'lcp_trace_open(' man3/lcp_trace_open.3
}

# Prints what bash would offer for the last word.
offers() {
	bash -c '. /usr/share/bash-completion/bash_completion; . "$0"
		COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE=$* COMP_POINT=${#COMP_LINE}
		_lcp 2>/dev/null; echo "${COMPREPLY[*]}"' \
		"$prefix/share/bash-completion/completions/$1" "$@"
}

test_completion() {
	. tests/cli/mock_sysfs.sh
	mock_device lcp3
	expect "$(offers lcpctl sta)" = 'start stats status'
	expect "$(offers lcpctl create --s)" = '--size --swap --share --size-classes'
	expect "$(offers lcpctl reset --swapoff '')" = lcp3
	expect "$(offers lcpctl re) $(offers lcpctl reload Makef)" = 'reload reset Makefile'
	expect "$(offers lcpctl top --c) $(offers lcpctl top '') $(offers lcpctl doctor '')" = \
		'--count lcp3 lcp3'
	expect "$(offers lcpctl create --cgroup-limit '')" = 'on off'
	expect "$(offers lcpctl capture -o Makef)" = Makefile
	expect "$(offers lcpsim replay Makef)" = Makefile
	expect "$(offers lcpsim replay --set llc.pol)" = llc.policy=
	expect "$(offers lcpsim sweep --vary link.ec=e)" = 'ec1 ec2'
	expect "$(offers lcpsim replay --no-p)" = --no-progress
	expect "$(offers lcpctl create -a '' | sed 's/ /, /g')" = \
		"$(sed -n 's/.*one of //p' < <(lcpctl create -a none 2>&1))"
}

test_destdir_and_uninstall() {
	local root="$tmp/a root" conf

	conf=$root/etc/lcp/swap.conf
	mkdir -p "$root/usr/bin" "$root/usr/share/man"
	touch "$root/usr/bin/other"
	find "$root" | sort >"$tmp/before"
	make -s install PREFIX=/usr DESTDIR="$root"
	grep -x 'ExecStop=/usr/bin/lcpctl stop' "$root/usr/lib/systemd/system/lcp-swap.service"
	/sbin/modprobe -C "$root/usr/lib/modprobe.d" --showconfig |
		grep -x 'options lcp default_format=lcpz-dense'
	expect "$(grep -rlF "$root" "$root" | wc -l)" = 0
	make -s uninstall PREFIX=/usr DESTDIR="$root"
	find "$root" | sort | diff "$tmp/before" -

	mkdir -p "${conf%/*}"
	echo 'size = 1G' >"$conf"
	make -s install PREFIX=/usr DESTDIR="$root"
	make -s install PREFIX=/usr DESTDIR="$root"
	expect_error 0 Keeping make -s uninstall PREFIX=/usr DESTDIR="$root"
	expect "$(<"$conf")" = 'size = 1G'
	rm -r "${root:?}/etc"
	find "$root" | sort | diff "$tmp/before" -
	expect_error 2 'not a full path' make -s install PREFIX=here
}

run_tests
