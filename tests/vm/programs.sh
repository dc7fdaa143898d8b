# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# For shell tests in the VM that run programs in cgroups, and swap them to any lcp device

# shellcheck source=tests/vm/lib.sh
. tests/vm/lib.sh

groups=/sys/fs/cgroup
hold_tool=$(dirname "$(command -v lcpctl)")/../tests/vm/hold_tool
ballast=/run/ballast
declare -A holders

# make_cgroup PATH [MEMORY_MAX]: under /test, which is removed afterwards
make_cgroup() {
	local parent=$groups name names

	IFS=/ read -rd '' -a names < <(printf 'test/%s\0' "$1")
	for name in "${names[@]}"; do
		echo +memory >"$parent/cgroup.subtree_control"
		parent+=/$name
		mkdir -p "$parent"
	done
	echo "${2:-max}" >"$parent/memory.max"
}

# within CGROUP COMMAND...
within() (
	echo 0 >"$groups/test/$1/cgroup.procs"
	exec "${@:2}"
)

has_filled_or_died() {
	[[ -e $tmp/held.${1//\//.} ]] || ! kill -0 "${holders[$1]}" 2>/dev/null
}

# hold CGROUP MIB NOISE_PERCENT [restless]: returns once the memory is filled.
hold() {
	within "$1" "$hold_tool" "$2" "$3" "$tmp/held.${1//\//.}" "${@:4}" 3>&- &
	holders[$1]=$!
	eventually has_filled_or_died "$1"
}

# Fails unless the program is alive, and finds all its pages as they were.
release() {
	rm "$tmp/held.${1//\//.}"
	wait "${holders[$1]}"
}

# leave_ram MIB: pins the rest, so that a test means the same in any VM.
leave_ram() {
	local available

	mkdir -p $ballast
	mountpoint -q $ballast || mount -t ramfs none $ballast
	available=$(awk '$1 == "MemAvailable:" { print int($2 / 1024) }' /proc/meminfo)
	((available <= $1)) || head -c $((available - $1))M /dev/zero >>$ballast/zeros
}

oom_kills() {
	value /proc/vmstat oom_kill
}

configure() {
	printf '%s\n' "$@" >"$tmp/conf"
}

# The names of the devices that are swap
swaps() {
	awk 'NR > 1 { print substr($1, 6) }' /proc/swaps | sort | xargs
}

clean_up() {
	local device

	if [[ -d $groups/test ]]; then
		echo 1 >$groups/test/cgroup.kill
		eventually grep -qx 'populated 0' $groups/test/cgroup.events
		find $groups/test -depth -type d -delete
	fi
	! mountpoint -q $ballast || umount $ballast
	lcpctl reset --swapoff /dev/lcp[0-9] || return
	for device in /sys/block/lcp[1-9]; do
		[[ ! -e $device ]] || echo "${device: -1}" >/sys/class/lcp-control/hot_remove
	done
}

teardown() {
	clean_up
}
