# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# A kernel's headers need the compiler and the C library of their own Debian
# release. Those are unpacked, and each program is started through that release's
# loader, which unlike a chroot needs neither root nor namespaces.

# shellcheck source=qemu/debian.sh
. "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

# run_on_libraries_of ROOT DIR...: puts a script in place of each program there.
run_on_libraries_of() {
	local libraries loaders file

	libraries=$1/usr/lib/$(uname -m)-linux-gnu
	loaders=("$libraries"/ld-linux-*.so.?)
	find "${@:2}" -type f -perm -u+x ! -name '*.so*' ! -name '*.elf' |
	while read -r file; do
		cmp -sn 4 "$file" <(printf '\177ELF') || continue
		mv "$file" "$file.elf"
		# gcc and kbuild find their other parts by the name that they were run as.
		# shellcheck disable=SC2016 # the script expands them
		printf '#!/bin/sh\nexec %s --library-path %s --argv0 "$0" %s "$@"\n' \
			"${loaders[0]}" "$libraries" "$file.elf" >"$file"
		chmod +x "$file"
	done
}

# toolchain RELEASE ARCH HEADERS KBUILD_PACKAGE: prints the root that holds it.
toolchain() (
	local compiler libraries root

	compiler=$(sed -nE 's/^CONFIG_CC_VERSION_TEXT=.*(gcc-[0-9]+) .*/\1/p' "$3/.config")
	[[ -n $compiler ]] || die "$3/.config names no version of gcc"
	[[ $2 == "$(host_arch)" ]] || compiler+=-$(gnu_machine "$2" | tr _ -)-linux-gnu
	mapfile -t libraries < <(dependencies "$1" "$(host_arch)" "$4" | grep -E '^z?lib' | sort)
	root=$("$top/qemu/root" "$1" "$(host_arch)" "$compiler" "${libraries[@]}")
	lock "$root.lock"
	run_on_libraries_of "$root" "$root/usr"
	echo "$root"
)
