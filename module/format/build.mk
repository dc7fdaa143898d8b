# SPDX-License-Identifier: GPL-2.0 OR MIT

include module/format/Kbuild.flags

ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
$(foreach source,$(wildcard module/format/*/*_avx2.c),\
	$(eval FLAGS_$(source) = $$(LCP_AVX2_FLAGS)))
$(foreach source,$(wildcard module/format/*/*_avx512.c),\
	$(eval FLAGS_$(source) = $$(LCP_AVX512_FLAGS)))
endif
