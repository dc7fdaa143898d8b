// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "stride.h"

struct stream {
	s8 index, stride;
};

int lcp_stride_init(struct plain_cache *streams, const struct lcp_config *config)
{
	return lcp_plain_cache_init(streams, config->prefetch.streams,
				    config->prefetch.streams, sizeof(struct stream));
}

int lcp_stride_train(struct plain_cache *streams, u64 page, int index)
{
	struct plain_tag *tag = lcp_plain_cache_search(streams, page);
	struct stream *stream = (struct stream *)lcp_plain_cache_data(streams, tag->state);
	bool known = tag->line == page, repeats;
	int stride;

	lcp_plain_cache_use(streams, tag, page, false);
	stride = known ? index - stream->index : 0;
	if (known && !stride)
		return 0;
	repeats = stride == stream->stride;
	*stream = (struct stream){ index, stride };
	return repeats ? stride : 0;
}
