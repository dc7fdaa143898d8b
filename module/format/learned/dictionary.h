/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A dictionary is what has been learned from a sample of somebody's pages: the
 * text that they have in common, and the codes that suit them. A page of
 * LCP_ENC_LEARNED decodes only with the dictionary that it was encoded with. The
 * object does not say which that is, so whoever stores it keeps the link.
 *
 * Encoding also needs an index, which can be made from the dictionary at any time.
 * Neither changes once it is made, so any number of CPUs may use them at once.
 * The caller gives all memory, aligned to 64 bytes and not necessarily cleared.
 * All of it comes to hold users' data, so clear it before it is freed.
 */
#ifndef LCP_FORMAT_LEARNED_DICTIONARY_H
#define LCP_FORMAT_LEARNED_DICTIONARY_H

#include "format/types.h"

/* The size of a dictionary's text is a power of two. */
#define LCP_LEAST_TEXT	(1U << 13)
#define LCP_MOST_TEXT	(1U << 18)

size_t lcp_dictionary_bytes(unsigned int text_size);

/* Each is asked for a few times, and may differ or be gone the next time. */
struct lcp_samples {
	unsigned int count;
	/* Returns false if there is no such page now. May sleep, and should offer to. */
	bool (*read)(struct lcp_samples *samples, unsigned int number, u8 *page);
};

size_t lcp_learning_bytes(unsigned int text_size);

/*
 * Fills in @dictionary, and @index for it. Any samples will do, even none. Uses no
 * vector registers, and no workspace but @scratch, of lcp_learning_bytes(). Any coder
 * can use any dictionary, but @thorough suits it to thorough ones: it takes several
 * times as long to learn, and its index is deeper.
 */
void lcp_learn(struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index,
	       unsigned int text_size, bool thorough, struct lcp_samples *samples, void *scratch);

size_t lcp_dictionary_index_bytes(unsigned int text_size, bool thorough);
void lcp_dictionary_index(const struct lcp_dictionary *dictionary,
			  struct lcp_dictionary_index *index, bool thorough);

#endif /* LCP_FORMAT_LEARNED_DICTIONARY_H */
