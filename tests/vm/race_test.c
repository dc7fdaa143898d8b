// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Everything at once: on the same pages, and on the same device.
 */
#include <err.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>

#include "harness.h"

#include "kin.h"
#include "pressure.h"

#define RACE_BYTES	(4 * PAGE)
#define SECTORS		(RACE_BYTES / SECTOR)

struct race {
	struct device *device;
	int lines;
	atomic_bool over;
	/* A sector has one writer, which counts the writes that have ended. */
	_Atomic u64 versions[SECTORS];
};

static void make_sector(u64 *words, size_t sector, u64 version)
{
	make_data(words, SECTOR, DATA_ANY, version * SECTORS + sector);
	words[0] = version;
}

static void write_sectors(struct race *race, int fd, size_t parity)
{
	u64 *words = (u64 *)alloc_pages(PAGE), seed = parity;
	size_t sector;

	while (!race->over) {
		sector = next_random(&seed) % (SECTORS / 2) * 2 + parity;
		make_sector(words, sector, race->versions[sector] + 1);
		write_at(fd, words, SECTOR, sector * SECTOR);
		race->versions[sector]++;
		/* Or no page would stay unchanged for long enough to move. */
		usleep(next_random(&seed) % 2000);
	}
}

static void *write_even_sectors_as_blocks(void *argument)
{
	struct race *race = argument;

	write_sectors(race, race->device->fd, 0);
	return NULL;
}

static void *write_odd_sectors_as_lines(void *argument)
{
	struct race *race = argument;

	write_sectors(race, race->lines, 1);
	return NULL;
}

/* No sector may be torn, or older than a write that had ended. */
static void check_sectors(struct race *race, u8 *pages)
{
	u64 least[SECTORS], expected[SECTOR / sizeof(u64)], version;
	size_t sector;

	for (sector = 0; sector < SECTORS; sector++)
		least[sector] = race->versions[sector];
	read_at(race->device->fd, pages, RACE_BYTES, 0);
	for (sector = 0; sector < SECTORS; sector++) {
		memcpy(&version, pages + sector * SECTOR, sizeof(version));
		make_sector(expected, sector, version);
		if (version < least[sector] ||
		    memcmp(expected, pages + sector * SECTOR, SECTOR) != 0)
			errx(EXIT_FAILURE, "sector %zu is stale or torn", sector);
	}
}

static void *read_sectors(void *argument)
{
	u8 *pages = alloc_pages(RACE_BYTES);
	struct race *race = argument;

	while (!race->over) {
		check_sectors(race, pages);
		usleep(500);
	}
	return NULL;
}

static void *recompress(void *argument)
{
	struct race *race = argument;

	while (!race->over) {
		device_set(race->device, "recompress", "\n");
		usleep(2000);
	}
	return NULL;
}

static void run_race(struct device *device)
{
	static void *(*const roles[])(void *) = {
		write_even_sectors_as_blocks, write_odd_sectors_as_lines,
		read_sectors, recompress,
	};
	struct race race = { .device = device, .lines = device_open_lines(device) };
	u8 *pages = alloc_pages(RACE_BYTES);
	pthread_t threads[ARRAY_SIZE(roles)];
	size_t i;

	for (i = 0; i < SECTORS; i++)
		make_sector((u64 *)(pages + i * SECTOR), i, 0);
	write_at(device->fd, pages, RACE_BYTES, 0);
	for (i = 0; i < ARRAY_SIZE(roles); i++)
		pthread_create(&threads[i], NULL, roles[i], &race);
	while (device_stat(device, "disk_writes") < 500 ||
	       device_stat(device, "recompressions") < 100 ||
	       device_stat(device, "line_rewrites") < 200) {
		for (i = 0; i < RACE_BYTES / PAGE; i++) {
			device_set(device, "writeback", text_of("page_index=%zu", i));
			usleep(2000);
		}
	}
	race.over = true;
	for (i = 0; i < ARRAY_SIZE(roles); i++)
		pthread_join(threads[i], NULL);
	check_sectors(&race, pages);
	close(race.lines);
}

CASE(small_writes_race_with_reads_writeback_and_recompression)
{
	static const char *const formats[] = { "lcp", "lcpx", "lcpz" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(formats); i++) {
		device_set(DEVICE, "comp_algorithm", formats[i]);
		device_set(DEVICE, "backing_dev", DISK);
		/* These two make reads move pages as well. */
		device_set(DEVICE, "mem_limit", "8M");
		device_set(DEVICE, "recompress_after", "3600");
		device_start(DEVICE, RACE_BYTES);
		run_race(DEVICE);
		EXPECT_EQ(RACE_BYTES / PAGE, device_stat(DEVICE, "pages"));
		device_clear(DEVICE, BLKDISCARD, RACE_BYTES, 0);
		EXPECT_EQ(0, device_stat(DEVICE, "pool_bytes"));
		EXPECT_EQ(0, device_stat(DEVICE, "disk_pages"));
		device_reset(DEVICE);
	}
}

static void *use_kin(void *argument)
{
	unsigned int round;

	for (round = 0; round < 20; round++)
		kin_run(argument, 40, false);
	return NULL;
}

CASE(shared_pages_race_with_all_that_frees_or_moves_them)
{
	struct kin users[2];
	pthread_t threads[ARRAY_SIZE(users)];
	u64 size = ARRAY_SIZE(users) * KIN_PAGES * PAGE, seed = 1;
	size_t i, dense;

	for (dense = 0; dense < 2; dense++) {
		device_set(DEVICE, "comp_algorithm", dense ? "lcpz-dense" : "lcpz");
		device_set(DEVICE, "recompress_after", "3600");
		start_backed(DEVICE, DISK, size, "8M");
		for (i = 0; i < ARRAY_SIZE(users); i++) {
			kin_init(&users[i], DEVICE, i * KIN_PAGES * PAGE);
			pthread_create(&threads[i], NULL, use_kin, &users[i]);
		}
		for (i = 0; i < ARRAY_SIZE(users); i += !pthread_tryjoin_np(threads[i], NULL)) {
			device_set(DEVICE, "recompress", "\n");
			device_set(DEVICE, "writeback",
				   text_of("page_index=%zu", next_random(&seed) % (size / PAGE)));
			usleep(2000);
		}
		EXPECT_GT(users[0].identical_pages + users[1].identical_pages, 0);
		EXPECT_GT(device_stat(DEVICE, "disk_writes"), 0);
		device_clear(DEVICE, BLKDISCARD, size, 0);
		device_await(DEVICE, "pool_bytes", 0, 0);
		EXPECT_EQ(0, device_stat(DEVICE, "compressed_bytes"));
		device_reset(DEVICE);
	}
}

/* Whatever it can open must read as zeros or as page 0's data. */
static pid_t start_opener(const struct device *device, _Atomic u64 *opens)
{
	u8 *page = alloc_pages(PAGE);
	pid_t pid = start_child();
	unsigned int turn;
	int fd;

	if (pid)
		return pid;
	for (turn = 0; ; turn++) {
		fd = turn % 2 ? open(device->node, O_RDONLY | O_DIRECT) :
				open(text_of("%s-lines", device->node), O_RDONLY);
		if (fd >= 0) {
			if (pread(fd, page, PAGE, 0) == PAGE)
				check_pages(page, PAGE,
					    *(u64 *)page ? DATA_POINTERS : DATA_ZERO, 0);
			close(fd);
			++*opens;
		}
		usleep(turn % 4 * 500);
	}
}

static void set_when_free(const char *path, const char *text)
{
	int error;

	while ((error = try_write_file(path, text)) == EBUSY)
		usleep(200);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", path, strerror(error));
}

CASE(devices_come_and_go_under_an_opener)
{
	_Atomic u64 *opens = mmap(NULL, PAGE, PROT_READ | PROT_WRITE,
				  MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	pid_t opener = start_opener(DEVICE, opens);
	u8 *page = alloc_pages(PAGE);
	time_t began = time(NULL);
	unsigned int cycle;

	make_pages(page, PAGE, DATA_POINTERS, 0);
	/* A hundred, and as many more as this kernel and machine have time for */
	for (cycle = 0; cycle < 100 || *opens < 100 || time(NULL) - began < 10; cycle++) {
		device_set(DEVICE, "comp_algorithm", cycle % 2 ? "lcp" : "lcpx");
		if (cycle % 10 == 0) {
			device_set(DEVICE, "backing_dev", DISK);
			device_set(DEVICE, "recompress_after", "1");
		}
		device_start(DEVICE, MIB);
		write_at(DEVICE->fd, page, PAGE, 0);
		check_at(DEVICE->fd, page, PAGE, 0);
		device_close(DEVICE);
		set_when_free(text_of("/sys/block/lcp%d/reset", DEVICE->id), "1");
		set_when_free(CONTROL "hot_remove", text_of("%d", DEVICE->id));
		device_add(DEVICE);
	}
	kill_child(opener);
}

CASE(open_files_hold_the_module_but_not_a_removed_device)
{
	static const char *const files[] = { "capture", "size_classes", "stats" };
	char byte;
	size_t i;
	int fd;

	device_set(DEVICE, "disksize", "1M");
	for (i = 0; i < ARRAY_SIZE(files); i++) {
		fd = open(device_debugfs(DEVICE, files[i]), O_RDONLY);
		ASSERT_LE(0, fd);
		EXPECT_EQ(-1, syscall(SYS_delete_module, "lcp", O_NONBLOCK));
		EXPECT_EQ(EWOULDBLOCK, errno);
		close(fd);
	}
	fd = open(device_debugfs(DEVICE, "stats"), O_RDONLY);
	device_remove(DEVICE);
	EXPECT_EQ(-1, read(fd, &byte, 1));
	close(fd);

	/* Unloading takes with it a device that is full, backed and at work. */
	device_add(DEVICE);
	device_set(DEVICE, "backing_dev", DISK);
	device_set(DEVICE, "recompress_after", "1");
	device_start(DEVICE, 8 * MIB);
	device_fill(DEVICE, DATA_ANY, 8 * MIB, 0);
	device_close(DEVICE);
	device_set(DEVICE, "mem_limit", "64K");
	EXPECT_EQ(0, syscall(SYS_delete_module, "lcp", O_NONBLOCK));
	run("modprobe lcp");
	device_add(DEVICE);
	device_set(DEVICE, "backing_dev", DISK);
}

static pid_t start_switcher(const char *online)
{
	pid_t pid = start_child();

	if (pid)
		return pid;
	for (;;) {
		write_file(online, "1");
		usleep(200000);
		write_file(online, "0");
		usleep(100000);
	}
}

CASE(cpus_go_offline_and_online_under_swap)
{
	const char *online = "/sys/devices/system/cpu/cpu1/online";
	pid_t first, second, switcher;

	if (access(online, F_OK))
		SKIP(return, "this kernel cannot take a CPU offline");
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_set(DEVICE, "backing_dev", DISK);
	device_set(DEVICE, "mem_limit", "1536K");
	/* So the device first meets this CPU after it has been set up. */
	write_file(online, "0");
	device_start(DEVICE, 64 * MIB);
	device_swap_on(DEVICE);
	switcher = start_switcher(online);
	first = start_swapper(4 * MIB, DATA_ANY, 2);
	second = start_swapper(4 * MIB, DATA_ANY, 2);
	await_success(first);
	await_success(second);
	kill_child(switcher);
	write_file(online, "1");
	EXPECT_GT(device_stat(DEVICE, "page_loads"), 3000);
}

TEST_HARNESS_MAIN
