// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdlib.h>

#include "checker.h"
#include "error.h"
#include "model/line.h"

void lcp_checker_exit(struct checker *checker)
{
	lcp_page_table_exit(&checker->pages);
}

static u8 *bytes_at(struct checker *checker, unsigned int core, u64 address)
{
	struct page *page = lcp_page_table_get(&checker->pages,
					       lcp_unit_of(core, address, LCP_PAGE_SHIFT));

	if (page && !page->object)
		page->object = calloc(1, LCP_PAGE_SIZE);
	if (page && page->object)
		return page->object + address % LCP_PAGE_SIZE;
	lcp_set_error(checker->failure, ENOMEM, "out of memory for checking");
	return NULL;
}

void lcp_checker_store(struct checker *checker, unsigned int core, u64 address,
		       const u8 *data, unsigned int size)
{
	u8 *bytes = bytes_at(checker, core, address);

	if (bytes)
		memcpy(bytes, data, size);
}

void lcp_checker_load(struct checker *checker, unsigned int core, u64 address,
		      const u8 *data, const u8 *recorded, unsigned int size)
{
	const u8 *bytes = bytes_at(checker, core, address);
	const char *fault = NULL;

	checker->loads++;
	if (bytes && memcmp(data, bytes, size) != 0)
		fault = "the model did not return the bytes last stored";
	else if (recorded && memcmp(data, recorded, size) != 0)
		fault = "the trace has other bytes than it last stored";
	if (fault)
		lcp_set_error(checker->failure, EIO,
			      "check failed: core %u loads %u bytes at 0x%" PRIx64 ", and %s",
			      core, size, address, fault);
}

void lcp_checker_free(struct checker *checker, u64 number)
{
	struct page *page = lcp_page_table_find(&checker->pages, number);

	if (page) {
		free(page->object);
		page->object = NULL;
	}
}
