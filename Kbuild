# SPDX-License-Identifier: GPL-2.0

include $(src)/module/format/Kbuild.include

obj-m := lcp.o
ccflags-y += -I$(src)/module

lcp-control := assemble debugfs device devices parse simd_parameter \
	sysfs sysfs_backing sysfs_cold
lcp-frontend := block_device deferred line_device nodes owner sleep watchdog
lcp-cold := evict recompress release remake scan spill writeback
lcp-store := cpu_buffer directory disk disk_batches disk_reader disk_repack \
	disk_space disk_writer draft fetch md_cache partial_write pool promote \
	requests shared stats store vectors
lcp-capture := file ring

lcp-y := module/main.o $(lcp-format-objs) \
	 $(foreach layer,control frontend cold store capture,\
		$(lcp-$(layer):%=module/$(layer)/%.o))
lcp-$(CONFIG_ZSWAP) += module/frontend/zswap.o

include $(src)/module/Kbuild.probes
