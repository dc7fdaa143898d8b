/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Memory pressure on demand.
 */
#ifndef LCP_TESTS_VM_PRESSURE_H
#define LCP_TESTS_VM_PRESSURE_H

#include <sys/types.h>

#include "pages.h"

size_t total_ram(void);

/* Does nothing if that CPU is offline. */
void run_on_cpu(unsigned int cpu);
/* Puts this process in a cgroup of its own. */
void limit_memory(size_t bytes);

/* As fork(), but the child dies with its parent. */
pid_t start_child(void);

/*
 * Starts a process that writes @size bytes with a quarter as much RAM, then
 * @rounds times checks and rewrites them.
 */
pid_t start_swapper(size_t size, enum data_kind kind, unsigned int rounds);
/* Ends the case unless the process exits with status 0. */
void await_success(pid_t pid);
void kill_child(pid_t pid);

/* Pushes pages out to swap. */
void page_out(void *pages, size_t size);

#endif /* LCP_TESTS_VM_PRESSURE_H */
