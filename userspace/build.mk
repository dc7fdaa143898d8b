# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Userspace code is built twice: into build/ for use, and into build/san/ with
# the sanitizers for the tests. Per-file flags go in FLAGS_<path of source>.

CFLAGS ?= -O2 -g
WERROR ?= -Werror
LCP_CPPFLAGS := -D_GNU_SOURCE -DLCP_VERSION='"$(VERSION)"' \
		-Imodule -Iuserspace -Itools
LCP_CFLAGS := -std=gnu11 -pthread -fPIC -fno-semantic-interposition \
	      -Wall -Wextra -Wshadow -Wmissing-prototypes $(WERROR)
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -DLCP_CHECK_LOCKS

# The driver's store and disk tier, but for what needs a real kernel
STORE_SRCS := $(filter-out %/ring.c %/vectors.c,$(wildcard module/store/*.c module/backing/*.c))
LIB_SRCS := $(sort $(STORE_SRCS) $(shell find module/format userspace -name '*.c'))
# As in the kernel's own build
$(foreach source,$(STORE_SRCS),$(eval FLAGS_$(source) := \
	-Wno-unused-parameter -Wno-sign-compare -Wno-missing-field-initializers))
LIB_LIBS := -linih -llz4 -llzma -lxxhash -lz -lzstd -lm

# $(call objects,DIR,SOURCES)
objects = $(patsubst %.c,$(1)/obj/%.o,$(2))

# These hold the version.
VERSIONED := tools/common/cli.c tools/lcpsim/sweep.c tools/recorder/main.c
$(foreach dir,build build/san build/arm64,$(call objects,$(dir),$(VERSIONED))): Makefile

define compile
	$(say) CC $@
	@mkdir -p $(@D)
	$(Q)$(CC) $(LCP_CPPFLAGS) $(CPPFLAGS) $(LCP_CFLAGS) $(CFLAGS) \
		$(VARIANT_FLAGS) $(filter-out $(FLAGS_TO_DROP),$(FLAGS_$<)) \
		-MMD -MP -c -o $@ $<
endef

define link
	$(say) LD $@
	@mkdir -p $(@D)
	$(Q)$(CC) -pthread $(CFLAGS) $(VARIANT_FLAGS) $(LDFLAGS) -o $@ \
		$(filter %.o,$^) $(filter %.a,$^) \
		-Wl,--as-needed $(LIBS) $(LIB_LIBS)
endef

define archive
	$(say) AR $@
	$(Q)rm -f $@ && $(AR) qcs $@ $^
endef

build/san/%: VARIANT_FLAGS := $(SANITIZE)

build/obj/%.o: %.c
	$(compile)

build/san/obj/%.o: %.c
	$(compile)

# With every internal symbol, for the tools and the tests
build/internal.a: $(call objects,build,$(LIB_SRCS))
build/san/internal.a: $(call objects,build/san,$(LIB_SRCS))
build/internal.a build/san/internal.a:
	$(archive)

SONAME := liblcp.so.0
SYMBOL_MAP := userspace/liblcp.map
OBJCOPY ?= objcopy

build/lib/liblcp.so.$(VERSION): private VARIANT_FLAGS := \
	-shared -Wl,-soname,$(SONAME) \
	-Wl,--version-script,$(SYMBOL_MAP),--no-undefined-version,-z,defs
build/lib/liblcp.so.$(VERSION): $(call objects,build,$(LIB_SRCS)) $(SYMBOL_MAP)
	$(link)

# One object, so that the names which the map hides are hidden here too
build/lib/liblcp.a: $(call objects,build,$(LIB_SRCS)) $(SYMBOL_MAP)
	$(say) AR $@
	@mkdir -p $(@D)
	$(Q)$(CC) -r -nostdlib -o build/obj/liblcp.o $(filter %.o,$^)
	$(Q)$(OBJCOPY) build/obj/liblcp.o $$(sed -n \
		's/^\t\(lcp_.*\);/--keep-global-symbol=\1/p' $(SYMBOL_MAP))
	$(Q)rm -f $@ && $(AR) qcs $@ build/obj/liblcp.o

all: build/lib/liblcp.so.$(VERSION) build/lib/liblcp.a

-include $(shell find build/obj build/san/obj -name '*.d' 2>/dev/null)
