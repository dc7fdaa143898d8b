/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Text from a report, which must not be able to drive the terminal.
 */
#ifndef LCP_TOOLS_TERMINAL_H
#define LCP_TOOLS_TERMINAL_H

#include <jansson.h>

#define TERMINAL_WIDTH 80

/* Both return the columns that @size bytes take. */
int terminal_columns(const char *text, size_t size);
int terminal_print(const char *text, size_t size);
/* The columns of a whole string */
int terminal_width_of(const char *text);
/* In at least @width columns: on the right, or on the left if it is negative */
void terminal_pad(const char *text, int width);

/* How much of @text goes on a line, breaking at a space if there is one */
size_t terminal_line_length(const char *text, size_t width);
const char *terminal_next_line(const char *text, size_t length);

/* These free the JSON string @text. */
void terminal_line(json_t *text);
/* Lines after the first are indented as far as @lead goes. */
void terminal_paragraph(const char *lead, json_t *text);

#endif /* LCP_TOOLS_TERMINAL_H */
