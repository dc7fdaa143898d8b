// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "design.h"
#include "model/results.h"

static const struct design_ops *const designs[] = {
	&lcp_design_none,
	&lcp_design_zpc,
	&lcp_design_rmc,
	&lcp_design_mxt,
	&lcp_design_lz,
	&lcp_design_compresso,
};

#define FIRST_FORMAT	ARRAY_SIZE(designs)

const char *lcp_design_name(unsigned int index)
{
	return index < FIRST_FORMAT ? designs[index]->name :
				      lcp_format_name(index - FIRST_FORMAT);
}

const struct design_ops *lcp_design_of(const struct lcp_config *config)
{
	return config->memory.design < FIRST_FORMAT ? designs[config->memory.design] :
						      &lcp_design_lcp;
}

enum lcp_format lcp_design_format(const struct lcp_config *config)
{
	return config->memory.design - FIRST_FORMAT;
}

void lcp_report_write_event(const struct memory *memory, enum lcp_write_event event,
			    struct lcp_results *results)
{
	static const char *const labels[LCP_NR_WRITE_EVENTS] = {
		[LCP_WRITE_SLOT_TO_SLOT] = "writes from slot to slot",
		[LCP_WRITE_EXCEPTION_TO_EXCEPTION] = "writes from exception to exception",
		[LCP_WRITE_EXCEPTION_TO_SLOT] = "writes from exception to slot",
		[LCP_WRITE_SLOT_TO_EXCEPTION] = "writes from slot to exception",
		[LCP_WRITE_OVERFLOW_TYPE1] = "type-1 overflows",
		[LCP_WRITE_OVERFLOW_TYPE2] = "type-2 overflows",
	};

	lcp_put_count(results, lcp_write_event_name(event), labels[event], "",
		      memory->stats.events[event]);
}
