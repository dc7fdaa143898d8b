# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The skips that each suite expects, and where. tests/run fails any other.
#
# Before a suite starts, host_skips or vm_skips prints a line for each skip that it
# may have on this machine and kernel. The line gives part of the skipped result,
# either its name or its reason, and holds until the next "# suite:" line.
# A condition here must not be the test's own, or a probe that had broken would
# excuse itself.

cpuinfo=/proc/cpuinfo

may_skip() {
	echo "# may skip: $1"
}

is_x86() {
	[[ $HOSTTYPE == x86_64 ]]
}

cpu_has() {
	local flag

	for flag; do
		grep -qE "^flags.*\<$flag\>" "$cpuinfo" || return
	done
}

# kernel_is NAME...: as qemu/run was told. One given by its path could be any.
kernel_is() {
	[[ " $* " == *" $LCP_KERNEL "* || ! $LCP_KERNEL =~ ^(latest|debug|uml|[0-9.]+)$ ]]
}

kernel_is_stock() {
	[[ $LCP_KERNEL != debug && $LCP_KERNEL != uml ]]
}

# kernel_before MAJOR MINOR
kernel_before() {
	local major minor

	IFS=.+- read -r major minor _ </proc/sys/kernel/osrelease
	((major < $1 || (major == $1 && minor < $2)))
}

has_large_pages() {
	! grep -qE '^KernelPageSize: +4 kB' /proc/self/smaps
}

vector_skips() {
	cpu_has avx2 bmi1 bmi2 popcnt || may_skip avx2_path
	cpu_has avx512{f,bw,cd,dq,vl,vbmi,_vbmi2} || may_skip avx512_path
}

# host_skips COMMAND
host_skips() {
	case $1 in
	*/format_*_test)
		vector_skips ;;
	tests/format/kbuild*)
		vector_skips
		is_x86 || may_skip "only x86-64 has vector paths"
		[[ ${1#* } == latest || ${1#* } == [0-9]* ]] || may_skip "only Debian's kernels" ;;
	tests/format/arm64)
		may_skip "only x86-64 has vector paths"
		grep -qsx ID=debian /etc/os-release || may_skip "only on Debian" ;;
	tests/cli/html_test.sh)
		# .ci/run installs it.
		[[ ${LCP_CI-} ]] || may_skip "no chromium" ;;
	tests/cli/pages_test.sh)
		((EUID == 0)) || may_skip "may not read another process's memory" ;;
	tests/cli/docs_test.sh | tests/cli/play_test.sh | tests/cli/record_test.sh)
		is_x86 || may_skip "the recorder is for x86-64" ;;
	tests/vm/boot*)
		[[ ${1#* } == latest || ${1#* } == [0-9]* ]] || may_skip "given by its path" ;;
	tests/packages/run*)
		may_skip "initramfs was made before lcp was swap" ;;
	esac
}

# vm_skips PROGRAM
vm_skips() {
	case ${1##*/} in
	exhaustion_test)
		! kernel_is debug || may_skip "no SysRq" ;;
	fault_test | leaks.sh)
		vector_skips
		! kernel_is_stock || may_skip "only the debug and uml kernels" ;;
	huge_test)
		! has_large_pages || may_skip "only with 4 KiB pages"
		! kernel_before 6 13 || may_skip "does not count large folios" ;;
	io_test)
		vector_skips ;;
	lcpctl_test.sh)
		! kernel_is debug || may_skip "no zram" ;;
	play_test.sh)
		is_x86 || may_skip "the recorder is for x86-64"
		! kernel_before 6 6 || may_skip "no switch for io_uring" ;;
	race_test)
		! kernel_is uml || may_skip "cannot take a CPU offline" ;;
	replay_test.sh)
		! has_large_pages || may_skip "zsmalloc has pages of 4 KiB"
		! kernel_before 6 3 || may_skip "zsmalloc is Linux 6.3's"
		! kernel_before 6 6 || may_skip "no switch for io_uring"
		! kernel_is debug || may_skip "no zram" ;;
	suspend_test.sh)
		! kernel_is uml || may_skip "cannot test its freezer"
		! kernel_before 7 0 || may_skip "stops swapping when it freezes tasks" ;;
	esac
}

# Copies the skipped results of a log that their suite did not announce.
unexpected_skips() {
	awk '/^# suite: / { count = 0 }
	sub(/^# may skip: /, "") { expected[++count] = $0 }
	/^ok / && toupper($0) ~ /# SKIP/ {
		for (i = 1; i <= count; i++)
			if (index($0, expected[i]))
				next
		print
	}' "$1"
}
