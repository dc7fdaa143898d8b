# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# build/arm64 is as build/, but cross-compiled: for the arm64 VM, and qemu-user.

build/arm64/%: override CC := aarch64-linux-gnu-gcc --sysroot=build/arm64/root
build/arm64/%: override CFLAGS := -O2
build/arm64/%: override CPPFLAGS :=
build/arm64/%: override AR := aarch64-linux-gnu-ar

build/arm64/root:
	@mkdir -p $(@D)
	$(Q)root=$$(qemu/arm64 libraries) && ln -sfn "$$root" $@

# The vector files are empty here, and their flags unknown.
build/arm64/obj/%.o: FLAGS_TO_DROP := -m%
build/arm64/obj/%.o: %.c | build/arm64/root
	$(compile)

build/arm64/internal.a: $(call objects,build/arm64,$(LIB_SRCS))
	$(archive)

.PHONY: arm64-tools
arm64-tools: build/arm64/bin/lcpctl build/arm64/bin/lcpsim

-include $(shell find build/arm64/obj -name '*.d' 2>/dev/null)
