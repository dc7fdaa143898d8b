# SPDX-License-Identifier: GPL-2.0

include $(src)/module/format/Kbuild.include

obj-m := lcp.o

lcp-y := $(lcp-format-objs)
lcp-y += $(addprefix module/,access.o backing.o batches.o blkdev.o buffer.o \
	 capture.o capture_file.o control.o debugfs.o deferred.o device.o evict.o \
	 fetch.o lifetime.o lines.o main.o md_cache.o parse.o pool.o promote.o \
	 reader.o recompress.o repack.o scan.o simd.o space.o spill.o stats.o store.o \
	 sysfs.o sysfs_backing.o sysfs_cold.o write_lines.o writeback.o writer.o)
lcp-$(CONFIG_ZSWAP) += module/zswap.o

include $(src)/module/Kbuild.probes
