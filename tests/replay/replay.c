// SPDX-License-Identifier: GPL-2.0
/*
 * Replays a Pi's register writes and I2C messages, as QEMU traces them, into models.
 *
 *   replay [--live] MODULE [NAME=NUMBER]... [MODULE [NAME=NUMBER]...]
 *
 * A NAME is a pin, with its GPIO, or a field of struct model_board. What the
 * guest prints is passed on. After a line that starts with "@@", after the
 * kernel's last words, and with --live whenever the display has changed, each
 * panel's state follows as "@=" and JSON. After the last words it follows once
 * more, as it is when the Pi has let go of its pins.
 *
 * Each "@@" line also marks a frame. "@@ unplug N" and "@@ plug N" first do that
 * to panel N, which counts from 0.
 */

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "replay.h"

/* Offsets from the base of the peripherals, which differs between Pis */
#define OFFSET_MASK	0xffffff
#define UART_DR		0x201000
#define SPI_FIFO	0x204004

/* The serial port of QEMU's virt machine */
#define VIRT_UART	0x09000000

#define LIVE_MS		40

static void uart_put(char c)
{
	static char line[4096];
	static size_t length;

	if (c != '\r' && c != '\n')
		line[length++] = c;

	if (c != '\n' && length < sizeof(line) - 1)
		return;

	line[length] = 0;
	length = 0;
	puts(line);
	spi_flush();
	if (!strncmp(line, "@@ ", 3))
		panels_mark(line + 3);
	if (!strncmp(line, "@@ ", 3) || !strncmp(line, "reboot: ", 8))
		panels_print();
	if (!strncmp(line, "reboot: ", 8)) {
		gpio_let_go();
		panels_print();
	}
	fflush(stdout);
}

static void replay_write(const char *line)
{
	const char *field = strstr(line, " addr ");
	unsigned long address, value;
	char *rest;

	if (!field)
		return;

	address = strtoul(field + strlen(" addr "), &rest, 16);
	value = strtoul(rest + strlen(" value "), NULL, 16);

	address = address == VIRT_UART ? UART_DR : address & OFFSET_MASK;

	if (address == UART_DR)
		uart_put(value);
	else if (address == SPI_FIFO)
		spi_shift(value);
	else
		gpio_write(address, value);
}

static void replay(const char *line)
{
	if (!strncmp(line, "i2c_", 4))
		i2c_trace(line);
	else
		replay_write(line);
}

static void show_live(void)
{
	static unsigned int shown_bytes;
	static long long shown_ms;
	struct timespec now;
	long long ms;

	clock_gettime(CLOCK_MONOTONIC, &now);
	ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
	if (ms - shown_ms >= LIVE_MS && panels[0].model.bytes != shown_bytes) {
		shown_ms = ms;
		shown_bytes = panels[0].model.bytes;
		panels_print();
	}
}

int main(int argc, char **argv)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	bool live = argc > 1 && !strcmp(argv[1], "--live");
	static char buffer[1 << 16];
	size_t held = 0;

	for (int i = 1 + live; i < argc; i++)
		panels_parse(argv[i]);

	panels_power_up();

	for (;;) {
		char *line = buffer, *end;
		ssize_t got;

		if (live) {
			show_live();
			if (!poll(&input, 1, LIVE_MS))
				continue;
		}

		got = read(STDIN_FILENO, buffer + held, sizeof(buffer) - held);
		if (got <= 0)
			return got < 0;

		held += got;
		while ((end = memchr(line, '\n', buffer + held - line))) {
			*end = 0;
			replay(line);
			line = end + 1;
		}
		held -= line - buffer;
		memmove(buffer, line, held);
	}
}
