// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * bench-newcomer FOLDER: takes memory until the OOM killer strikes, and prints how many
 * KiB it got. FOLDER is on ramfs, whose pages cannot be swapped and cost no page faults.
 *
 * A child writes a file that has no name, and asks to be killed first. Its death frees
 * the file, so the programs that were there before live on.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define STEP_KIB	64

static void take_memory(const char *folder, volatile unsigned long *kib)
{
	static char step[STEP_KIB << 10];
	int fd = open("/proc/self/oom_score_adj", O_WRONLY);

	if (fd < 0 || write(fd, "1000", 4) != 4)
		err(1, "oom_score_adj");
	fd = open(folder, O_TMPFILE | O_WRONLY, 0600);
	if (fd < 0)
		err(1, "%s", folder);
	while (write(fd, step, sizeof(step)) == sizeof(step))
		*kib += STEP_KIB;
	err(1, "write");
}

int main(int argc, char **argv)
{
	unsigned long *kib;
	pid_t child;
	int status;

	if (argc != 2)
		errx(2, "usage: bench-newcomer FOLDER");
	kib = mmap(NULL, sizeof(*kib), PROT_READ | PROT_WRITE,
		   MAP_SHARED | MAP_ANONYMOUS | MAP_LOCKED, -1, 0);
	if (kib == MAP_FAILED)
		err(1, "mmap");
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (!child)
		take_memory(argv[1], kib);
	if (waitpid(child, &status, 0) < 0 || !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL)
		errx(1, "the writer was not killed");
	printf("%lu\n", *kib);
	return 0;
}
