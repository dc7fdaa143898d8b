#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The first boot after installing. It leaves the service enabled.
# shellcheck source=tests/packages/guest.sh
. "$(dirname "$0")/guest.sh"

test_off_until_enabled() {
	expect "$(systemctl is-enabled lcp-swap || :)" = disabled
	expect "$(swaps)" = ''
	test ! -e /sys/module/lcp
}

test_enabling_brings_up_swap() {
	systemctl enable --now lcp-swap
	expect "$(swaps)" = '/dev/lcp0 200'
	expect "$(awk '/^SwapTotal:/ { print $2 }' /proc/meminfo)" -gt \
		"$(awk '/^MemTotal:/ { print $2 }' /proc/meminfo)"
}

test_restarts_while_udev_probes() {
	local round

	# udev keeps the node open for a second after every change.
	mkdir -p /run/udev/rules.d
	# shellcheck disable=SC2016
	echo 'KERNEL=="lcp[0-9]", RUN+="/bin/sh -c '\''sleep 1 <$devnode'\''"' \
		>/run/udev/rules.d/99-slow.rules
	udevadm control --reload
	for round in 1 2 3 4 5 6; do
		udevadm trigger /dev/lcp0
		systemctl restart lcp-swap
		expect "$(swaps | cut -d ' ' -f 2-)" = 200 "swap after restart $round"
	done
	rm /run/udev/rules.d/99-slow.rules
	udevadm control --reload
	udevadm settle
	systemctl stop lcp-swap
	expect "$(swaps)$(sort -u /sys/block/lcp*/initstate)" = 0
	systemctl start lcp-swap
}

test_reload_moves_more_than_ram_to_a_new_device() {
	local sum

	cp /etc/lcp/swap.conf "$tmp"
	mkdir "$tmp/memory"
	mount -t tmpfs -o size=1G none "$tmp/memory"
	head -c 560M < <(yes "$(seq 40)") >"$tmp/memory/file"
	sum=$(cksum <"$tmp/memory/file")

	echo 'recompress-after = 1h' >>/etc/lcp/swap.conf
	systemctl reload lcp-swap
	expect "$(swaps) $(</sys/block/lcp0/recompress_after)" = '/dev/lcp0 200 3600'
	echo 'size = big' >>/etc/lcp/swap.conf
	expect_error 1 failed systemctl reload lcp-swap
	expect "$(systemctl is-active lcp-swap) $(swaps)" = 'active /dev/lcp0 200'

	printf '%s\n' 'algorithm = lz4' 'priority = 150' >/etc/lcp/swap.conf
	systemctl reload lcp-swap
	expect "$(swaps)" = '/dev/lcp1 150'
	expect "$(</sys/block/lcp0/initstate) $(cksum <"$tmp/memory/file")" = "0 $sum"
	grep -x 'oom_kill 0' /proc/vmstat
	umount "$tmp/memory"
	cp "$tmp/swap.conf" /etc/lcp
	systemctl reload lcp-swap
	expect "$(swaps)" = '/dev/lcp0 200'
}

test_desktops_are_told_to_ignore_the_device() {
	udevadm settle
	udevadm info --query=property /dev/lcp0 | grep -x UDISKS_IGNORE=1
}

test_the_doctor_finds_a_kernel_without_the_module() {
	lcpctl doctor
	mkdir -p /lib/modules/99.0/kernel
	lcpctl doctor >"$tmp/said" || :
	rm -r /lib/modules/99.0
	grep 'not built lcp for kernel 99.0' "$tmp/said"
}

# Prints what an initramfs made now would resume from.
resume_choice() {
	update-initramfs -u -k "$(uname -r)" >&2
	rm -rf "$tmp/initramfs"
	unmkinitramfs "/boot/initrd.img-$(uname -r)" "$tmp/initramfs"
	find "$tmp/initramfs" -name zz-resume-auto -exec cat {} +
}

test_lcp_alone_gives_no_resume_device() {
	expect "$(resume_choice)" = ''
}

# The next boot is from this initramfs.
test_a_smaller_partition_is_chosen_for_resume() {
	mkswap -q /dev/vdc
	swapon /dev/vdc
	expect "$(resume_choice)" = "RESUME=UUID=$(blkid -s UUID -o value /dev/vdc)"
	swapoff /dev/vdc
	uname -r >fresh-initramfs
}

test_upgrading_leaves_swap_alone() {
	local before

	before=$(systemctl show -P InvocationID lcp-swap)
	dpkg -i lcp-tools_*.deb
	expect "$(systemctl show -P InvocationID lcp-swap)" = "$before"
	expect "$(swaps)" = '/dev/lcp0 200'
}

test_bad_configuration_reaches_the_journal() {
	cp /etc/lcp/swap.conf "$tmp"
	echo 'size = big' >/etc/lcp/swap.conf
	expect_error 1 failed systemctl restart lcp-swap
	journalctl --sync
	journalctl -t lcpctl | grep "/etc/lcp/swap.conf:1: size: 'big'"
	cp "$tmp/swap.conf" /etc/lcp
	printf '%s\n' 'mem-limit = 8M' 'backing-dev = /dev/vdb' >>/etc/lcp/swap.conf
}

# Only a reboot undoes this, so it comes last.
test_lockdown_and_signature_errors_name_the_cure() {
	lcpctl create
	echo integrity >/sys/kernel/security/lockdown
	lcpctl stats | grep capacity
	expect_error 1 'locked down' lcpctl capture -o "$tmp/trace" -- true
	udevadm settle
	rmmod lcp
	expect_error 1 'mokutil --import' lcpctl create
	echo 1 >/sys/module/module/parameters/sig_enforce
	expect_error 1 'mokutil --import' lcpctl create
}

run_tests
