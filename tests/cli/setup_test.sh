#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# What set-up installs or lists, with stand-ins for dpkg, apt and sudo.
# shellcheck source=tests/tap.sh
. tests/tap.sh
unset MAKEFLAGS MAKELEVEL MFLAGS

# stand_in NAME SCRIPT
stand_in() {
	printf '#!/bin/sh\n%s\n' "$2" >"$tmp/$1"
	chmod +x "$tmp/$1"
}

# debian_without PACKAGE [LINE]: all of the build's others are installed.
debian_without() {
	echo ID=debian >"$tmp/os-release"
	tools/setup/packages --list build | xargs -n1 |
		sed "/^$1\$/d; s/.*/installed &,/" >"$tmp/installed"
	echo "${2-}" >>"$tmp/installed"
	stand_in dpkg-query "cat '$tmp/installed'"
	stand_in apt-get "echo \"\$*\" >>'$tmp/apt'"
	stand_in sudo 'exec "$@"'
	export LCP_OS_RELEASE=$tmp/os-release PATH=$tmp:$PATH
}

test_plain_make_names_what_it_lacks_and_installs_it() {
	debian_without liblz4-dev 'config-files liblz4-dev,'
	expect_error 0 'installing liblz4-dev' make SUBMAKE=echo
	grep -E 'install --no-install-recommends liblz4-dev$' "$tmp/apt"
}

test_make_goes_on_if_apt_fails() {
	debian_without valgrind
	stand_in apt-get 'exit 100'
	expect_error 0 'building all' make SUBMAKE='echo building'
}

test_a_renamed_package_is_not_installed_again() {
	debian_without liblz4-dev 'installed liblz4t64-dev,other, liblz4-dev (= 1.9)'
	expect "$(tools/setup/packages build 2>&1)" = ''
	test ! -e "$tmp/apt"
}

test_another_distribution_is_told_only_what_it_lacks() {
	debian_without none
	echo ID=fedora >"$tmp/os-release"
	stand_in valgrind :
	stand_in cc '! grep -q zstd.h'
	expect "$(tools/setup/packages build 2>&1 | tr -d '\n' | sed 's/.*of: //')" = libzstd-dev
	test ! -e "$tmp/apt"
}

run_tests
