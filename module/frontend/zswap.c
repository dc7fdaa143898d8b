// SPDX-License-Identifier: GPL-2.0
/*
 * Offers each format to zswap, as a compression algorithm for single pages.
 *
 * A kernel page is stored as the LCP pages in it, each packed. All but the last
 * come after two bytes that give their packed length.
 */
#include <crypto/internal/scompress.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "compat.h"
#include "format/bytes.h"
#include "format/packed.h"
#include "store/cpu_buffer.h"
#include "store/stats.h"
#include "store/vectors.h"
#include "zswap.h"

struct context {
	struct lcp_coder coder;
	u8 *packed;
};

/* In LCP pages. zswap does not tell us of frees, so these only ever rise. */
enum count {
	STORES, STORED_BYTES, REJECTS, LOADS, DECODE_FAILURES,
	ENCODINGS,		/* one for each enum lcp_encoding */
	NR_COUNTS = ENCODINGS + LCP_NR_ENCODINGS
};

static DEFINE_PER_CPU(u64 [NR_COUNTS], counts);
static struct scomp_alg algorithms[LCP_NR_FORMATS];

static void destroy_context(struct context *context)
{
	lcp_workspace_free(context->coder.workspace, LCP_FORMAT_BIT(context->coder.format));
	kfree_sensitive(context->packed);
	kfree(context);
}

static void free_context(LCP_FREE_CTX_PARAMETERS)
{
	destroy_context(private);
}

static void *alloc_context(enum lcp_format format)
{
	struct context *context = kzalloc(sizeof(*context), GFP_KERNEL);

	if (!context)
		return ERR_PTR(-ENOMEM);
	context->coder.format = format;
	context->coder.classes = LCP_CLASSES_FINE;
	context->coder.same_filled = true;
	context->coder.workspace = lcp_workspace_alloc(LCP_FORMAT_BIT(format));
	context->packed = kmalloc(LCP_PACKED_MAX, GFP_KERNEL);
	if (!context->coder.workspace || !context->packed) {
		destroy_context(context);
		return ERR_PTR(-ENOMEM);
	}
	return context;
}

/* ->alloc_ctx() may not be told its algorithm, so each format has its own. */
#define DEFINE_ALLOCATOR(name)						\
static void *alloc_context_##name(LCP_ALLOC_CTX_PARAMETERS)		\
{									\
	return alloc_context(LCP_FORMAT_##name);			\
}

DEFINE_ALLOCATOR(LCP)
DEFINE_ALLOCATOR(LCP_BDI)
DEFINE_ALLOCATOR(LCP_FPC)
DEFINE_ALLOCATOR(LCPX)
DEFINE_ALLOCATOR(LCPX_LZ4)
DEFINE_ALLOCATOR(LCPX_ZSTD)
DEFINE_ALLOCATOR(LCPZ)
DEFINE_ALLOCATOR(LCPZ_DENSE)

static void *(*const context_allocators[])(LCP_ALLOC_CTX_PARAMETERS) = {
	[LCP_FORMAT_LCP]	= alloc_context_LCP,
	[LCP_FORMAT_LCP_BDI]	= alloc_context_LCP_BDI,
	[LCP_FORMAT_LCP_FPC]	= alloc_context_LCP_FPC,
	[LCP_FORMAT_LCPX]	= alloc_context_LCPX,
	[LCP_FORMAT_LCPX_LZ4]	= alloc_context_LCPX_LZ4,
	[LCP_FORMAT_LCPX_ZSTD]	= alloc_context_LCPX_ZSTD,
	[LCP_FORMAT_LCPZ]	= alloc_context_LCPZ,
	[LCP_FORMAT_LCPZ_DENSE]	= alloc_context_LCPZ_DENSE,
};

static_assert(ARRAY_SIZE(context_allocators) == LCP_NR_FORMATS);

static unsigned int length_bytes(unsigned int page)
{
	return page + 1 < LCP_PAGES_PER_KERNEL_PAGE ? sizeof(u16) : 0;
}

static int compress(struct crypto_scomp *tfm, const u8 *src, unsigned int slen,
		    u8 *dst, unsigned int *dlen, void *private)
{
	unsigned int room = min_t(unsigned int, *dlen, PAGE_SIZE - 1), used = 0, page;
	struct lcp_desc descs[LCP_PAGES_PER_KERNEL_PAGE];
	struct context *context = private;
	unsigned int size;

	if (slen != PAGE_SIZE)
		return -EINVAL;
	for (page = 0; page < LCP_PAGES_PER_KERNEL_PAGE; page++) {
		lcp_vectors_begin(&context->coder);
		size = lcp_page_pack(&context->coder, src + page * LCP_PAGE_SIZE,
				     &descs[page], context->packed);
		lcp_vectors_end(&context->coder);

		/* zswap then keeps the page as it is, in RAM or on the disk. */
		if (length_bytes(page) + size > room - used) {
			this_cpu_add(counts[REJECTS], LCP_PAGES_PER_KERNEL_PAGE);
			return -ENOSPC;
		}
		if (length_bytes(page))
			lcp_put_le(dst + used, size, sizeof(u16));
		used += length_bytes(page);
		memcpy(dst + used, context->packed, size);
		used += size;
	}

	*dlen = used;
	this_cpu_add(counts[STORES], LCP_PAGES_PER_KERNEL_PAGE);
	this_cpu_add(counts[STORED_BYTES], used);
	for (page = 0; page < LCP_PAGES_PER_KERNEL_PAGE; page++)
		this_cpu_inc(counts[ENCODINGS + descs[page].encoding]);
	return 0;
}

static int unpack(struct context *context, const u8 *src, unsigned int slen, u8 *dst)
{
	unsigned int page;
	int err = 0;

	for (page = 0; !err && page < LCP_PAGES_PER_KERNEL_PAGE; page++) {
		unsigned int skip = length_bytes(page), size = slen;

		if (slen < skip)
			return -EINVAL;
		if (skip)
			size = lcp_get_le(src, sizeof(u16));
		if (size > slen - skip)
			return -EINVAL;
		lcp_vectors_begin_load(&context->coder);
		err = lcp_packed_read_lines(&context->coder, src + skip, size, 0,
					    LCP_PAGE_LINES, dst + page * LCP_PAGE_SIZE);
		lcp_vectors_end(&context->coder);
		src += skip + size;
		slen -= skip + size;
	}
	return err;
}

static int decompress(struct crypto_scomp *tfm, const u8 *src, unsigned int slen,
		      u8 *dst, unsigned int *dlen, void *private)
{
	int err;

	if (*dlen < PAGE_SIZE)
		return -ENOSPC;
	err = unpack(private, src, slen, dst);
	this_cpu_add(counts[err ? DECODE_FAILURES : LOADS], LCP_PAGES_PER_KERNEL_PAGE);
	*dlen = PAGE_SIZE;
	return err;
}

static u64 total(unsigned int count)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu(counts[count], cpu));
	return sum;
}

static int stats_show(struct seq_file *seq, void *unused)
{
	seq_printf(seq, "ratio_x1000 %llu\n",
		   lcp_per_mille(total(STORES) * LCP_PAGE_SIZE, total(STORED_BYTES)));
	seq_printf(seq, "stores %llu\n", total(STORES));
	seq_printf(seq, "stored_bytes %llu\n", total(STORED_BYTES));
	seq_printf(seq, "rejects %llu\n", total(REJECTS));
	seq_printf(seq, "loads %llu\n", total(LOADS));
	seq_printf(seq, "decode_failures %llu\n", total(DECODE_FAILURES));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(stats);

static int page_encodings_show(struct seq_file *seq, void *unused)
{
	unsigned int encoding;

	for (encoding = 0; encoding < LCP_NR_ENCODINGS; encoding++)
		seq_printf(seq, "%s %llu\n", lcp_encoding_name(encoding),
			   total(ENCODINGS + encoding));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(page_encodings);

int __init lcp_zswap_init(struct dentry *debugfs)
{
	unsigned int format;
	struct dentry *dir;

	for (format = 0; format < LCP_NR_FORMATS; format++) {
		struct scomp_alg *algorithm = &algorithms[format];
		const char *name = lcp_format_name(format);

		lcp_scomp_ctx_ops(algorithm)->alloc_ctx = context_allocators[format];
		lcp_scomp_ctx_ops(algorithm)->free_ctx = free_context;
		algorithm->compress = compress;
		algorithm->decompress = decompress;
		algorithm->base.cra_module = THIS_MODULE;
		strscpy(algorithm->base.cra_name, name, CRYPTO_MAX_ALG_NAME);
		snprintf(algorithm->base.cra_driver_name, CRYPTO_MAX_ALG_NAME,
			 "%s-scomp", name);
	}

	dir = debugfs_create_dir("zswap", debugfs);
	debugfs_create_file("stats", 0444, dir, NULL, &stats_fops);
	debugfs_create_file("page_encodings", 0444, dir, NULL, &page_encodings_fops);
	return crypto_register_scomps(algorithms, LCP_NR_FORMATS);
}

void lcp_zswap_exit(void)
{
	crypto_unregister_scomps(algorithms, LCP_NR_FORMATS);
}

MODULE_ALIAS_CRYPTO("lcp");
MODULE_ALIAS_CRYPTO("lcp-bdi");
MODULE_ALIAS_CRYPTO("lcp-fpc");
MODULE_ALIAS_CRYPTO("lcpx");
MODULE_ALIAS_CRYPTO("lcpx-lz4");
MODULE_ALIAS_CRYPTO("lcpx-zstd");
MODULE_ALIAS_CRYPTO("lcpz");
MODULE_ALIAS_CRYPTO("lcpz-dense");
