# SPDX-License-Identifier: GPL-2.0 OR MIT

.PHONY: demo
demo: ## Swap a program to lcp and zram in a VM, play another, and replay both
	@tools/setup/packages build vm demo
	@$(SUBMAKE) all
	@tools/demo/run $(KERNEL)
