/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_THESIS_FPC_RUNS_H
#define LCP_FORMAT_THESIS_FPC_RUNS_H

#include "format/bytes.h"
#include "fpc.h"

#define LCP_FPC_RUN_BITS	6

/* Of a line's zero words, those that start a token */
static __always_inline u32 lcp_fpc_run_starts(u32 zeros)
{
	u32 starts = zeros & ~(zeros << 1);
	u32 eight = zeros & (zeros >> 1);

	eight &= eight >> 2;
	eight &= eight >> 4;
	return starts | ((starts & eight) << LCP_FPC_MAX_RUN & zeros);
}

#endif /* LCP_FORMAT_THESIS_FPC_RUNS_H */
