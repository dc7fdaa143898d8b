# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
. tests/cli/mock_sysfs.sh

# mock_capture PAGES: makes $tmp/trace, which stores and loads each page. Every
# fourth does not compress.
mock_capture() {
	mock_device lcp0
	build/tests/fake_capture "$1" >"$debug/capture"
	lcpctl capture -o "${tmp:?}/trace"
}
