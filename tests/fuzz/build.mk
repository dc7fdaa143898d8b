# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Each tests/fuzz/NAME.c is a libFuzzer target, linked with all of liblcp. It
# starts from the files that FUZZ_SEEDS_NAME lists, and FUZZ_FLAGS_NAME adds to
# libFuzzer's options. What it learns, and any input that fails, is kept in
# build/fuzz/.

FUZZ ?= $(sort $(notdir $(basename $(wildcard tests/fuzz/*.c))))
FUZZ_SECONDS ?= 60

build/fuzz/%: override CC := clang
# The store uses static_assert() as the kernel does, with no message.
build/fuzz/%: VARIANT_FLAGS := $(SANITIZE) -fsanitize=fuzzer-no-link -Wno-c2x-extensions

build/fuzz/obj/%.o: %.c
	$(compile)

build/fuzz/internal.a: $(call objects,build/fuzz,$(LIB_SRCS))
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) qcs $@ $^

build/fuzz/bin/%: LIBS := -fsanitize=fuzzer
build/fuzz/bin/%: build/fuzz/obj/tests/fuzz/%.o build/fuzz/internal.a
	$(link)

-include $(shell find build/fuzz/obj -name '*.d' 2>/dev/null)

fuzz-%: build/fuzz/bin/%
	$(say) FUZZ '$* for $(FUZZ_SECONDS) s'
	@mkdir -p build/fuzz/inputs/$*
	$(Q)$(if $(FUZZ_SEEDS_$*),cp $(FUZZ_SEEDS_$*) build/fuzz/inputs/$*)
	$(Q)$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -rss_limit_mb=1024 \
		-artifact_prefix=build/fuzz/$*- $(FUZZ_FLAGS_$*) \
		build/fuzz/inputs/$* >build/fuzz/$*.log 2>&1 || \
		{ tail -n 60 build/fuzz/$*.log; exit 1; }
	@sed -n 's/^Done /  $*: /p' build/fuzz/$*.log

.PHONY: fuzz
fuzz: ## Run each libFuzzer target (FUZZ=... narrows them) for FUZZ_SECONDS
	@tools/setup/packages build fuzz
	@$(SUBMAKE) $(FUZZ:%=fuzz-%)

FUZZ_FLAGS_format_based := -max_len=4600 -len_control=0
FUZZ_FLAGS_format_decode := -max_len=4200 -len_control=0
FUZZ_FLAGS_format_encode := -max_len=4600 -len_control=0
FUZZ_FLAGS_format_learned := -max_len=4600 -len_control=0

FUZZ_FLAGS_store := -max_len=2048
build/fuzz/bin/store: $(call objects,build/fuzz,tests/unit/store_rig.c tests/unit/store_laws.c)

PACKED_SEEDS := $(addprefix build/fuzz/seeds/din.,gzip xz zstd)

FUZZ_SEEDS_trace := $(wildcard tests/golden/*.lcpt tests/golden/sample.*) \
		    $(PACKED_SEEDS) build/fuzz/seeds/din-utf16
# The largest allocation that is allowed is a decompressor's 128 MiB window.
FUZZ_FLAGS_trace := -max_len=8192 -malloc_limit_mb=160

fuzz-trace: $(FUZZ_SEEDS_trace)

$(PACKED_SEEDS): build/fuzz/seeds/din.%: tests/golden/sample.din
	@mkdir -p $(@D)
	$(Q)$* -1 <$< >$@

build/fuzz/seeds/din-utf16: tests/golden/sample.din
	@mkdir -p $(@D)
	$(Q)iconv -t UTF-16 <$< >$@
