# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT

# shellcheck source=qemu/debian.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../qemu/debian.sh"

# in_root ROOT COMMAND...: its mounts and its processes end with it. There is
# no /sys or /run, so nothing in there reaches this machine's kernel or systemd.
in_root() {
	unshare --mount --pid --kill-child --mount-proc="$1/proc" chroot "$1" \
		env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin HOME=/root LC_ALL=C \
		DEBIAN_FRONTEND=noninteractive ${http_proxy:+"http_proxy=$http_proxy"} \
		"${@:2}"
}
