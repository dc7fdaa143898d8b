// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What code that was compiled for the kernel needs in order to run in a process.
 */
#include <stdlib.h>

#ifdef __x86_64__

#include <asm/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The hooks for tracing and against speculation, and the checks' alarms */
__asm__(".pushsection .text\n"
	".globl __fentry__, __x86_return_thunk, __fortify_panic, fortify_panic\n"
	".globl __ubsan_handle_out_of_bounds, __ubsan_handle_shift_out_of_bounds\n"
	"__fentry__:\n"
	"__x86_return_thunk: ret\n"
	"__fortify_panic:\n"
	"__ubsan_handle_out_of_bounds:\n"
	"__ubsan_handle_shift_out_of_bounds:\n"
	"fortify_panic: ud2\n"
	".popsection");

/* The kernel's stack canary is at %gs:40, or where this symbol says. */
__asm__(".globl __ref_stack_chk_guard; __ref_stack_chk_guard = 40");

__attribute__((constructor)) static void set_up_canary(void)
{
	static unsigned long per_cpu[8] = { [5] = 0x2b992ddfa232d600 };

	if (syscall(SYS_arch_prctl, ARCH_SET_GS, per_cpu))
		abort();
}

#endif
