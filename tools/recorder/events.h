/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns what the program does into events. Valgrind runs one thread at a time,
 * so nothing here locks.
 */
#ifndef LCP_RECORDER_EVENTS_H
#define LCP_RECORDER_EVENTS_H

#include <pub_tool_basics.h>

#include "protocol.h"

struct window {
	u64 skip;
	u64 length;
	bool exit_at_end;
};

/* Instrumented code adds the instructions that no access accounts for. */
extern u64 instructions;

void events_start(int fd, int pagemap_fd, const struct window *window);
void events_send(enum recorder_state state);
/* Ends the recording without a word, in a process that has just forked. */
void events_abandon(void);

/*
 * What is known of an access when its code is translated, as one argument.
 * @elapsed is the number of instructions that the access accounts for.
 */
u64 describe_access(u32 type, u32 size, u32 slot, u32 elapsed);

/* Called from instrumented code */
void after_load(Addr address, u64 access);
void before_store(Addr address, u64 access);
void after_store(Addr address, u64 access);

/* For changes that the kernel makes */
void memory_written(Addr start, SizeT size);
void memory_replaced(Addr start, SizeT size);

#endif /* LCP_RECORDER_EVENTS_H */
