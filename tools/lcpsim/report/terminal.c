// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdbool.h>
#include <string.h>

#include "terminal.h"

#define PARAGRAPH_WIDTH 78

int terminal_columns(const char *text, size_t size)
{
	int columns = 0;

	while (size)
		columns += (text[--size] & 0xc0) != 0x80;
	return columns;
}

int terminal_width_of(const char *text)
{
	return terminal_columns(text, strlen(text));
}

int terminal_print(const char *text, size_t size)
{
	const unsigned char *at = (const unsigned char *)text, *end = at + size;

	for (; at < end; at++) {
		bool is_c1 = at[0] == 0xc2 && at + 1 < end && at[1] < 0xa0;

		putchar(is_c1 || *at < ' ' || *at == 0x7f ? '?' : *at);
		at += is_c1;
	}
	return terminal_columns(text, size);
}

void terminal_pad(const char *text, int width)
{
	int columns = terminal_width_of(text);

	printf("%*s", width > columns ? width - columns : 0, "");
	terminal_print(text, strlen(text));
	printf("%*s", -width > columns ? -width - columns : 0, "");
}

size_t terminal_line_length(const char *text, size_t width)
{
	const char *space;

	if (strnlen(text, width + 1) <= width)
		return strlen(text);
	space = memrchr(text, ' ', width + 1);
	return space ? (size_t)(space - text) : strcspn(text, " ");
}

const char *terminal_next_line(const char *text, size_t length)
{
	return text + length + (text[length] == ' ');
}

void terminal_line(json_t *text)
{
	terminal_print(json_string_value(text), json_string_length(text));
	putchar('\n');
	json_decref(text);
}

void terminal_paragraph(const char *lead, json_t *text)
{
	size_t length, indent = strlen(lead);
	const char *line;

	for (line = json_string_value(text); *line;
	     line = terminal_next_line(line, length), lead = "") {
		length = terminal_line_length(line, PARAGRAPH_WIDTH - indent);
		printf("%*s", (int)indent, lead);
		terminal_print(line, length);
		putchar('\n');
	}
	json_decref(text);
}
