// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The kernel's side of a capture.
 */
#include <err.h>
#include <poll.h>

#include "harness.h"

#include "churn.h"
#include "capture/abi.h"

/* What a stream says, and the device that it describes */
struct replica {
	u8 *bytes;
	u64 records[LCP_CAPTURE_GAP + 1];
	u64 lost;
};

static int start_capture(const struct device *device, const char *buffer_kb)
{
	int fd;

	write_file(PARAMETERS "capture_buffer_kb", buffer_kb);
	fd = open(device_debugfs(device, "capture"), O_RDWR);
	if (fd < 0)
		err(EXIT_FAILURE, "capture");
	write_file(PARAMETERS "capture_buffer_kb", "8192");
	return fd;
}

/* Applies the stream until it ends, or would block. */
static void follow(FILE *stream, struct replica *replica)
{
	struct lcp_capture_record record;
	u64 time_ns = 0;

	while (fread(&record, sizeof(record), 1, stream)) {
		if (record.time_ns < time_ns || record.type > LCP_CAPTURE_GAP)
			errx(EXIT_FAILURE, "a record is out of order or unknown");
		time_ns = record.time_ns;
		replica->records[record.type]++;
		if (record.type == LCP_CAPTURE_GAP)
			replica->lost += record.offset;
		else if (record.type == LCP_CAPTURE_FREE)
			memset(replica->bytes + record.offset, 0, record.length);
		else if (record.type != LCP_CAPTURE_LOAD &&
			 !fread(replica->bytes + record.offset, record.length, 1, stream))
			errx(EXIT_FAILURE, "the stream ends within a record");
	}
}

static FILE *read_header(const struct device *device, int fd, struct replica *replica)
{
	struct lcp_capture_header header;
	FILE *stream = fdopen(fd, "r");

	if (!stream || !fread(&header, sizeof(header), 1, stream) ||
	    header.magic != LCP_CAPTURE_MAGIC ||
	    !strstr(device_get(device, "comp_algorithm"), text_of("[%s]", header.format)))
		errx(EXIT_FAILURE, "the stream's header is wrong");
	*replica = (struct replica) { .bytes = alloc_pages(header.disksize) };
	return stream;
}

static void finish(FILE *stream, struct replica *replica)
{
	if (write(fileno(stream), "stop", 4) != 4)
		err(EXIT_FAILURE, "stop");
	clearerr(stream);
	follow(stream, replica);
	if (!feof(stream))
		errx(EXIT_FAILURE, "the stream did not end");
	fclose(stream);
}

CASE(the_stream_rebuilds_a_device_that_was_in_use)
{
	/* The thesis's format writes lines in place, where the other encodes their page. */
	static const char *const formats[] = { "lcpz", "lcp" };
	struct replica replica;
	struct churn churn;
	size_t i;
	int fd;

	for (i = 0; i < ARRAY_SIZE(formats); i++) {
		device_set(DEVICE, "comp_algorithm", formats[i]);
		device_start(DEVICE, 2 * MIB);
		churn_init(&churn, DEVICE, 2 * MIB, 1);
		churn_run(&churn, 600);
		EXPECT_EQ(0, device_stat(DEVICE, "capture_records"));

		fd = start_capture(DEVICE, "8192");
		churn_run(&churn, 300);
		finish(read_header(DEVICE, fd, &replica), &replica);
		EXPECT_EQ(0, memcmp(replica.bytes, churn.shadow, 2 * MIB));
		EXPECT_GT(replica.records[LCP_CAPTURE_CONTENTS], 100);
		EXPECT_GT(replica.records[LCP_CAPTURE_LOAD], 0);
		EXPECT_GT(replica.records[LCP_CAPTURE_FREE], 0);
		EXPECT_EQ(0, replica.lost);
		device_reset(DEVICE);
	}
}

LCPZ_CASE(the_stream_has_the_whole_of_pages_that_share_or_are_on_the_disk)
{
	const size_t part = 2 * FAMILY * PAGE;
	struct replica replica;
	int fd;

	/* Two pairs of twins go to the disk, and the rest stay. */
	start_backed(DEVICE, DISK, 3 * part, "0");
	device_fill(DEVICE, DATA_KIN, part, 0);
	device_set(DEVICE, "writeback", "page_indexes=0-3");
	ASSERT_GT(device_stat(DEVICE, "identical_pages"), 0);
	fd = start_capture(DEVICE, "8192");
	device_fill(DEVICE, DATA_KIN, part, part);
	finish(read_header(DEVICE, fd, &replica), &replica);
	check_pages(replica.bytes, 2 * part, DATA_KIN, 0);
	EXPECT_EQ(part / PAGE, replica.records[LCP_CAPTURE_CONTENTS]);
	EXPECT_EQ(part / PAGE, replica.records[LCP_CAPTURE_STORE]);

	/* Now while the old pages are evicted, and the new ones find no room */
	fd = start_capture(DEVICE, "8192");
	device_set(DEVICE, "mem_limit", "4K");
	device_fill(DEVICE, DATA_KIN, part, 2 * part);
	finish(read_header(DEVICE, fd, &replica), &replica);
	check_pages(replica.bytes, 3 * part, DATA_KIN, 0);
	EXPECT_EQ(part / PAGE, replica.records[LCP_CAPTURE_STORE]);
}

CASE(lost_records_are_counted_marked_and_made_good)
{
	struct replica replica;
	FILE *stream;
	size_t page;

	device_set(DEVICE, "comp_algorithm", "lcpz");
	device_start(DEVICE, MIB);
	stream = read_header(DEVICE, start_capture(DEVICE, "64"), &replica);
	fcntl(fileno(stream), F_SETFL, O_NONBLOCK);
	device_fill(DEVICE, DATA_RANDOM, MIB, 0);
	/* 64 KiB hold fifteen pages with their records. */
	EXPECT_EQ(256 - 15, device_stat(DEVICE, "capture_lost"));

	for (page = 0; page < 256; page++) {
		clearerr(stream);
		follow(stream, &replica);
		device_check(DEVICE, DATA_RANDOM, PAGE, page * PAGE);
	}
	finish(stream, &replica);
	EXPECT_EQ(1, replica.records[LCP_CAPTURE_GAP]);
	EXPECT_EQ(256 - 15, replica.lost);
	check_pages(replica.bytes, MIB, DATA_RANDOM, 0);
}

CASE(swap_goes_on_when_the_reader_stalls)
{
	struct replica replica;
	FILE *stream;

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, 32 * MIB);
	device_swap_on(DEVICE);
	stream = read_header(DEVICE, start_capture(DEVICE, "64"), &replica);
	await_success(start_swapper(8 * MIB, DATA_KIN, 1));
	finish(stream, &replica);
	EXPECT_GT(replica.lost, 1000);
	EXPECT_EQ(replica.lost, device_stat(DEVICE, "capture_lost"));
}

/* Keeps what it reads, in more memory than it may have. */
static pid_t start_hoarder(int fd)
{
	pid_t pid = start_child();
	size_t offset = 0;
	ssize_t size;
	u8 *hoard;

	if (pid)
		return pid;
	limit_memory(MIB);
	hoard = alloc_pages(5 * MIB);
	while ((size = read(fd, hoard + offset, 16 * PAGE)) > 0)
		offset = (offset + size) % (4 * MIB);
	err(EXIT_FAILURE, "reading the capture");
}

CASE(swap_goes_on_when_the_reader_is_itself_swapped_and_then_killed)
{
	pid_t reader, swapper;
	u64 records;
	int fd;

	device_set(DEVICE, "comp_algorithm", "lcpz");
	device_start(DEVICE, 64 * MIB);
	device_swap_on(DEVICE);
	fd = start_capture(DEVICE, "256");
	reader = start_hoarder(fd);
	close(fd);
	await_success(start_swapper(8 * MIB, DATA_ANY, 1));
	EXPECT_GT(file_value(text_of("/sys/fs/cgroup/swapper%d/memory.events", reader),
			     "max"), 0);

	records = device_stat(DEVICE, "capture_records");
	swapper = start_swapper(8 * MIB, DATA_ANY, 1);
	device_await(DEVICE, "capture_records", records + 100, UINT64_MAX);
	kill_child(reader);
	await_success(swapper);
	close(start_capture(DEVICE, "64"));
}

CASE(one_record_wakes_a_waiting_reader)
{
	struct pollfd waiter = { .events = POLLIN };
	struct replica replica;
	pid_t writer;

	device_start(DEVICE, MIB);
	waiter.fd = start_capture(DEVICE, "8192");
	read_header(DEVICE, waiter.fd, &replica);
	ASSERT_EQ(0, poll(&waiter, 1, 0));
	writer = fork();
	if (!writer) {
		usleep(200000);
		device_check(DEVICE, DATA_ZERO, PAGE, 0);
		_exit(EXIT_SUCCESS);
	}
	EXPECT_EQ(1, poll(&waiter, 1, -1));
	await_success(writer);
}

CASE(a_capture_needs_a_sized_device_and_holds_it)
{
	int fd;

	EXPECT_EQ(ENXIO, try_write_file(device_debugfs(DEVICE, "capture"), "stop"));
	device_set(DEVICE, "disksize", "1M");
	fd = start_capture(DEVICE, "64");
	EXPECT_EQ(EBUSY, try_write_file(device_debugfs(DEVICE, "capture"), "stop"));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
	EXPECT_EQ(-1, write(fd, "go", 2));
	EXPECT_EQ(EINVAL, errno);
	close(fd);
	device_reset(DEVICE);
}

TEST_HARNESS_MAIN
