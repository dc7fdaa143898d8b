# SPDX-License-Identifier: GPL-2.0 OR MIT

KERNEL ?= latest
# Giving KERNEL narrows the tests and checks to that kernel.
LISTED_KERNELS := $(shell sed -n 's/^\([[:alnum:].]\+\).*/\1/p' qemu/kernels.conf 2>/dev/null)
KERNELS := $(if $(filter file,$(origin KERNEL)),$(LISTED_KERNELS),$(KERNEL))

.PHONY: module lint-module
module: ## Build lcp.ko for KERNEL (one in qemu/kernels.conf, debug or a path)
	@tools/setup/packages build vm
	@qemu/module $(KERNEL)

# compat.h refuses old kernels by their version, and 6.1 has no kzalloc_obj().
lint-module:
	$(say) CHECK 'module: checkpatch'
	$(Q)source=$$(qemu/source) && \
		"$$source"/scripts/checkpatch.pl --no-tree --quiet --terse --no-summary \
		--show-types --ignore LINUX_VERSION_CODE,CONSTANT_COMPARISON,ALLOC_WITH_SIZEOF \
		--file $$(find module tools/bench/uml -name '*.[ch]' ! -name '*.mod.c' ! -name have.h)
	$(say) CHECK 'module: sparse and W=1'
	$(Q)for kernel in $(KERNELS); do \
		qemu/module --check $$kernel >/dev/null || exit; \
	done
