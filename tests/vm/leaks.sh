#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Runs after the other tests, to find what they made the module leak.
# shellcheck source=tests/tap.sh
. tests/tap.sh

kmemleak=/sys/kernel/debug/kmemleak

# SLUB leaks a cache's sysfs name when an injected fault makes adding it fail.
without_slub_names() {
	awk '/^unreferenced object/ { flush() } { report = report $0 "\n" } END { flush() }
	function flush() {
		if (report !~ /kobject_set_name_vargs.*sysfs_slab_add/)
			printf "%s", report
		report = ""
	}'
}

test_nothing_has_leaked() {
	[[ -e $kmemleak ]] || skip "only the debug and uml kernels have kmemleak"
	# Devices go now, but the module stays, so that its symbols have names.
	echo 0 >/sys/class/lcp-control/hot_remove
	# An object is reported once it is five seconds old, and seen twice.
	echo scan >$kmemleak
	sleep 6
	echo scan >$kmemleak
	expect "$(without_slub_names <$kmemleak)" = "" leaks
}

run_tests
