#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# In the chroot. It lacks the build dependencies, so "make install" gets a built tree.
# shellcheck source=tests/packages/guest.sh
. "$(dirname "$0")/guest.sh"

mapfile -t kernels < <(cd /lib/modules && printf '%s\n' * | sort -V)

# fake_kernel RELEASE: headers that differ from the newest in what a case changes
fake_kernel() {
	local real=/usr/src/linux-headers-${kernels[-1]} fake=/usr/src/linux-headers-$1

	cp -a "$real" "$fake"
	sed -i "s|$real|$fake|" "$fake/Makefile"
	mkdir "/lib/modules/$1"
	ln -s "$fake" "/lib/modules/$1/build"
}

test_make_install_registers_with_dkms_and_uninstall_undoes_it() {
	strays >strays-before
	# It builds for the running kernel, which in a chroot is the host's.
	# shellcheck disable=SC2016
	printf '#!/bin/sh\n[ "$1" = -r ] && echo %s || exec /bin/uname "$@"\n' \
		"${kernels[-1]}" >"$tmp/uname"
	chmod +x "$tmp/uname"
	PATH=$tmp:$PATH make -C tree -o all -o man install
	dkms status | grep -F ", ${kernels[-1]}, x86_64: installed"
	test -f /etc/lcp/swap.conf
	modprobe -S "${kernels[-1]}" --show-depends lcp | grep ' default_format=lcpz-dense'
	ldconfig -p | grep liblcp.so.0
	make -C tree uninstall
	expect_nothing_left
}

test_packages_install_and_dkms_builds_for_every_kernel_that_it_can() {
	local kernel

	fake_kernel 99.1.0-rt
	echo '#define CONFIG_PREEMPT_RT 1' >>/lib/modules/99.1.0-rt/build/include/generated/autoconf.h
	apt-get -qq install ./*.deb gcc pkgconf 2>&1 | tee "$tmp/said"
	grep 'no module is built for Linux 99.1.0-rt: lcp does not support PREEMPT_RT' "$tmp/said"
	for kernel in "${kernels[@]}"; do
		dkms status | grep -F ", $kernel, x86_64: installed"
	done
	expect "$(dkms status | wc -l)" -eq ${#kernels[@]}
}

# The hook is what apt runs when it installs a kernel's headers.
test_a_later_kernel_with_other_interfaces_is_skipped() {
	fake_kernel 99.2.0
	sed -i /zs_malloc/d /lib/modules/99.2.0/build/Module.symvers
	expect_error 0 'Linux 99.2.0: it does not export zs_malloc' \
		/etc/kernel/header_postinst.d/dkms 99.2.0

	fake_kernel 99.3.0
	echo '#define swap_slot_free_notify swap_slot_free_notify(void)' \
		>>/lib/modules/99.3.0/build/include/generated/autoconf.h
	expect_error 0 'Linux 99.3.0: its interfaces differ: ' \
		/etc/kernel/header_postinst.d/dkms 99.3.0
	expect "$(dkms status | wc -l)" -eq ${#kernels[@]}
	rm -r /lib/modules/99.* /usr/src/linux-headers-99.*
}

test_examples_build_against_the_packages() {
	local name

	for name in compress replay policy; do
		# shellcheck disable=SC2046 # it prints several options
		cc -o "$tmp/$name" "/usr/share/doc/lcp/examples/$name.c" \
			$(pkg-config --cflags --libs liblcp)
	done
	"$tmp/compress" | grep -E '^lcpx-lz4 .* intact'
	"$tmp/replay" tests/golden/capture-v1.lcpt | grep '^llc.misses '
	"$tmp/policy" | grep ^MRU
}

test_lcpsim_finds_its_recorder() {
	apt-get -qq install valgrind
	lcpsim record -o "$tmp/trace" -- ls -l /usr
	lcpsim replay "$tmp/trace" | grep IPC
}

run_tests
