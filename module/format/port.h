/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's vocabulary, for code that is also built in userspace.
 */
#ifndef LCP_FORMAT_PORT_H
#define LCP_FORMAT_PORT_H

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/cache.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/types.h>

#else

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define __aligned(n)		__attribute((aligned(n)))
#define noinline		__attribute((__noinline__))
#define __ro_after_init
#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)	__atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define __maybe_unused		__attribute((unused))

#ifndef __always_inline
#define __always_inline		inline
#endif

#endif /* __KERNEL__ */

#ifdef __x86_64__
#define LCP_X86_SIMD	1
#else
#define LCP_X86_SIMD	0
#endif

#define LCP_PAGE_SIZE	4096
#define LCP_LINE_SIZE	64
#define LCP_PAGE_LINES	(LCP_PAGE_SIZE / LCP_LINE_SIZE)
#define LCP_LINE_WORDS	(LCP_LINE_SIZE / 8)
#define LCP_PAGE_WORDS	(LCP_PAGE_SIZE / 8)

#endif /* LCP_FORMAT_PORT_H */
