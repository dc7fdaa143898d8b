/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TOOLS_FORMULA_H
#define LCP_TOOLS_FORMULA_H

#include <stdbool.h>

struct formula_units {
	double ram;		/* in bytes */
	double bare;		/* the bytes that a number alone stands for */
	bool si;		/* K is a thousand of those, and not 1,024 bytes; and so on */
};

/* Gives bytes, or NaN for a formula that is wrong or has no finite value. */
double formula_evaluate(const char *text, const struct formula_units *units);

#endif /* LCP_TOOLS_FORMULA_H */
