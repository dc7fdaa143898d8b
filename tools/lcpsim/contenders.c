// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <lzo/lzo1x.h>
#include <stdlib.h>

#include "common/cli.h"
#include "contenders.h"
#include "pages.h"

const char *contender_name(unsigned int id)
{
	static const char *const names[NR_CONTENDERS] = {
		[CONTENDER_LZ4] = "lz4",
		[CONTENDER_LZO] = "lzo",
		[CONTENDER_ZSTD] = "zstd",
		[CONTENDER_MEMCPY] = "memcpy",
	};

	if (id < LCP_NR_FORMATS)
		return lcp_format_name(id);
	return id < NR_CONTENDERS ? names[id] : NULL;
}

static bool open_library(struct contender *contender)
{
	switch (contender->id) {
	case CONTENDER_LZO:
		contender->lzo_memory = malloc(LZO1X_1_MEM_COMPRESS);
		return contender->lzo_memory && lzo_init() == LZO_E_OK;
	case CONTENDER_LZ4:
	case CONTENDER_ZSTD:
		contender->zram = lcp_zram_new(contender->id == CONTENDER_LZ4 ? LCP_ZRAM_LZ4 :
										LCP_ZRAM_ZSTD);
		return contender->zram;
	default:
		return true;
	}
}

bool contender_open(struct contender *contender, unsigned int id,
		    enum lcp_simd simd)
{
	*contender = (struct contender){ .id = id };
	if (id < LCP_NR_FORMATS) {
		contender->coder.format = id;
		contender->coder.simd = simd;
		return coder_add_workspace(&contender->coder);
	}
	if (open_library(contender))
		return true;
	cli_fail("cannot set up %s", contender_name(id));
	return false;
}

void contender_close(struct contender *contender)
{
	free(contender->coder.workspace);
	free(contender->lzo_memory);
	lcp_zram_free(contender->zram);
}

/* Returns 0, or more than a page, on failure. */
static size_t compress(const struct contender *contender, const u8 *page,
		       u8 *object)
{
	lzo_uint size = 0;

	if (contender->zram)
		return lcp_zram_compress(contender->zram, page, object);
	if (contender->lzo_memory)
		lzo1x_1_compress(page, LCP_PAGE_SIZE, object, &size, contender->lzo_memory);
	return size;
}

void contender_store(const struct contender *contender, const u8 *page,
		     struct lcp_desc *desc, u8 *object)
{
	size_t size;

	if (contender->id < LCP_NR_FORMATS) {
		lcp_page_encode(&contender->coder, page, desc, object);
		return;
	}
	size = compress(contender, page, object);
	if (!size || size >= LCP_PAGE_SIZE) {
		size = LCP_PAGE_SIZE;
		memcpy(object, page, size);
	}
	*desc = (struct lcp_desc){ .size = size };
}

bool contender_load(const struct contender *contender,
		    const struct lcp_desc *desc, const u8 *object, u8 *page)
{
	lzo_uint size = LCP_PAGE_SIZE;

	if (contender->id < LCP_NR_FORMATS)
		return !lcp_page_decode(&contender->coder, desc, object, page);

	if (desc->size == LCP_PAGE_SIZE)
		memcpy(page, object, desc->size);
	else if (contender->zram)
		return !lcp_zram_decompress(contender->zram, object, desc->size, page);
	else if (lzo1x_decompress_safe(object, desc->size, page, &size, NULL))
		return false;
	return size == LCP_PAGE_SIZE;
}
