/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_DEFAULT_FORMAT_H
#define LCP_CONTROL_DEFAULT_FORMAT_H

#include "format/formats.h"

enum lcp_format lcp_default_format(void);
/* For a device whose recompress_after has not been written */
u32 lcp_default_recompress_after(enum lcp_format format);

#endif /* LCP_CONTROL_DEFAULT_FORMAT_H */
