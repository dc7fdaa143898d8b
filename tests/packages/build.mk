# SPDX-License-Identifier: GPL-2.0 OR MIT

.PHONY: test-packages
test-packages: deb ## Install the packages in a clean Debian root, and boot it (needs root; RELEASE=...)
	@tools/setup/packages test vm debroot
	@$(SUBMAKE) all man
	@tests/run 'tests/packages/run $(RELEASE)'
