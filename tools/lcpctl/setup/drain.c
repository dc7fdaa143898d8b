// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Turns swap off without running the machine out of memory.
 *
 * First the pages must have somewhere to go (room.c). But programs may take that room
 * while the pages are moving, and swapoff() cannot be called off at once: it notices a
 * signal only after all of tmpfs, and then between one process and the next.
 *
 * So unless other swap could take them all, a spare lcp device is swap meanwhile, at the
 * lowest priority, and the kernel is never without. A child makes the call, and is
 * killed if the room runs out. The device then becomes swap again, and takes back whatever
 * went to the spare. The kernel's OOM killer would choose that child before any program,
 * and has nothing to do if it is dying already.
 *
 * Even with room, the kernel may swap to the spare rather than drop its file cache. Then
 * the two devices change parts, until so little is left that it needs no spare.
 */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/swap.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/progress.h"
#include "drain.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/swap.h"
#include "room.h"
#include "setup.h"

/* This is back in a few milliseconds. */
#define LITTLE_BYTES	(1 << 20)
#define MOST_ROUNDS	6
#define POLL_NS		20000000

struct drain {
	const struct device *device;
	int priority;		/* that it had */
	struct device spare;
	bool has_spare, added_spare;
	sigset_t signals;	/* blocked: the child's end, and those that interrupt */
	struct progress progress;
};

/* The spare device */

static int make_spare(struct drain *drain)
{
	struct settings settings;

	if (driver_free_device(&drain->spare, &drain->added_spare) ||
	    settings_of_device(&settings, drain->device))
		return EXIT_FAILURE;
	settings.priority = SWAP_LOWEST_PRIORITY;
	*settings.backing_dev = '\0';
	drain->has_spare = !setup_checked_device(&drain->spare, &settings, SPARE_LABEL);
	return drain->has_spare ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void remove_spare(struct drain *drain)
{
	char why[USERS_TEXT_SIZE];

	if (drain->has_spare && swap_is_on(&drain->spare) && swapoff(drain->spare.node))
		cli_warn("the spare device %s is still swap: %m", drain->spare.name);
	else if (drain->has_spare && !setup_undo(&drain->spare, why))
		cli_warn("the spare device %s is not reset: %s", drain->spare.name, why);
	else if (drain->added_spare)
		driver_remove_device(&drain->spare);
}

static int stand_by(struct drain *drain, const struct device *device)
{
	if (device == drain->device)
		return swap_is_on(device) ? EXIT_SUCCESS : swap_on_again(device, drain->priority);
	return drain->has_spare ? swap_on_again(device, SWAP_LOWEST_PRIORITY) : make_spare(drain);
}

/* One swapoff() */

static pid_t start_swapoff(const struct device *device)
{
	struct swap_area area;
	pid_t child = fork();

	if (child)
		return child;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	_exit(swap_find(device, &area) && swapoff(area.path) ? errno : 0);
}

/* Returns NULL while all is well, or else why the child must stop. */
static const char *watch(struct drain *drain, const struct device *from, const struct device *standby,
			 enum drain_result *result)
{
	static const struct timespec poll = { .tv_nsec = POLL_NS };
	int signal = sigtimedwait(&drain->signals, NULL, &poll);
	struct room room = room_without(from, standby);

	progress_set_left(&drain->progress, room.to_move);
	if (signal > 0 && signal != SIGCHLD) {
		*result = DRAIN_INTERRUPTED;
		return "interrupted; it keeps its pages";
	}
	if (room.left < 0 && room.to_move > LITTLE_BYTES)
		return "memory ran short on the way; it keeps its pages, so free some memory or add other swap, and try again";
	return NULL;
}

/* @standby is swap that is to be turned off as well, or NULL. */
static enum drain_result move_out(struct drain *drain, const struct device *from,
				  const struct device *standby)
{
	enum drain_result result = DRAIN_FAILED;
	const char *node = drain->device->node, *cause = NULL;
	pid_t child = start_swapoff(from);
	int status = 0;

	if (child < 0) {
		cli_fail("cannot stop swapping to %s: %m; it keeps its pages", node);
		return DRAIN_FAILED;
	}
	while (!cause && !waitpid(child, &status, WNOHANG))
		cause = watch(drain, from, standby, &result);
	if (cause) {
		kill(child, SIGKILL);
		waitpid(child, &status, 0);
	}
	if (!swap_is_on(from) && (!cause || !standby))
		return DRAINED;
	progress_end(&drain->progress);
	if (cause)
		cli_fail("cannot stop swapping to %s: %s", node, cause);
	else
		cli_fail("cannot stop swapping to %s: %s; it keeps its pages", node,
			 WIFEXITED(status) ? strerror(WEXITSTATUS(status)) : "killed");
	return result;
}

/* All of it */

static enum drain_result run_rounds(struct drain *drain)
{
	const struct device *from = drain->device, *standby = &drain->spare, *emptied;
	enum drain_result result = DRAINED;

	for (int round = 1; result == DRAINED; round++) {
		struct room room = room_without(from, NULL);

		if (!room_suffices(room, drain->device->node))
			return DRAIN_FAILED;
		if (room.to_move <= LITTLE_BYTES || room.to_move <= room.other_swap ||
		    round == MOST_ROUNDS)
			return move_out(drain, from, NULL);
		if (stand_by(drain, standby)) {
			cli_fail("cannot stop swapping to %s without a spare device; it keeps its pages",
				 drain->device->node);
			return DRAIN_FAILED;
		}
		result = move_out(drain, from, standby);
		emptied = from;
		from = standby;
		standby = emptied;
	}
	return result;
}

/* One that is ignored, as under nohup, is left so. */
static void block_signals(sigset_t *signals, sigset_t *before)
{
	static const int interruptions[] = { SIGHUP, SIGINT, SIGTERM };
	struct sigaction action;

	sigemptyset(signals);
	for (size_t i = 0; i < ARRAY_SIZE(interruptions); i++) {
		if (!sigaction(interruptions[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(signals, interruptions[i]);
	}
	signal(SIGCHLD, SIG_DFL);
	sigaddset(signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, signals, before);
}

enum drain_result drain(const struct device *device)
{
	struct drain drain = { .device = device };
	enum drain_result result;
	struct swap_area area;
	sigset_t before;

	if (!swap_find(device, &area))
		return DRAINED;
	drain.priority = area.priority;
	block_signals(&drain.signals, &before);
	progress_start(&drain.progress, isatty(STDERR_FILENO), area.used);
	result = run_rounds(&drain);
	progress_end(&drain.progress);
	/* If the device will not be swap again, the spare has to stay. */
	if (result == DRAINED || !stand_by(&drain, device))
		remove_spare(&drain);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return result;
}
