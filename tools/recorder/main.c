// SPDX-License-Identifier: GPL-2.0
/*
 * The Valgrind tool behind "lcpsim record": its options, and its hooks into
 * Valgrind's core.
 */
#include "events.h"
#include "instrument.h"

#include <pub_tool_libcassert.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_libcproc.h>
#include <pub_tool_machine.h>
#include <pub_tool_options.h>
#include <pub_tool_vki.h>
#include <pub_tool_vkiscnums.h>

#include <linux/mman.h>

/* In instructions: Valgrind takes at most 100, and unrolls at most 8 times. */
#define LONGEST_BLOCK 1024

/* The core's, not in the tool headers: hides a descriptor from the program. */
extern Int VG_(safe_fd)(Int fd);

static Long trace_fd = -1, skip, length = INT64_MAX;
static Bool exit_at_end;
/* Being built, and not yet in the trace */
static Addr signal_frame;
static SizeT signal_frame_size;

static Bool take_option(const HChar *arg)
{
	return VG_INT_CLO(arg, "--trace-fd", trace_fd) ||
	       VG_INT_CLO(arg, "--skip", skip) ||
	       VG_INT_CLO(arg, "--length", length) ||
	       VG_BOOL_CLO(arg, "--exit-at-end", exit_at_end);
}

static void print_usage(void)
{
	VG_(printf)("    Run this tool through 'lcpsim record'.\n");
}

static void start(void)
{
	const struct window window = { skip, length, exit_at_end };
	Int pagemap = VG_(fd_open)("/proc/self/pagemap", VKI_O_RDONLY, 0);

	if (trace_fd < 0)
		VG_(fmsg_bad_option)("--trace-fd", "use 'lcpsim record'\n");
	if (pagemap < 0) {
		VG_(fmsg)("cannot open /proc/self/pagemap\n");
		VG_(exit)(1);
	}
	/* Otherwise a load goes, with the write of a register that is never read. */
	VG_(clo_vex_control).iropt_register_updates_default = VexRegUpdAllregsAtEachInsn;
	VG_(clo_px_file_backed) = VexRegUpdAllregsAtEachInsn;
	events_start(VG_(safe_fd)(trace_fd), VG_(safe_fd)(pagemap), &window);
}

static IRSB *instrument(VgCallbackClosure *closure, IRSB *block,
			const VexGuestLayout *layout,
			const VexGuestExtents *extents, const VexArchInfo *host,
			IRType guest_word, IRType host_word)
{
	if (instructions + LONGEST_BLOCK < (u64)skip)
		return instrument_for_skipping(block, closure->nraddr,
					       skip - LONGEST_BLOCK);
	return instrument_block(block);
}

static void finish(Int status)
{
	events_send(RECORDER_DONE);
}

static void in_forked_child(ThreadId thread)
{
	events_abandon();
}

static void before_syscall(ThreadId thread, UInt number, UWord *args,
			   UInt count)
{
	if (number == __NR_execve || number == __NR_execveat)
		events_send(RECORDER_EXEC);
}

/* The core has no hook for pages that madvise() empties. */
static void after_syscall(ThreadId thread, UInt number, UWord *args, UInt count,
			  SysRes result)
{
	if (number == __NR_madvise && !sr_isError(result) &&
	    (args[2] == MADV_DONTNEED || args[2] == MADV_FREE ||
	     args[2] == MADV_REMOVE))
		memory_replaced(args[0], args[1]);
}

static void after_core_write(CorePart part, ThreadId thread, Addr address,
			     SizeT size)
{
	memory_written(address, size);
}

/* The core reports only some of what it writes in a signal's frame. */
static void before_signal_frame(Addr address, SizeT size, ThreadId thread)
{
	memory_written(signal_frame, signal_frame_size);
	signal_frame = address;
	/* The range that it gives starts, and so ends, a red zone too low. */
	signal_frame_size = size ? size + VG_STACK_REDZONE_SZB : 0;
}

static void before_running(ThreadId thread, ULong blocks_done)
{
	before_signal_frame(0, 0, thread);
}

static void after_mmap(Addr address, SizeT size, Bool readable, Bool writable,
		       Bool executable, ULong debug_info)
{
	memory_replaced(address, size);
}

static void after_mremap(Addr from, Addr to, SizeT size)
{
	memory_replaced(to, size);
}

static void set_up(void)
{
	VG_(details_name)("lcp");
	VG_(details_version)(LCP_VERSION);
	VG_(details_description)("a recorder of loads, stores and their data");
	VG_(details_copyright_author)("Licensed under the GNU GPL, version 2.");
	VG_(details_bug_reports_to)("the maintainers of lcp");
	VG_(details_avg_translation_sizeB)(400);

	VG_(basic_tool_funcs)(start, instrument, finish);
	VG_(needs_command_line_options)(take_option, print_usage, print_usage);
	VG_(needs_syscall_wrapper)(before_syscall, after_syscall);
	VG_(atfork)(NULL, NULL, in_forked_child);
	VG_(track_post_mem_write)(after_core_write);
	VG_(track_new_mem_stack_signal)(before_signal_frame);
	VG_(track_start_client_code)(before_running);
	VG_(track_new_mem_mmap)(after_mmap);
	VG_(track_copy_mem_remap)(after_mremap);
	VG_(track_die_mem_munmap)(memory_replaced);
	VG_(track_die_mem_brk)(memory_replaced);
}

VG_DETERMINE_INTERFACE_VERSION(set_up)
