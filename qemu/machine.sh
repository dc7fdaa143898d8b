# shellcheck shell=bash disable=SC2034 # for those who source it
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# What every VM has in common: the options for the machine, and the kernel's.

# has_kvm DEVICE CPUINFO. Some virtual machines offer the device without the
# processor's support, and an ordinary kernel never starts on it.
has_kvm() {
	[[ -z ${LCP_NO_KVM-} && -r $1 && -w $1 ]] && grep -qE '^flags.*\<(vmx|svm)\>' "$2"
}

choose_amd64() {
	emulator=qemu-system-x86_64
	shell_port=(-serial chardev:shell) shell_tty=ttyS1
	# The default board's ACPI code takes the debug kernel two minutes to run.
	board=(-machine q35)
	if has_kvm /dev/kvm /proc/cpuinfo; then
		board+=(-cpu max -accel kvm)
	else
		# With ERMS the kernel clears and copies by the byte, and so does QEMU.
		# FSRM must go with it, or 6.1's memmove() runs wild as it boots.
		# Five levels of page tables lengthen every miss in its TLB.
		board+=(-cpu "max,erms=off,fsrm=off,la57=off")
	fi
	boot_options+=(console=ttyS0 no_timer_check tsc=reliable noreplace-smp)
}

choose_arm64() {
	emulator=qemu-system-aarch64
	shell_port=(-device "pci-serial,chardev=shell") shell_tty=ttyS0
	# The Raspberry Pi 5's processor
	board=(-machine "virt,gic-version=3" -cpu cortex-a76)
	boot_options+=(console=ttyAMA0)
}

# User-Mode Linux is a program, and needs no emulator. It has several CPUs only
# with "seccomp". Its messages go to standard error. With its 100 ticks a second,
# RCU's usual grace periods would be most of the time that removing a device takes.
choose_uml() {
	emulator=
	shell_port=("con1=fd:0,fd:1") shell_tty=tty1
	board=(seccomp=on con=null "con0=null,fd:2" console=tty0 root=none
		rcupdate.rcu_expedited=1)
}

# choose_machine amd64|arm64|uml: sets $emulator, $board and $boot_options, and
# $shell_port and $shell_tty for a second serial line.
choose_machine() {
	# QEMU translates a program anew for each address that it is loaded at. Without
	# "norandmaps" the copies pile up, until reusing their pages locks a CPU up.
	boot_options=(loglevel=5 panic=-1 mitigations=off norandmaps)
	"choose_$1"
	[[ $emulator ]] || return 0

	# A booting kernel patches its own code many times, each through a passing int3.
	# If another CPU runs there, QEMU can keep the int3 in its translation, and the
	# kernel dies of it. So the guest brings up the other CPUs once it has booted,
	# and "noreplace-smp" keeps it from patching itself again then.
	boot_options+=(maxcpus=1)
	board+=(-accel "tcg,thread=multi")
}
