// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Quantities as an administrator types them. A fraction of a unit is rounded,
 * where the model's settings would refuse it.
 *
 * A size may also be worked out from this machine's RAM: "min(50%, 8G)" or, as
 * zram-generator has it, "min(ram / 2, 4096)". That is read by recursive descent,
 * from sum() down to literal().
 */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "number.h"
#include "quantity.h"

/* A double holds every whole number up to here. */
#define MAX_QUANTITY	0x1p53

static bool parse_rounded(const char *text, const struct lcp_unit *units, uint64_t *whole)
{
	const char *point = strchr(text, '.');
	double value;

	/* Without a unit, "1.000" may mean a thousand. */
	if (point && !point[strspn(point, "0123456789. ")])
		return false;
	if (!lcp_read_real(text, units, &value) || value > MAX_QUANTITY ||
	    (value > 0 && value < 1))
		return false;
	*whole = llround(value);
	return true;
}

uint64_t ram_bytes(void)
{
	return (uint64_t)sysconf(_SC_PHYS_PAGES) * getpagesize();
}

static bool parse_bytes(const char *text, uint64_t *bytes)
{
	const struct lcp_unit percent[] = { { { "%" }, ram_bytes() / 100.0 }, {} };

	return parse_rounded(text, strchr(text, '%') ? percent : lcp_byte_units, bytes);
}

bool parse_seconds(const char *text, uint64_t *seconds)
{
	static const struct lcp_unit units[] = {
		{ { "", "s", "sec" }, 1 },
		{ { "m", "min" }, 60 },
		{ { "h" }, 60 * 60 },
		{ { "d" }, 24 * 60 * 60 },
		{}
	};

	return parse_rounded(text, units, seconds);
}

bool parse_count(const char *text, uint64_t *count)
{
	return parse_rounded(text, lcp_no_units, count);
}

bool parse_decimal(const char *text, double *number)
{
	return lcp_read_real(text, lcp_no_units, number) && *number <= MAX_QUANTITY;
}

/* Of brackets */
#define MAX_DEPTH	16

struct parser {
	const char *at;
	double bare_unit;	/* in bytes */
	int depth;
};

/* An error is a NaN, which arithmetic carries to the end. */
struct value {
	double number;
	bool is_size;
};

static const struct value invalid = { NAN, false };

static struct value sum(struct parser *parser);

static bool take(struct parser *parser, const char *word)
{
	parser->at += strspn(parser->at, " \t");
	if (strncasecmp(parser->at, word, strlen(word)) != 0)
		return false;
	parser->at += strlen(word);
	return true;
}

static double bytes_of(const struct parser *parser, struct value value)
{
	return value.is_size ? value.number : value.number * parser->bare_unit;
}

/* Two values that are added or compared are both sizes if either is. */
static void match_kinds(const struct parser *parser, struct value *a, struct value *b)
{
	if (a->is_size == b->is_size)
		return;
	*a = (struct value){ bytes_of(parser, *a), true };
	*b = (struct value){ bytes_of(parser, *b), true };
}

static struct value literal(struct parser *parser)
{
	size_t length = strcspn(parser->at, "+-*/(),");
	struct value value = invalid;
	uint64_t bytes;
	char text[40];

	while (length && isspace((unsigned char)parser->at[length - 1]))
		length--;
	if (length >= sizeof(text))
		return invalid;
	snprintf(text, sizeof(text), "%.*s", (int)length, parser->at);
	parser->at += length;
	if (parse_decimal(text, &value.number))
		return value;
	return parse_bytes(text, &bytes) ? (struct value){ bytes, true } : invalid;
}

/* What follows a "(". @sign is -1 for min(), 1 for max(), and 0 for neither. */
static struct value bracket(struct parser *parser, int sign)
{
	struct value best, next;

	if (++parser->depth > MAX_DEPTH)
		return invalid;
	best = sum(parser);
	while (sign && take(parser, ",")) {
		next = sum(parser);
		match_kinds(parser, &best, &next);
		if (isnan(next.number) || sign * next.number > sign * best.number)
			best = next;
	}
	parser->depth--;
	return take(parser, ")") ? best : invalid;
}

static struct value operand(struct parser *parser)
{
	if (take(parser, "min"))
		return take(parser, "(") ? bracket(parser, -1) : invalid;
	if (take(parser, "max"))
		return take(parser, "(") ? bracket(parser, 1) : invalid;
	if (take(parser, "("))
		return bracket(parser, 0);
	if (take(parser, "ram"))
		return (struct value){ ram_bytes(), true };
	return literal(parser);
}

static struct value product(struct parser *parser)
{
	struct value value = operand(parser), next;
	bool divide;

	while ((divide = take(parser, "/")) || take(parser, "*")) {
		next = operand(parser);
		if (divide ? !next.number || next.is_size > value.is_size :
			     next.is_size && value.is_size)
			return invalid;
		value.number = divide ? value.number / next.number :
					value.number * next.number;
		value.is_size ^= next.is_size;
	}
	return value;
}

static struct value sum(struct parser *parser)
{
	struct value value = product(parser), next;
	bool subtract;

	while ((subtract = take(parser, "-")) || take(parser, "+")) {
		next = product(parser);
		match_kinds(parser, &value, &next);
		value.number += subtract ? -next.number : next.number;
	}
	return value;
}

bool parse_size(const char *text, uint64_t *bytes)
{
	struct parser parser = { text, strcasestr(text, "ram") ? 0x1p20 : 1, 0 };
	double number;

	/* It is the stricter with a number alone. */
	if (!strpbrk(text, "+-*/(") && parser.bare_unit == 1)
		return parse_bytes(text, bytes);
	number = bytes_of(&parser, sum(&parser));
	if (*parser.at || !(number >= 0 && number <= MAX_QUANTITY))
		return false;
	*bytes = llround(number);
	return true;
}
