// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <string.h>

#include "markup.h"
#include "plot.h"

#define MOST_STEPS 5

/* Steps are 1, 2 or 5 times a power of ten, or a power of two for sizes. */
void axis_fit(struct axis *axis, double most)
{
	double least, power;

	axis->end = most > 1e-12 ? most : 1;
	least = axis->end / MOST_STEPS;
	power = pow(10, floor(log10(least)));
	if (axis->is_binary)
		axis->step = exp2(ceil(log2(fmax(least, 1))));
	else
		axis->step = power * (least <= power ? 1 : least <= 2 * power ? 2 :
				      least <= 5 * power ? 5 : 10);
}

double axis_percent(const struct axis *axis, double value)
{
	return 100 * value / axis->end;
}

struct number_text axis_tick_text(const struct axis *axis, double value)
{
	bool is_bytes = !strcmp(axis->label, "bytes");
	double unit = is_bytes ? 1024 : axis->is_binary ? INFINITY : 1000;
	const char *prefix = is_bytes ? " KMGT" : " kMGT";
	struct number_text out;

	for (; prefix[1] && value >= unit; prefix++)
		value /= unit;
	if (*prefix == ' ')
		snprintf(out.text, sizeof(out.text), "%.4g", value);
	else
		snprintf(out.text, sizeof(out.text), is_bytes ? "%.4g %ciB" : "%.4g%c",
			 value, *prefix);
	return out;
}

static bool has_tick(const struct axis *axis, int index)
{
	return index * axis->step <= axis->end * (1 + 1e-9);
}

void plot_start(const struct plot *plot)
{
	int i;

	markup("<svg class=\"plot\" role=\"img\" aria-label=\"$\">\n", plot->title);
	for (i = 0; has_tick(&plot->y, i); i++) {
		double value = i * plot->y.step, y = 100 - axis_percent(&plot->y, value);

		printf("<line x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>", y, y);
		printf("<text class=\"end\" x=\"-6\" y=\"%.2f%%\" dy=\"4\">%s</text>\n", y,
		       axis_tick_text(&plot->y, value).text);
	}
	for (i = 0; has_tick(&plot->x, i); i++) {
		double value = i * plot->x.step;

		printf("<text x=\"%.2f%%\" y=\"100%%\" dy=\"16\">%s</text>\n",
		       axis_percent(&plot->x, value), axis_tick_text(&plot->x, value).text);
	}
	markup("<text x=\"50%\" y=\"100%\" dy=\"33\">$</text>\n", plot->x.label);
	markup("<text class=\"start\" x=\"-46\" y=\"-14\">$</text>\n", plot->y.label);
}
