// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The page formats, for programs outside this tree.
 */
#include <stdlib.h>

#include "error.h"
#include "format/packed.h"
#include "names.h"
#include "workspace.h"

_Static_assert(LCP_COMPRESS_BOUND >= LCP_PACKED_MAX, "callers' buffers are too small");

struct lcp_compressor {
	struct lcp_coder coder;
};

const char *lcp_compressor_format(unsigned int index)
{
	return lcp_format_name(index);
}

struct lcp_compressor *lcp_compressor_new(const char *format,
					  struct lcp_error *error)
{
	int index = lcp_name_index(lcp_format_name, format);
	struct lcp_compressor *compressor;
	void *workspace;

	if (index < 0) {
		lcp_refuse_name("format", format, lcp_format_name, error);
		return NULL;
	}
	compressor = malloc(sizeof(*compressor));
	workspace = compressor ? lcp_workspace_new(index) : NULL;
	if (!workspace) {
		free(compressor);
		lcp_set_error(error, ENOMEM, "out of memory");
		return NULL;
	}
	compressor->coder = (struct lcp_coder){
		.format = index,
		.classes = LCP_CLASSES_FINE,
		.simd = lcp_simd_best(),
		.same_filled = true,
		.workspace = workspace,
	};
	return compressor;
}

void lcp_compressor_free(struct lcp_compressor *compressor)
{
	if (compressor)
		free(compressor->coder.workspace);
	free(compressor);
}

size_t lcp_compress_page(struct lcp_compressor *compressor, const void *page,
			 void *compressed)
{
	struct lcp_desc desc;

	return lcp_page_pack(&compressor->coder, page, &desc, compressed);
}

static int read_lines(struct lcp_compressor *compressor, const void *compressed,
		      size_t size, unsigned int first, unsigned int count,
		      void *lines, struct lcp_error *error)
{
	if (lcp_packed_read_lines(&compressor->coder, compressed, size, first, count,
				  lines))
		return lcp_fail(error, EILSEQ, "these %zu bytes are not a page in the %s format",
				size, lcp_format_name(compressor->coder.format));
	return 0;
}

int lcp_decompress_page(struct lcp_compressor *compressor, const void *compressed,
			size_t size, void *page, struct lcp_error *error)
{
	return read_lines(compressor, compressed, size, 0, LCP_PAGE_LINES, page, error);
}

int lcp_decompress_line(struct lcp_compressor *compressor, const void *compressed,
			size_t size, unsigned int index, void *line,
			struct lcp_error *error)
{
	if (index >= LCP_PAGE_LINES)
		return lcp_fail(error, EINVAL, "there is no line %u: a page has %d",
				index, LCP_PAGE_LINES);
	return read_lines(compressor, compressed, size, index, 1, line, error);
}
