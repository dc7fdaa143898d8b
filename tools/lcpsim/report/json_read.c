// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * jansson can only parse a value whole, so the punctuation of the outer object
 * and of its "designs" is read here, and jansson is given each value within.
 */
#include <ctype.h>
#include <stdlib.h>

#include "common/cli.h"
#include "json.h"
#include "trace/decompress.h"

/* Most designs fit. Asking for more would move more bytes for each. */
#define USUAL_SIZE	(64 << 10)
#define MAGIC_SIZE	8

static bool need(struct report_file *file, size_t size)
{
	struct lcp_error error;

	if (!file->failed && lcp_input_need(file->input, size, &error))
		file->failed = cli_fail("%s", error.message);
	return !file->failed;
}

static void refuse(struct report_file *file, const char *cause)
{
	if (file->failed)
		return;
	file->failed = cli_fail("%s:%zu: not a whole JSON report in UTF-8: %s",
				file->name, file->line,
				file->input->cut_short ? "the file is truncated" : cause);
}

static void take(struct report_file *file, size_t size)
{
	const u8 *at = file->input->next, *end = at + size;

	while ((at = memchr(at, '\n', end - at))) {
		file->line++;
		at++;
	}
	input_take(file->input, size);
}

/* Skips white space and the bytes of a byte-order mark. EOF after an error. */
static int peek(struct report_file *file)
{
	while (need(file, 1) && file->input->available) {
		int c = *file->input->next;

		if (!isspace(c) && c != 0xef && c != 0xbb && c != 0xbf)
			return c;
		take(file, 1);
	}
	return EOF;
}

static bool accept(struct report_file *file, char c)
{
	if (peek(file) != c)
		return false;
	take(file, 1);
	return true;
}

static void expect(struct report_file *file, char c)
{
	char cause[16];

	snprintf(cause, sizeof(cause), "'%c' expected", c);
	if (!accept(file, c))
		refuse(file, cause);
}

static json_t *parse(struct report_file *file, size_t size, json_error_t *error)
{
	if (!need(file, size))
		return NULL;
	return json_loadb((const char *)file->input->next, file->input->available,
			  JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, error);
}

static json_t *read_value(struct report_file *file)
{
	json_error_t error = { 0 };
	json_t *value;

	peek(file);
	value = parse(file, USUAL_SIZE, &error) ?: parse(file, INPUT_MAX_NEED, &error);
	if (value) {
		take(file, error.position);
		return value;
	}
	file->line += error.line - 1;
	refuse(file, error.position < INPUT_MAX_NEED ? error.text :
		     "a design or other value takes more than 1 MiB");
	return NULL;
}

static void read_designs(struct report_file *file, struct rows *designs, size_t most)
{
	size_t count = 0;
	json_t *design;

	if (accept(file, ']'))
		return;
	do {
		if (count++ == most)
			file->failed = cli_fail("%s: more than %zu designs", file->name, most);
		design = read_value(file);
		if (design)
			file->failed = rows_add(designs, design);
	} while (accept(file, ','));
	expect(file, ']');
}

/* They may be too long to parse whole, and are worked out afresh. */
static void skip_means(struct report_file *file)
{
	expect(file, '[');
	if (accept(file, ']'))
		return;
	do
		json_decref(read_value(file));
	while (accept(file, ','));
	expect(file, ']');
}

static void read_member(struct report_file *file, struct rows *designs, size_t most,
			json_t *rest)
{
	json_t *string = read_value(file);
	const char *key = json_string_value(string);

	if (!key || json_object_get(rest, key))
		refuse(file, key ? "a key is repeated" : "a key expected");
	expect(file, ':');
	if (key && !strcmp(key, "designs")) {
		expect(file, '[');
		read_designs(file, designs, most);
		json_object_set_new(rest, key, json_true());
	} else if (key && !strcmp(key, "means")) {
		skip_means(file);
	} else if (key) {
		json_object_set_new(rest, key, read_value(file));
	}
	json_decref(string);
}

static void move_member(json_t *to, json_t *from, const char *key)
{
	json_object_set(to, key, json_object_get(from, key));
	json_object_del(from, key);
}

/* Takes @design, which holds the rest of the report too, and returns that. */
static json_t *unfold_replay(json_t *design, struct rows *designs, bool *failed)
{
	json_t *rest = json_pack("{sb}", "designs", false);
	json_t *baseline = json_incref(json_object_get(design, "baseline"));
	json_t *device = json_object_get(design, "store");

	move_member(rest, design, "version");
	move_member(rest, design, "traces");
	move_member(rest, design, "labels");
	if (device) {
		move_member(device, design, "device");
		json_object_set_new(rest, "stores", json_pack("[O]", device));
	}
	json_object_del(design, "store");
	json_object_del(design, "baseline");
	if (baseline)
		*failed |= rows_add(designs, baseline);
	*failed |= rows_add(designs, design);
	return rest;
}

int report_file_read(struct report_file *file, struct rows *designs, size_t most,
		     json_t **rest)
{
	*rest = NULL;
	if (peek(file) == EOF && !file->input->cut_short)
		return file->failed;
	*rest = json_object();
	expect(file, '{');
	if (!accept(file, '}')) {
		do
			read_member(file, designs, most, *rest);
		while (accept(file, ','));
		expect(file, '}');
	}
	if (!file->failed && !json_object_get(*rest, "designs") &&
	    json_object_get(*rest, "settings"))
		*rest = unfold_replay(*rest, designs, &file->failed);
	if (file->failed) {
		json_decref(*rest);
		*rest = NULL;
	}
	return file->failed;
}

int report_file_open(struct report_file *file, const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	struct lcp_error error;

	*file = (struct report_file){
		.name = is_stdin ? "standard input" : path,
		.line = 1,
	};
	file->input = lcp_input_open(is_stdin ? NULL : path, file->name, &error);
	if (!file->input || lcp_input_need(file->input, MAGIC_SIZE, &error) ||
	    lcp_input_decompress(&file->input, &error))
		return cli_fail("%s", error.message);
	return EXIT_SUCCESS;
}

void report_file_close(struct report_file *file)
{
	lcp_input_close(file->input);
}
