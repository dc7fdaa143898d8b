// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The reader of numbers that the model's settings and both tools share.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <cmocka.h>

#include "format/port.h"
#include "number.h"

static void whole_numbers_are_exact(void **state __maybe_unused)
{
	static const struct {
		const struct lcp_unit *units;
		const char *text;
		u64 value;
	} cases[] = {
		{ lcp_no_units, "18446744073709551615", UINT64_MAX },
		{ lcp_no_units, "000000000000000000000000000010", 10 },
		{ lcp_no_units, "16.0", 16 },
		{ lcp_count_units, "3k", 3000 },
		{ lcp_count_units, "1.001K", 1001 },
		{ lcp_count_units, "9007199.254740993G", 9007199254740993 },
		{ lcp_byte_units, "0B", 0 },
		{ lcp_byte_units, ".5 kib", 512 },
		{ lcp_byte_units, "2.TB", 2ULL << 40 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned __int128 value;

		assert_true(lcp_read_whole(cases[i].text, cases[i].units, &value));
		assert_true(value == cases[i].value);
	}
}

static void only_a_real_may_have_a_fraction(void **state __maybe_unused)
{
	static const struct {
		const char *text;
		double value;
	} cases[] = {
		{ "1.5", 1.5 }, { "0.3K", 307.2 }, { "1.000", 1 },
		{ "33.333333333333333333333333333333", 100.0 / 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned __int128 whole;
		double real;

		assert_false(lcp_read_whole(cases[i].text, lcp_byte_units, &whole));
		assert_true(lcp_read_real(cases[i].text, lcp_byte_units, &real));
		assert_true(real == cases[i].value);
	}
}

static void other_spellings_are_refused(void **state __maybe_unused)
{
	static const char *const texts[] = {
		"", ".", "K", "-1", "+1", " 1", "1e3", "0x10", "1,5", "1.2.3", "1 000", "1KK",
		"1KB", "inf", "nan",
	};
	unsigned __int128 whole;
	double real;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		assert_false(lcp_read_whole(texts[i], lcp_count_units, &whole));
		assert_false(lcp_read_real(texts[i], lcp_count_units, &real));
	}
	assert_false(lcp_read_whole("1K", lcp_no_units, &whole));
	/* 2^128 + 1, which must not wrap */
	assert_false(lcp_read_whole("340282366920938463463374607431768211457", lcp_no_units,
				    &whole));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(whole_numbers_are_exact),
		cmocka_unit_test(only_a_real_may_have_a_fraction),
		cmocka_unit_test(other_spellings_are_refused),
	};

	return cmocka_run_group_tests_name("numbers", tests, NULL, NULL);
}
