// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "names.h"

/* More than any report of ours has, in a list that is joined */
#define MAX_JOINED 64

void names_add(struct names *names, const json_t *design)
{
	const char *workload = report_text(design, "workload");

	if (!names->count++)
		names->first = json_array();
	if (names->count <= ROWS_IN_MEMORY)
		json_array_append_new(names->first,
				      json_sprintf("%s%s%s", report_text(design, "name"),
						   *workload ? " on " : "", workload));
}

void names_clear(struct names *names)
{
	json_decref(names->first);
	*names = (struct names){ 0 };
}

json_t *names_text(const struct names *names, size_t width)
{
	json_t *shown = json_array(), *name, *list, *text;
	size_t i, length = 0;

	json_array_foreach(names->first, i, name) {
		length += json_string_length(name) + (i ? 2 : 0);
		if (i && length > width)
			break;
		json_array_append(shown, name);
	}
	list = names_join(shown, NULL, ", ");
	json_decref(shown);
	if (i == names->count)
		return list;
	text = json_sprintf("%s and %s more", json_string_value(list),
			    human_count(names->count - i).text);
	json_decref(list);
	return text;
}

json_t *names_join(const json_t *items, const char *key, const char *separator)
{
	json_t *text = json_string(""), *item;
	size_t i;

	json_array_foreach(items, i, item) {
		json_t *start = text;

		if (i == MAX_JOINED)
			break;
		text = json_sprintf("%s%s%s", json_string_value(start),
				    i ? separator : "",
				    key ? report_text(item, key) :
					  json_string_value(item) ?: "");
		json_decref(start);
	}
	return text;
}
