// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "choose.h"
#include "dictionary.h"

/* The first sample is the text. */
struct lcp_dictionary {
	u8 text[LCP_PAGE_SIZE];
};

size_t lcp_dictionary_bytes(unsigned int text_size)
{
	return text_size;
}

size_t lcp_learning_bytes(unsigned int text_size)
{
	return text_size;
}

void lcp_learn(struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index __maybe_unused,
	       unsigned int text_size __maybe_unused, struct lcp_samples *samples,
	       void *scratch __maybe_unused)
{
	if (!samples->count || !samples->read(samples, 0, dictionary->text))
		memset(dictionary->text, 0, LCP_PAGE_SIZE);
}

size_t lcp_dictionary_index_bytes(unsigned int text_size)
{
	return text_size;
}

void lcp_dictionary_index(const struct lcp_dictionary *dictionary __maybe_unused,
			  struct lcp_dictionary_index *index __maybe_unused)
{
}
