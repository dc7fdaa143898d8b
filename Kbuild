# SPDX-License-Identifier: GPL-2.0

include $(src)/module/format/Kbuild.include

obj-m := lcp.o

lcp-y := $(lcp-format-objs)
lcp-y += $(addprefix module/,access.o backing.o blkdev.o buffer.o capture.o \
	 capture_file.o control.o debugfs.o device.o evict.o fetch.o lifetime.o \
	 lines.o main.o md_cache.o parse.o place.o pool.o recompress.o scan.o \
	 simd.o stats.o store.o sysfs.o sysfs_cold.o write_lines.o writeback.o)
lcp-$(CONFIG_ZSWAP) += module/zswap.o

include $(src)/module/Kbuild.probes
