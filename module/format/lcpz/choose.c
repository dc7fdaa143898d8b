// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses a page's encoding, for lcpz and lcpz-dense.
 *
 * Both start with the page LZ. lcpz-dense then gives its streams Huffman codes,
 * if that saves enough. Last, lcpx's bases are planned, but only on pages where
 * they often win: the LZ has left many literals, and the words look like pointers
 * or numbers. Nothing is written until there is a winner.
 */
#include "choose.h"
#include "format/lcpx/choose.h"
#include "format/workspace.h"

/* Huffman codes slow a load by a third, so they must save one of zsmalloc's steps. */
#define WORTH_CODES	16

/*
 * Bases are planned for objects larger than this, of which this much is literals.
 * lcpz-dense has the time to try them more often.
 */
#define LARGE_FOR_BASES(dense)		((dense) ? 400 : 768)
#define MANY_LITERALS_PERCENT(dense)	((dense) ? 40 : 50)

static bool describe(const struct lcp_coder *coder, enum lcp_encoding encoding,
		     unsigned int size, struct lcp_desc *desc, u8 *object)
{
	*desc = (struct lcp_desc){
		.encoding = encoding,
		.size = lcp_size_class(coder->classes, size),
	};
	memset(object + size, 0, desc->size - size);
	return true;
}

/* By way of the rival, so that giving up leaves @object as it was */
static bool put_coded(const struct lcp_coder *coder, enum lcp_encoding encoding,
		      struct lcp_huffman_plan plan, unsigned int limit,
		      struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;
	unsigned int size;

	if (plan.size > limit)
		return false;
	size = lcp_huffman_encode(&work->lz->streams, plan, work->rival);
	if (!size || size > limit)
		return false;
	memcpy(object, work->rival, size);
	return describe(coder, encoding, size, desc, object);
}

static void parse(const struct lcp_coder *coder, unsigned int history)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_lz_space *space = work->lz;

	memcpy(space->page, work->page, LCP_PAGE_SIZE);
	if (coder->format == LCP_FORMAT_LCPZ_DENSE)
		lcp_lz_parse_well(&space->finder, space->page, history, &space->streams);
	else
		lcp_lz_parse_quickly(&space->finder, space->page, &space->streams);
}

static bool bases_often_win(const struct lcp_lz_streams *streams, unsigned int size, bool dense)
{
	return size >= LARGE_FOR_BASES(dense) &&
	       100 * streams->sizes[LCP_LITERALS] >=
	       MANY_LITERALS_PERCENT(dense) * lcp_lz_size(streams);
}

bool lcp_lcpz_encode(const struct lcp_coder *coder, unsigned int limit,
		     struct lcp_desc *desc, u8 *object)
{
	struct lcp_lz_streams *streams = &((struct lcp_workspace *)coder->workspace)->lz->streams;
	struct lcp_huffman_plan plan = { .size = LCP_PAGE_SIZE };
	bool dense = coder->format == LCP_FORMAT_LCPZ_DENSE;
	unsigned int size, best;

	if (dense && coder->dictionary) {
		memcpy(((struct lcp_workspace *)coder->workspace)->lz->base, coder->dictionary,
		       LCP_PAGE_SIZE);
		parse(coder, LCP_PAGE_SIZE);
		if (put_coded(coder, LCP_ENC_LEARNED, lcp_huffman_plan(streams), limit, desc,
			      object))
			return true;
	}
	parse(coder, 0);
	size = lcp_lz_size(streams);
	if (dense)
		plan = lcp_huffman_plan(streams);
	best = lcp_min(lcp_min(size, plan.size) - 1, limit);

	if (bases_often_win(streams, best, dense) && lcp_bases_try(coder, best, desc, object))
		return true;
	if (plan.size + WORTH_CODES <= size &&
	    put_coded(coder, LCP_ENC_HUFFMAN, plan, limit, desc, object))
		return true;
	if (size > limit)
		return false;
	lcp_lz_pack(streams, object);
	return describe(coder, LCP_ENC_LZ, size, desc, object);
}
