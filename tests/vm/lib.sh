# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# For shell tests in the VM, which use lcp0 and leave it reset.

# shellcheck source=tests/tap.sh
. tests/tap.sh

node=/dev/lcp0
sysfs=/sys/block/lcp0
debugfs=/sys/kernel/debug/lcp/lcp0
# shellcheck disable=SC2034 # for the tests
read -ra formats < <(grep -o 'lcp[a-z0-9-]*' $sysfs/comp_algorithm | xargs)

# start SIZE [FORMAT]
start() {
	echo "${2:-lcp}" >$sysfs/comp_algorithm
	echo "$1" >$sysfs/disksize
}

reset_device() {
	echo 1 >$sysfs/reset
}

# value FILE NAME: from a file of "name value" lines. It is read in one go, as it may change.
value() {
	local name number

	while read -r name number; do
		[[ $name != "$2" ]] || { echo "$number"; return; }
	done <<<"$(<"$1")"
	fail "there is no $2 in $1"
}

statistic() {
	value $debugfs/stats "$1"
}

teardown() {
	! grep -q "^$node " /proc/mounts || umount $node
	! grep -q "^$node " /proc/swaps || swapoff $node
	reset_device
}
