# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# What the scripts in this directory share.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=$(realpath -m "${LCP_CACHE:-${XDG_CACHE_HOME:-${HOME:-$top/build}/.cache}/lcp}")
PATH=$PATH:/usr/sbin:/sbin

# A make that calls us must not steer the kernel's.
unset MAKEFLAGS MAKELEVEL MFLAGS
shopt -s inherit_errexit

progress() {
	echo "qemu/${0##*/}: $*" >&2
}

die() {
	progress "$@"
	exit 1
}

# Holds a lock on file $1 until the script exits.
lock() {
	local fd

	mkdir -p "$(dirname "$1")"
	exec {fd}>"$1"
	flock "$fd"
}

# need_plain_path PATH [CURE]
need_plain_path() {
	[[ $1 != *[[:space:]:\#\$%\'\"]* ]] ||
		die "the kernel's build system cannot work in '$1', because" \
			"the path has a space or one of : # \$ % ' \"." \
			"${2:-Move it to} a folder without them."
}

need_plain_cache() {
	need_plain_path "$cache" "Set LCP_CACHE to"
}

# is_uml TREE: whether that kernel is User-Mode Linux
is_uml() {
	grep -qsx CONFIG_UML=y "$1/.config"
}

# Prints "KERNEL SUITE" for each pair in kernels.conf.
listed_suites() {
	awk '!/^#/ { for (i = 2; i <= NF; i++) print $1, $i }' "$top/qemu/kernels.conf"
}

# listed_kernels [RELEASE]
# shellcheck disable=SC2120 # the argument is optional
listed_kernels() {
	listed_suites | awk -v release="${1-}" 'index($2, release) == 1 || !release {
		if (!seen[$1]++)
			print $1
	}'
}

# listed_releases [KERNEL]
listed_releases() {
	listed_suites | awk -v kernel="${1-}" '$1 "" == kernel "" || !kernel {
		sub(/-backports$/, "", $2)
		if (!seen[$2]++)
			print $2
	}'
}

# Prints the name of this machine's Debian release, or nothing.
host_release() {
	! grep -qsx ID=debian /etc/os-release ||
		sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# This machine's architecture, by Debian's name for it
host_arch() {
	uname -m | sed 's/x86_64/amd64/; s/aarch64/arm64/'
}

# gnu_machine ARCH: the name that gcc and QEMU give it
gnu_machine() {
	sed 's/amd64/x86_64/; s/arm64/aarch64/' <<<"$1"
}
