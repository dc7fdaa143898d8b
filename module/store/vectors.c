// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the codecs' instruction set, and lends them the vector registers.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/init.h>
#include <linux/printk.h>
#include <linux/slab.h>
#ifdef CONFIG_X86_64
#include <asm/fpu/api.h>
#endif

#include "cpu_buffer.h"
#include "format/page.h"
#include "format/simd.h"
#include "vectors.h"

/* User-Mode Linux is a process, and has vector registers of its own. */
#ifdef CONFIG_UML
#define kernel_fpu_begin_mask(...)	kernel_fpu_begin()
#endif

#define PATH_UNCHOSEN LCP_NR_SIMD

static enum lcp_simd path __read_mostly = PATH_UNCHOSEN;
static enum lcp_simd load_path __read_mostly;

static void begin(struct lcp_coder *coder, enum lcp_simd simd)
{
	coder->simd = LCP_SIMD_SCALAR;
#ifdef CONFIG_X86_64
	if (simd != LCP_SIMD_SCALAR && irq_fpu_usable()) {
		/* Integer code cares for neither MXCSR nor the x87 state. */
		kernel_fpu_begin_mask(0);
		coder->simd = simd;
	}
#endif
}

void lcp_vectors_begin(struct lcp_coder *coder)
{
	begin(coder, READ_ONCE(path));
}

void lcp_vectors_begin_load(struct lcp_coder *coder)
{
	begin(coder, READ_ONCE(load_path));
}

void lcp_vectors_end(struct lcp_coder *coder)
{
#ifdef CONFIG_X86_64
	if (coder->simd != LCP_SIMD_SCALAR)
		kernel_fpu_end();
#endif
	coder->simd = LCP_SIMD_SCALAR;
}

static int check(enum lcp_simd simd)
{
	const u32 formats = LCP_FORMAT_BIT(LCP_SELFCHECK_FORMAT);
	struct lcp_coder coder = { .workspace = lcp_workspace_alloc(formats) };
	void *scratch = kvmalloc(LCP_SELFCHECK_SCRATCH, GFP_KERNEL);
	int err = -ENOMEM;

	if (coder.workspace && scratch) {
		begin(&coder, simd);
		err = lcp_simd_selfcheck(&coder, scratch);
		lcp_vectors_end(&coder);
	}
	kvfree(scratch);
	lcp_workspace_free(coder.workspace, formats);
	if (err == -EILSEQ)
		pr_err("the %s path disagrees with the scalar one, and will not be used\n",
		       lcp_simd_name(simd));
	return err;
}

int lcp_vectors_choose(enum lcp_simd simd)
{
	int err;

	if (!lcp_simd_supported(simd)) {
		pr_err("this processor cannot run the %s path\n",
		       lcp_simd_name(simd));
		return -EINVAL;
	}
	err = simd == LCP_SIMD_SCALAR ? 0 : check(simd);
	if (err)
		return err;
	WRITE_ONCE(path, simd);
	WRITE_ONCE(load_path, simd);
	return 0;
}

int lcp_vectors_choose_best(void)
{
	int simd = lcp_simd_best(), err;

	do {
		err = lcp_vectors_choose(simd);
	} while (err == -EILSEQ && simd--);
	/* AVX2 gains too little on a load to pay for waking the vector units. */
	if (!err && simd == LCP_SIMD_AVX2)
		WRITE_ONCE(load_path, LCP_SIMD_SCALAR);
	return err;
}

enum lcp_simd lcp_vectors_path(void)
{
	return READ_ONCE(path);
}

int __init lcp_vectors_init(void)
{
	return path == PATH_UNCHOSEN ? lcp_vectors_choose_best() : 0;
}
