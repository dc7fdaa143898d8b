// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Sizes that are worked out from this machine's RAM: "min(50%, 8G)" or, as zram-generator
 * has it, "min(ram / 2, 4096)". The operators, their order and the functions are those of
 * fasteval, the library that it uses. Units and percentages are ours.
 *
 * Every value is in the unit of a bare number, and an error is a NaN, which is carried
 * to the end. The text is read by precedence climbing.
 */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "format/port.h"
#include "formula.h"
#include "number.h"

/* Of brackets, signs and powers */
#define MAX_DEPTH	16

#define BLANKS		" \t"
#define DIGITS		"0123456789"

struct parser {
	const char *at;
	const struct formula_units *units;
	int depth;
};

enum operation {
	OR, AND, EQUAL, UNEQUAL, AT_MOST, AT_LEAST, LESS, MORE,
	PLUS, MINUS, TIMES, OVER, MODULO, POWER
};

static const struct binary {
	const char *spelling;
	enum operation operation;
	int precedence;
} binaries[] = {
	{ "||", OR, 1 }, { "or", OR, 1 }, { "&&", AND, 2 }, { "and", AND, 2 },
	{ "==", EQUAL, 3 }, { "!=", UNEQUAL, 3 }, { "<=", AT_MOST, 3 }, { ">=", AT_LEAST, 3 },
	{ "<", LESS, 3 }, { ">", MORE, 3 }, { "+", PLUS, 4 }, { "-", MINUS, 4 },
	{ "*", TIMES, 5 }, { "/", OVER, 5 }, { "%", MODULO, 6 }, { "^", POWER, 7 },
};

static double sign(double value)
{
	return copysign(1, value);
}

static double log_to_base(double base, double value)
{
	return log2(value) / log2(base);
}

static double round_to_multiple(double step, double value)
{
	return round(value / step) * step;
}

static const struct function {
	const char *name;
	double (*of_one)(double value);
	double (*of_two)(double first, double second);
} functions[] = {
	{ "min", NULL, fmin }, { "max", NULL, fmax },	/* of any number of values */
	{ "log", log10, log_to_base }, { "round", round, round_to_multiple },
	{ "int", trunc, NULL }, { "ceil", ceil, NULL }, { "floor", floor, NULL },
	{ "abs", fabs, NULL }, { "sign", sign, NULL },
	{ "sin", sin, NULL }, { "cos", cos, NULL }, { "tan", tan, NULL },
	{ "asin", asin, NULL }, { "acos", acos, NULL }, { "atan", atan, NULL },
	{ "sinh", sinh, NULL }, { "cosh", cosh, NULL }, { "tanh", tanh, NULL },
	{ "asinh", asinh, NULL }, { "acosh", acosh, NULL }, { "atanh", atanh, NULL },
};

static double expression(struct parser *parser, int least_precedence);

/* A name is not taken for the start of a longer one. */
static bool take(struct parser *parser, const char *word)
{
	size_t length = strlen(word);

	parser->at += strspn(parser->at, BLANKS);
	if (strncasecmp(parser->at, word, length) != 0 ||
	    (isalpha((unsigned char)*word) && isalpha((unsigned char)parser->at[length])))
		return false;
	parser->at += length;
	return true;
}

static bool take_opening(struct parser *parser, const char **closing)
{
	*closing = take(parser, "(") ? ")" : take(parser, "[") ? "]" : NULL;
	return *closing;
}

/* What follows a number. In "100 % 7" the sign is an operator. */
static double take_unit(struct parser *parser)
{
	static const char prefixes[] = "pnumkKMGT";
	static const double powers[] = { 1e-12, 1e-9, 1e-6, 1e-3, 1e3, 1e3, 1e6, 1e9, 1e12 };
	const struct formula_units *units = parser->units;
	const char *prefix = *parser->at ? strchr(prefixes, *parser->at) : NULL;
	struct parser ahead = *parser;

	if (take(&ahead, "%") && strchr("+-*/^%<>=!&|,)]", ahead.at[strspn(ahead.at, BLANKS)])) {
		*parser = ahead;
		return units->ram / 100 / units->bare;
	}
	if (units->si) {
		parser->at += !!prefix;
		return prefix ? powers[prefix - prefixes] : 1;
	}
	for (const struct lcp_unit *unit = lcp_byte_units; unit->factor; unit++) {
		for (const char *const *spelling = unit->spellings; *spelling; spelling++) {
			if (**spelling && take(parser, *spelling))
				return unit->factor / units->bare;
		}
	}
	return 1;
}

static double literal(struct parser *parser)
{
	double value;
	char *end;

	value = strtod(parser->at, &end);
	if (end == parser->at || strspn(parser->at, DIGITS ".eE+-") < (size_t)(end - parser->at))
		return NAN;
	parser->at = end;
	return value * take_unit(parser);
}

static double call(struct parser *parser, const struct function *function)
{
	const char *closing;
	double value, next;
	int count = 1;

	if (!take_opening(parser, &closing))
		return NAN;
	value = expression(parser, 0);
	for (; function->of_two && !isnan(value) && take(parser, ","); count++) {
		next = expression(parser, 0);
		value = isnan(next) ? NAN : function->of_two(value, next);
	}
	if (isnan(value) || !take(parser, closing) || (function->of_one && count > 2))
		return NAN;
	return function->of_one && count == 1 ? function->of_one(value) : value;
}

static double constant(struct parser *parser, double value)
{
	return !take(parser, "(") || take(parser, ")") ? value : NAN;
}

static double operand(struct parser *parser)
{
	const char *closing;
	double value;

	if (take(parser, "-"))
		return -expression(parser, INT_MAX);
	if (take(parser, "+"))
		return expression(parser, INT_MAX);
	if (take(parser, "!")) {
		value = expression(parser, INT_MAX);
		return isnan(value) ? NAN : (double)!value;
	}
	if (take_opening(parser, &closing)) {
		value = expression(parser, 0);
		return take(parser, closing) ? value : NAN;
	}
	if (take(parser, "ram"))
		return parser->units->ram / parser->units->bare;
	if (take(parser, "e"))
		return constant(parser, M_E);
	if (take(parser, "pi") || take(parser, "π"))
		return constant(parser, M_PI);
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++) {
		if (take(parser, functions[i].name))
			return call(parser, &functions[i]);
	}
	return literal(parser);
}

static double apply(enum operation operation, double a, double b)
{
	const double results[] = {
		[OR] = a ?: b, [AND] = a ? b : a,
		[EQUAL] = a == b, [UNEQUAL] = a != b, [AT_MOST] = a <= b, [AT_LEAST] = a >= b,
		[LESS] = a < b, [MORE] = a > b,
		[PLUS] = a + b, [MINUS] = a - b, [TIMES] = a * b, [OVER] = a / b,
		[MODULO] = fmod(a, b), [POWER] = pow(a, b),
	};

	return isnan(b) || !isfinite(results[operation]) ? NAN : results[operation];
}

static const struct binary *take_binary(struct parser *parser, int least_precedence)
{
	for (size_t i = 0; i < ARRAY_SIZE(binaries); i++) {
		if (binaries[i].precedence >= least_precedence && take(parser, binaries[i].spelling))
			return &binaries[i];
	}
	return NULL;
}

/* Only powers group from the right, so the others go no deeper than there are precedences. */
static double nested_expression(struct parser *parser, int least_precedence)
{
	double value = operand(parser);
	const struct binary *binary;

	while (!isnan(value) && (binary = take_binary(parser, least_precedence)))
		value = apply(binary->operation, value, binary->operation == POWER ?
			      expression(parser, binary->precedence) :
			      nested_expression(parser, binary->precedence + 1));
	return value;
}

static double expression(struct parser *parser, int least_precedence)
{
	double value = NAN;

	if (parser->depth++ <= MAX_DEPTH)
		value = nested_expression(parser, least_precedence);
	parser->depth--;
	return value;
}

double formula_evaluate(const char *text, const struct formula_units *units)
{
	struct parser parser = { .at = text, .units = units };
	double value = expression(&parser, 0);

	return parser.at[strspn(parser.at, BLANKS)] || !isfinite(value) ? NAN : value * units->bare;
}
