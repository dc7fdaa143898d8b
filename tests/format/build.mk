# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The format tests again, built in two other ways by the scripts beside this
# file: for arm64, and with the vector objects of lcp.ko itself.

FORMAT_RUNS = tests/format/arm64 $(KERNELS:%='tests/format/kbuild %')

FORMAT_TESTS := $(notdir $(basename $(wildcard tests/unit/format_*_test.c)))
FORMAT_VECTOR := $(wildcard module/format/*/*_avx*.c)
FORMAT_SCALAR := $(filter-out $(FORMAT_VECTOR),\
		   $(wildcard module/format/*.c module/format/*/*.c)) \
		 userspace/workspace.c tests/unit/format_pages.c

%/format_selfcheck_test: override LDFLAGS += -Wl,--wrap=lcp_page_encode,--wrap=lcp_page_decode

$(FORMAT_TESTS:%=build/arm64/tests/%): LIB_LIBS := -lcmocka -llz4 -lzstd
$(FORMAT_TESTS:%=build/arm64/tests/%): build/arm64/tests/%: \
		build/arm64/obj/tests/unit/%.o $(call objects,build/arm64,$(FORMAT_SCALAR))
	$(link)

# KBUILD_DIR is where lcp.ko was built.
$(KBUILD_DIR)/user/%: LIBS := -no-pie -z noexecstack -lcmocka
$(KBUILD_DIR)/user/%: build/obj/tests/unit/%.o $(FORMAT_VECTOR:%.c=$(KBUILD_DIR)/%.o) \
		      $(call objects,build,$(FORMAT_SCALAR) tests/format/kernel_runtime.c)
	$(link)

.PHONY: arm64-tests test-formats
arm64-tests: $(FORMAT_TESTS:%=build/arm64/tests/%)

test-formats: ## Test the formats on arm64, and as the kernel's build compiles them
	@tools/setup/packages build test vm
	@tests/run $(FORMAT_RUNS)
