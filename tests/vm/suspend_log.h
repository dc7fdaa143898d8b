/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * When each step of a suspend came. No program runs to see them, but the kernel logs them.
 */
#ifndef LCP_TESTS_VM_SUSPEND_LOG_H
#define LCP_TESTS_VM_SUSPEND_LOG_H

#include "device.h"

struct suspend_log {
	int fd;
	u64 start_us;
};

void suspend_log_start(struct suspend_log *log);
/* Reads on to the next message that holds @text. Returns its milliseconds from the start. */
u64 suspend_log_find(const struct suspend_log *log, const char *text);

#endif /* LCP_TESTS_VM_SUSPEND_LOG_H */
