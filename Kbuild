# SPDX-License-Identifier: GPL-2.0

include $(src)/module/format/Kbuild.include

obj-m := lcp.o
ccflags-y += -I$(src)/module

lcp-control := debugfs default_format device devices parse simd_parameter sysfs \
	sysfs_backing sysfs_cold
lcp-capture := file
lcp-frontend := block_device cgroups failure frontend line_device owner
lcp-backing := backing evict move pace packer reader space writeback
lcp-store := accounts assemble cpu_buffer dictionaries draft entry learning pool \
	pressure recompress requests ring scan sharing stats vectors

lcp-y := module/main.o $(lcp-format-objs) \
	 $(foreach layer,control capture frontend backing store,\
		$(lcp-$(layer):%=module/$(layer)/%.o))
lcp-$(CONFIG_ZSWAP) += module/frontend/zswap.o

include $(src)/module/Kbuild.probes
