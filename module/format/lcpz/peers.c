// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "based.h"
#include "choose.h"
#include "format/plain.h"
#include "format/workspace.h"
#include "peers.h"

/*
 * A based page is slower to load and can be nobody's base, so it must come to no
 * more than this much of its size alone, with what its owner spends on the link.
 */
#define WORTH_A_BASE_PERCENT	95
#define LINK_BYTES		8

/* Like pages are of like size, so under this much of its base's, it surely is. */
#define SURELY_WORTH_PERCENT	75

static bool hold_identical(const struct lcp_coder *coder, struct lcp_peers *peers, u64 key,
			   struct lcp_desc *desc)
{
	struct lcp_workspace *work = coder->workspace;
	lcp_hint_t hint = lcp_index_find(peers->index, key);

	if (!hint || lcp_hint_page(hint) == peers->self ||
	    !peers->hold(peers, coder, hint, false, work->woven, desc))
		return false;
	/* A stale hint can lead to a twin that has gone cold, and a hot page must not join it. */
	if ((desc->encoding != LCP_ENC_BASED || coder->format == LCP_FORMAT_LCPZ_DENSE) &&
	    !memcmp(work->woven, work->page, LCP_PAGE_SIZE))
		return true;
	peers->let_go(peers);
	return false;
}

static void encode_alone(const struct lcp_coder *coder, struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;

	if (!lcp_lcpz_encode(coder, lcp_largest_object(coder->classes), desc, object))
		lcp_raw_encode(work->page, desc, object);
}

/* Encodes the page in any case, and returns whether that is against the base. */
static bool base_is_worth_it(const struct lcp_coder *coder, unsigned int base_size,
			     struct lcp_desc *desc, u8 *object)
{
	unsigned int linked;

	if (!lcp_lcpz_encode_based(coder, lcp_largest_object(coder->classes), desc, object)) {
		encode_alone(coder, desc, object);
		return false;
	}
	linked = 100 * (desc->size + LINK_BYTES);
	return linked <= SURELY_WORTH_PERCENT * base_size ||
	       !lcp_lcpz_encode(coder, lcp_min(linked / WORTH_A_BASE_PERCENT,
					       lcp_largest_object(coder->classes)), desc, object);
}

enum lcp_kinship lcp_page_encode_among(const struct lcp_coder *coder, struct lcp_peers *peers,
				       const void *page, struct lcp_desc *desc, void *object,
				       struct lcp_keys *keys)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_desc base;
	lcp_hint_t hint = 0;

	memcpy(work->page, page, LCP_PAGE_SIZE);
	if (lcp_filled_encode(coder, work->page, desc))
		return LCP_ALONE;
	/* By format too, or a page could never leave its twin for a denser one. */
	keys->whole = lcp_whole_key(work->page, peers->salt + coder->format);
	keys->nr_sketch = 0;
	if (peers->index && hold_identical(coder, peers, keys->whole, desc))
		return LCP_IDENTICAL;

	if (coder->format == LCP_FORMAT_LCPZ_DENSE)
		lcp_sketch(work->page, peers->salt, keys);
	if (peers->index)
		hint = lcp_keys_vote(keys, peers->index, peers->self);
	if (hint && peers->hold(peers, coder, hint, true, lcp_base_page(coder), &base)) {
		if (base_is_worth_it(coder, base.size, desc, object)) {
			keys->nr_sketch = 0;
			return LCP_BASED;
		}
		peers->let_go(peers);
	} else {
		encode_alone(coder, desc, object);
	}
	/* Noise is seldom like anything but its twin. */
	if (desc->encoding == LCP_ENC_RAW)
		keys->nr_sketch = 0;
	return LCP_ALONE;
}
