# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# build/tidy/<path of source>.ok records that clang-tidy passed a file.
# TIDY_FLAGS_<path of source> stands in for FLAGS_<path> where clang needs it.

# tools/bench/uml has a kernel module, which checkpatch reads instead.
TIDY_SRCS := $(sort $(shell find module/format userspace tools tests -name '*.c' \
			    ! -path 'tools/bench/uml/*'))
SCRIPTS = $(shell grep -rlE '^.(!/bin/(ba)?sh|!/usr/bin/env bash| shellcheck shell=)' \
		       .ci qemu tests tools $(wildcard debian))

build/tidy/%.ok: % .clang-tidy
	$(say) TIDY $<
	@mkdir -p $(@D)
	$(Q)clang-tidy --quiet $< -- $(LCP_CPPFLAGS) -std=gnu11 \
		$(or $(TIDY_FLAGS_$<),$(FLAGS_$<)) >$@.log 2>&1 || \
		{ cat $@.log; exit 1; }
	@touch $@

.PHONY: lint lint-userspace lint-shell lint-python
lint: ## Run checkpatch, sparse, W=1, clang-tidy, shellcheck and mypy
	@tools/setup/packages build test vm lint
	@$(SUBMAKE) lint-shell lint-python lint-module lint-userspace

lint-userspace: $(TIDY_SRCS:%=build/tidy/%.ok)

lint-shell:
	$(say) CHECK 'shell scripts'
	$(Q)shellcheck --external-sources $(SCRIPTS)

# The Python here is only workloads: real programs to swap and to record.
lint-python:
	$(say) CHECK 'Python workloads'
	$(Q)pyflakes3 $$(find tools tests -name '*.py')
	$(Q)mypy --strict --ignore-missing-imports --cache-dir build/mypy \
		--no-error-summary $$(find tools -name '*.py')
