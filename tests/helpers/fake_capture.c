// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Stands in for the module's capture file.
 *
 * fake_capture PAGES       prints a whole stream, as after a stop
 * fake_capture PAGES LINK  serves it through a pseudo-terminal named LINK, and
 *                          holds back the last three records until "stop"
 *
 * The stream stores and loads each page, then has a contents record, a store of
 * one line, a gap of seven, and a free.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "capture/abi.h"
#include "format/port.h"

#define PATIENCE_SECONDS 30

static int out = STDOUT_FILENO;

static void put(const void *bytes, size_t size)
{
	if (write(out, bytes, size) != (ssize_t)size)
		err(1, "write");
}

/* Every fourth page does not compress; the others count up. */
static u64 word_at(u64 offset)
{
	u64 x = offset * 0x9e3779b97f4a7c15;

	return offset / LCP_PAGE_SIZE % 4 == 3 ? (x ^ x >> 29) * x : offset;
}

static void put_record(u32 type, u64 offset, u32 length)
{
	static u64 time_ns;
	struct lcp_capture_record record = { time_ns += 1000, offset, length,
					     type };
	u64 words[LCP_PAGE_SIZE / sizeof(u64)];
	size_t i;

	put(&record, sizeof(record));
	if (type != LCP_CAPTURE_STORE && type != LCP_CAPTURE_CONTENTS)
		return;
	for (i = 0; i < length / sizeof(u64); i++)
		words[i] = word_at(offset + i * sizeof(u64));
	put(words, length);
}

/* Returns the reader's side. */
static int open_terminal(const char *link)
{
	struct termios mode;
	int side;

	out = posix_openpt(O_RDWR | O_NOCTTY);
	if (out < 0 || unlockpt(out))
		err(1, "pseudo-terminal");
	side = ioctl(out, TIOCGPTPEER, O_RDWR | O_NOCTTY);
	if (side < 0 || tcgetattr(side, &mode))
		err(1, "pseudo-terminal");
	cfmakeraw(&mode);
	if (tcsetattr(side, TCSANOW, &mode) || symlink(ptsname(out), link))
		err(1, "%s", link);
	alarm(PATIENCE_SECONDS);
	return side;
}

static void wait_for_stop(void)
{
	char word[8] = "";

	if (read(out, word, sizeof(word) - 1) < 0 || strcmp(word, "stop") != 0)
		errx(1, "expected 'stop', not '%s'", word);
}

/* Not by hanging up, which a reader may see as an error instead of the end */
static void send_end_of_file(int side)
{
	struct pollfd unread = { .fd = side, .events = POLLIN };
	struct pollfd closed = { .fd = out };
	struct termios mode;

	while (poll(&unread, 1, 0) > 0)
		usleep(10000);
	if (tcgetattr(side, &mode))
		err(1, "pseudo-terminal");
	mode.c_lflag |= ICANON;
	if (tcsetattr(side, TCSANOW, &mode))
		err(1, "pseudo-terminal");
	put(&mode.c_cc[VEOF], 1);
	close(side);
	poll(&closed, 1, -1);
}

int main(int argc, char **argv)
{
	const struct lcp_capture_header header = {
		.magic = LCP_CAPTURE_MAGIC,
		.version = LCP_CAPTURE_VERSION,
		.disksize = 1ULL << 36,
		.format = "lcp-bdi",
		.size_classes = "fine",
		.md_cache_entries = 512,
	};
	u64 page, pages = argc > 1 ? strtoull(argv[1], NULL, 10) : 0;
	int side = argc > 2 ? open_terminal(argv[2]) : -1;

	put(&header, sizeof(header));
	for (page = 0; page < pages; page++) {
		put_record(LCP_CAPTURE_STORE, page * LCP_PAGE_SIZE, LCP_PAGE_SIZE);
		put_record(LCP_CAPTURE_LOAD, page * LCP_PAGE_SIZE, LCP_PAGE_SIZE);
	}
	put_record(LCP_CAPTURE_CONTENTS, 1ULL << 35, LCP_PAGE_SIZE);
	if (side >= 0)
		wait_for_stop();
	put_record(LCP_CAPTURE_STORE, (1ULL << 35) + 128, LCP_LINE_SIZE);
	put_record(LCP_CAPTURE_GAP, 7, 0);
	put_record(LCP_CAPTURE_FREE, 0, LCP_PAGE_SIZE);
	if (side >= 0)
		send_end_of_file(side);
	return 0;
}
