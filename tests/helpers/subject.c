// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A program to record. Its arena is at a fixed address.
 *
 * subject changes      changes the arena in many ways, reads it, and prints it
 * subject loop N       stores the words 1 to N, in three instructions each
 * subject unused N     makes N rounds of loads whose results are not used
 * subject zeros N      clears a page, reads a second, runs N loops, and reads three
 * subject family       a thread, a child and the parent each store one word
 * subject walk KIB N   makes N random accesses within KIB kilobytes
 */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "subject.h"

#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)
#define WRITABLE	(PROT_READ | PROT_WRITE)

static u8 *arena;
static sigjmp_buf recovery;

static u8 *page(int number)
{
	return arena + number * LCP_PAGE_SIZE;
}

static void map(void *address, size_t size, int flags, int fd)
{
	if (mmap(address, size, WRITABLE, flags, fd, 0) != address)
		err(1, "mmap");
}

static void on_signal(int number)
{
	if (number == SIGSEGV)
		siglongjmp(recovery, 1);
}

static void change_by_system_calls(void)
{
	int fd = open("/proc/self/exe", O_RDONLY);

	/* Across lines and pages, and on into a page that was never touched */
	if (read(fd, page(0) + 77, 5000) != 5000 ||
	    read(fd, page(ARENA_PAGES - 2) + 4000, 200) != 200)
		err(1, "read");
	map(page(2), LCP_PAGE_SIZE, ANONYMOUS | MAP_FIXED, -1);
	map(page(3), LCP_PAGE_SIZE, MAP_PRIVATE | MAP_FIXED, fd);
	if (madvise(page(4), LCP_PAGE_SIZE, MADV_DONTNEED) ||
	    mremap(page(5), LCP_PAGE_SIZE, LCP_PAGE_SIZE,
		   MREMAP_MAYMOVE | MREMAP_FIXED, page(6)) != page(6))
		err(1, "madvise or mremap");
	map(page(5), LCP_PAGE_SIZE, ANONYMOUS | MAP_FIXED, -1);
}

static void change_by_instructions(void)
{
	u64 *words = (u64 *)page(7), wrong = 1;

	__atomic_fetch_add(&words[0], 12345, __ATOMIC_SEQ_CST);
	__atomic_compare_exchange_n(&words[1], &wrong, 2, false,
				    __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
	*(volatile long double *)&words[2] = 3.25L;
	memcpy(page(8) - 3, "astride!", 8);
	memmove(page(8) + 9, page(3), 3001);
#ifdef __x86_64__
	__builtin_ia32_fxsave(&words[64]);
#endif
}

/* A store that faults changes nothing. A handler's frame changes its stack. */
static void change_by_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal,
					  .sa_flags = SA_ONSTACK };
	const stack_t stack = { .ss_sp = page(10), .ss_size = 16 * LCP_PAGE_SIZE };

	if (sigaltstack(&stack, NULL) || sigaction(SIGSEGV, &action, NULL) ||
	    sigaction(SIGUSR1, &action, NULL) ||
	    mprotect(page(9), LCP_PAGE_SIZE, PROT_READ))
		err(1, "signals");
	raise(SIGUSR1);
	if (!sigsetjmp(recovery, 1))
		*(volatile u8 *)page(9) = 0xff;
}

static int changes(void)
{
	int i;

	for (i = 0; i < (ARENA_PAGES - 1) * LCP_PAGE_SIZE; i += 8)
		*(volatile u64 *)(arena + i) = i * 0x9e3779b97f4a7c15;
	change_by_system_calls();
	change_by_instructions();
	change_by_signals();
	for (i = 0; i < ARENA_PAGES; i++)
		(void)*(volatile u8 *)page(i);
	return write(STDOUT_FILENO, arena, ARENA_SIZE) != ARENA_SIZE;
}

static int loop(u64 count)
{
#ifdef __x86_64__
	u64 i = 0;

	asm volatile("1: inc %0\n"
		     "mov %0, (%2)\n"
		     "loop 1b"
		     : "+r"(i), "+c"(count) : "r"(arena) : "memory", "cc");
#endif
	return count != 0;
}

static int unused(u64 count)
{
#ifdef __x86_64__
	asm volatile("1: mov (%1), %%rax\n"
		     "mov 8(%1), %%rax\n"
		     "cmpq $1, 16(%1)\n"
		     "movups 24(%1), %%xmm0\n"
		     "pxor %%xmm0, %%xmm0\n"
		     "xor %%eax, %%eax\n"
		     "loop 1b"
		     : "+c"(count) : "r"(arena) : "rax", "xmm0", "memory", "cc");
#endif
	return count != 0;
}

static void *store_one(void *address)
{
	*(volatile u8 *)address = 1;
	return NULL;
}

static int family(void)
{
	pthread_t thread;
	int status;

	if (pthread_create(&thread, NULL, store_one, page(1)) ||
	    pthread_join(thread, NULL))
		errx(1, "thread");
	if (!fork())
		exit(store_one(page(2)) != NULL);
	if (wait(&status) < 0 || status)
		errx(1, "child");
	return store_one(page(3)) != NULL;
}

static int walk(u64 size, u64 count)
{
	volatile u64 *words = calloc(size, 1);
	u64 i, state = 1;

	if (!words)
		err(1, "calloc");
	for (i = 0; i < count; i++) {
		state = state * 6364136223846793005 + 1442695040888963407;
		words[(state >> 32) % (size / sizeof(u64))] += i % 100;
	}
	free((void *)words);
	return 0;
}

static int zeros(u64 count)
{
	volatile u8 *cleared = page(28), *read = page(29), *untouched = page(30);

	*cleared = *read;
	return loop(count) | *cleared | *read | *untouched;
}

int main(int argc, char **argv)
{
	arena = (u8 *)ARENA_ADDRESS;
	map(arena, ARENA_SIZE, ANONYMOUS, -1);
	if (argc == 2 && !strcmp(argv[1], "changes"))
		return changes();
	if (argc == 3 && !strcmp(argv[1], "loop"))
		return loop(strtoull(argv[2], NULL, 10));
	if (argc == 3 && !strcmp(argv[1], "unused"))
		return unused(strtoull(argv[2], NULL, 10));
	if (argc == 3 && !strcmp(argv[1], "zeros"))
		return zeros(strtoull(argv[2], NULL, 10));
	if (argc == 2 && !strcmp(argv[1], "family"))
		return family();
	if (argc == 4 && !strcmp(argv[1], "walk"))
		return walk(strtoull(argv[2], NULL, 10) << 10,
			    strtoull(argv[3], NULL, 10));
	errx(2, "unknown arguments");
}
