/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the keys of the results mean to a reader. It is kept out of the reports,
 * so that it also holds for one that an earlier release saved.
 */
#ifndef LCP_TOOLS_MEANING_H
#define LCP_TOOLS_MEANING_H

#include <stdbool.h>

#define RAM_KEY		"device.ram_over_time"
#define DATA_KEY	"device.data_over_time"
#define LIMIT_KEY	"device.mem_limit_bytes"

enum direction { LOWER_IS_BETTER = -1, NO_DIRECTION, HIGHER_IS_BETTER };

struct headline {
	const char *key, *otherwise;
	bool is_detail;		/* left out of a summary */
};

/* The main figures, up to one without a key */
extern const struct headline headlines[];

enum direction direction_of(const char *key);
/* Whether it is already a multiple of what there would be without compression */
bool is_multiple(const char *key);

#endif /* LCP_TOOLS_MEANING_H */
