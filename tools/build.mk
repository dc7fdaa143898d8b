# SPDX-License-Identifier: GPL-2.0 OR MIT

TOOLS := lcpctl lcpsim

# $(call tool,DIR,NAME): every C file of tools/NAME makes DIR/bin/NAME.
define tool
$(1)/bin/$(2): LIBS := -lblkid -ljansson -lkmod -llzo2 -lncursesw -ltinfo -luring
$(1)/bin/$(2): $(call objects,$(1),$(sort $(shell find tools/$(2) tools/common -name '*.c'))) \
	       $(1)/internal.a
	$$(link)
endef

$(foreach dir,build build/san build/arm64,\
	$(foreach name,$(TOOLS),$(eval $(call tool,$(dir),$(name)))))

all: $(TOOLS:%=build/bin/%)
