// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <err.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device.h"
#include "pressure.h"

#define CGROUPS "/sys/fs/cgroup/"
/* If tests/vm/cgroup-v1 has mounted it */
#define CGROUP_V1 "/run/cgroup-v1/"

size_t total_ram(void)
{
	struct sysinfo info;

	sysinfo(&info);
	return info.totalram * info.mem_unit;
}

void limit_memory(size_t bytes)
{
	bool is_v1 = !access(CGROUP_V1, F_OK);
	const char *group = text_of("%sswapper%d", is_v1 ? CGROUP_V1 : CGROUPS, getpid());

	if (!is_v1)
		write_file(CGROUPS "cgroup.subtree_control", "+memory");
	if (mkdir(group, 0755))
		err(EXIT_FAILURE, "%s", group);
	if (is_v1) {
		write_file(text_of("%s/memory.limit_in_bytes", group), text_of("%zu", bytes));
		write_file(text_of("%s/cgroup.procs", group), "0");
		return;
	}
	write_file(text_of("%s/memory.max", group), text_of("%zu", bytes));
	/* zswap's pool counts against the limit, and on Linux 7 holds raw pages too. */
	write_file(text_of("%s/memory.zswap.max", group), text_of("%zu", bytes / 2));
	write_file(text_of("%s/cgroup.procs", group), "0");
}

pid_t start_child(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(EXIT_FAILURE, "fork");
	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

void run_on_cpu(unsigned int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	sched_setaffinity(0, sizeof(set), &set);
}

pid_t start_swapper(size_t size, enum data_kind kind, unsigned int rounds)
{
	static unsigned int started;
	unsigned int cpu = started++ % get_nprocs_conf();
	pid_t pid = start_child();
	size_t offset;
	u8 *pages;
	u64 seed;

	if (pid)
		return pid;

	/* So that two swappers truly run at once */
	run_on_cpu(cpu);
	limit_memory(size / 4);
	pages = alloc_pages(size);
	madvise(pages, size, MADV_NOHUGEPAGE);
	seed = (u64)getpid() << 32;
	make_pages(pages, size, kind, seed);
	for (; rounds--; seed++) {
		for (offset = 0; offset < size; offset += PAGE) {
			check_pages(pages + offset, PAGE, kind, seed + offset / PAGE);
			make_pages(pages + offset, PAGE, kind, seed + offset / PAGE + 1);
		}
	}
	check_pages(pages, size, kind, seed);
	_exit(EXIT_SUCCESS);
}

void await_success(pid_t pid)
{
	int status;

	if (waitpid(pid, &status, 0) != pid)
		err(EXIT_FAILURE, "waitpid");
	if (status)
		errx(EXIT_FAILURE, "process %d ended with status %#x", pid, status);
}

void kill_child(pid_t pid)
{
	int status;

	if (kill(pid, SIGKILL) || waitpid(pid, &status, 0) != pid ||
	    status != SIGKILL)
		errx(EXIT_FAILURE, "process %d had ended by itself", pid);
}

void page_out(void *pages, size_t size)
{
	if (madvise(pages, size, MADV_PAGEOUT))
		err(EXIT_FAILURE, "MADV_PAGEOUT");
}
