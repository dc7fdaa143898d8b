# SPDX-License-Identifier: GPL-2.0 OR MIT

TOOLS := lcpctl lcpsim
BORROWED_lcpctl := tools/lcpsim/run/layers.c tools/lcpsim/run/progress.c

# $(call tool,DIR,NAME): every C file of tools/NAME makes DIR/bin/NAME.
define tool
$(1)/bin/$(2): LIBS := -lblkid -ljansson -lkmod -llzo2 -luring
$(1)/bin/$(2): $(call objects,$(1),$(sort $(shell find tools/$(2) tools/common -name '*.c'))) \
	       $(call objects,$(1),$(BORROWED_$(2))) $(1)/internal.a
	$$(link)
endef

$(foreach dir,build build/san build/arm64,\
	$(foreach name,$(TOOLS),$(eval $(call tool,$(dir),$(name)))))

all: $(TOOLS:%=build/bin/%)
