# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The front door. Each directory's rules are in the build.mk beside its
# source; "make help" lists the targets that carry a "##" comment.

VERSION := 0.2.0

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

# For targets that run set-up first and then build in a second make, which
# sees the packages that set-up has just installed.
SUBMAKE = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# "make V=1" shows whole commands.
ifeq ($(V),1)
say = @:
else
say = @printf '  %-7s %s\n'
Q = @
endif

.PHONY: default all help clean

# Set-up says why if it cannot install. The build may find all it needs even so.
default: ## Install the packages that the build lacks, then make all
	@tools/setup/packages build || :
	@$(SUBMAKE) all

all: ## Build liblcp, lcpctl and lcpsim into build/

include userspace/build.mk
include $(sort $(wildcard $(addsuffix /build.mk,module module/* qemu tools tools/*)))
# Last, since their rules name what the others build
include $(sort $(wildcard tests/build.mk tests/*/build.mk))

help: ## List these targets
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1|/p' $(filter-out %.d,$(MAKEFILE_LIST)) | \
		sort | awk -F'|' '{ printf "  %-14s %s\n", $$1, $$2 }'

clean: ## Remove what was built; downloaded kernels are elsewhere, and stay
	rm -rf build
