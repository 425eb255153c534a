// SPDX-License-Identifier: GPL-2.0
/*
 * Replays a Pi's register writes, as QEMU traces them, onto the wires of models.
 *
 *   replay [--live] MODULE [NAME=NUMBER]... [MODULE [NAME=NUMBER]...]
 *
 * A NAME is a pin, with its GPIO, or a field of struct model_module. What the
 * guest prints is passed on. After a line that starts with "@@", after the
 * kernel's last words, and with --live whenever the glass has changed, each
 * panel's state follows as "@=" and JSON.
 */

#include <err.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "../model/model.h"

/* Offsets from the base of the peripherals, which differs between Pis */
#define OFFSET_MASK	0xffffff
#define GPFSEL0		0x200000
#define GPFSEL2		0x200008
#define GPSET0		0x20001c
#define GPCLR0		0x200028
#define UART_DR		0x201000
#define SPI_CS		0x204000
#define SPI_FIFO	0x204004
#define SPI_CS_ACTIVE	0x80

/* QEMU has no PWM block. Tests move it onto the stub that stands for the SMI block. */
#define PWM_CTL		0x600000
#define PWM_DAT1	0x600014
#define PWM_CTL_PWEN1	0x01
#define PWM_GPIO	18
#define PWM_FUNCTION	2

/* QEMU's virt machine, as machines.py fits it out, shifts SPI out through GPIOs. */
#define VIRT_UART	0x09000000
#define VIRT_GPIO_INPUT	0x200018
#define MOSI_GPIO	10
#define SCLK_GPIO	11

#define LIVE_MS		40
#define FIELD(name)	{ #name, offsetof(struct model_module, name) }

struct panel {
	struct model_module module;
	struct model model;
	int gpio[PIN_COUNT];
	__u32 wired;
	unsigned int transfers;
	unsigned int taken;	/* bytes that chips took from the parallel bus */
	unsigned int needless;	/* writes to a parallel bus line that left it as it was */
};

static struct panel panels[4];
static int panel_count;
static __u32 latch, outputs;
static __u32 pwm_control, pwm_duty;
static bool pwm_routed;

static bool set_pin(struct panel *panel, const char *name, int gpio)
{
	for (int pin = 0; pin < PIN_COUNT; pin++) {
		if (!strcmp(name, model_pin_names[pin])) {
			panel->gpio[pin] = gpio;
			panel->wired |= PIN_MASK(pin);
			return true;
		}
	}

	return false;
}

static bool set_field(struct panel *panel, const char *name, int value)
{
	static const struct {
		const char *name;
		size_t offset;
	} fields[] = {
		FIELD(width), FIELD(height), FIELD(left_seg), FIELD(seg_step), FIELD(top_com),
		FIELD(com_step), FIELD(bias), FIELD(max_microvolt), { 0 }
	};

	for (int i = 0; fields[i].name; i++) {
		if (!strcmp(name, fields[i].name)) {
			*(int *)((char *)&panel->module + fields[i].offset) = value;
			return true;
		}
	}

	return false;
}

static void parse_argument(const char *argument)
{
	const struct model_module *module = model_find_module(argument);
	char name[32];
	int value;

	if (module && panel_count < 4)
		panels[panel_count++].module = *module;
	else if (!panel_count || sscanf(argument, "%31[^=]=%d", name, &value) != 2 ||
		 !(set_pin(&panels[panel_count - 1], name, value) ||
		   set_field(&panels[panel_count - 1], name, value)))
		errx(2, "%s is no module, pin or field", argument);
}

static void print_panel(const struct panel *panel)
{
	const struct model *m = &panel->model;

	printf("@= {\"width\": %d, \"height\": %d, \"on\": %d, \"off\": %d, \"microvolt\": %d, ",
	       m->module.width, m->module.height, model_is_on(m), model_is_off(m),
	       model_microvolt(m));
	printf("\"supply\": %d, \"light\": %d, \"bytes\": %u, \"transfers\": %u, \"changes\": %u, ",
	       model_level(m, PIN_SUPPLY), model_level(m, PIN_LIGHT), m->bytes, panel->transfers,
	       m->changes);
	printf("\"taken\": %u, \"needless\": %u, ", panel->taken, panel->needless);
	printf("\"violation\": \"%s\", \"dots\": \"", m->violations ? m->first_violation : "");

	for (int y = 0; y < m->module.height; y++)
		for (int x = 0; x < m->module.width; x++)
			putchar(model_is_dark(m, x, y) ? '#' : '.');

	puts("\"}");
}

static void print_panels(void)
{
	for (int i = 0; i < panel_count; i++)
		print_panel(&panels[i]);

	fflush(stdout);
}

static int selected_chips(const struct model *m)
{
	int count = 0;

	for (int n = 0; n * 64 < m->module.width; n++)
		count += (int)(m->levels >> PIN_CS1 & m->module.select_mask[n]) ==
			 m->module.select[n];

	return count;
}

static void update_wires(void)
{
	for (struct panel *panel = panels; panel < panels + panel_count; panel++) {
		unsigned int strobes = panel->model.bytes;

		for (int pin = 0; pin < PIN_COUNT; pin++) {
			if (!(panel->wired & PIN_MASK(pin)))
				continue;

			/* Pulses of any width count as high. */
			if (pwm_routed && panel->gpio[pin] == PWM_GPIO)
				model_drive(&panel->model, pin,
					    pwm_control & PWM_CTL_PWEN1 && pwm_duty);
			else if (outputs >> panel->gpio[pin] & 1)
				model_drive(&panel->model, pin, latch >> panel->gpio[pin] & 1);
			else
				model_release(&panel->model, pin);
		}

		if (panel->model.bytes != strobes)
			panel->taken += selected_chips(&panel->model);
	}
}

static void set_latch(__u32 gpios, bool level)
{
	__u32 unmoved = gpios & (level ? latch : ~latch);

	for (struct panel *panel = panels; panel < panels + panel_count; panel++)
		for (int pin = 0; pin < PIN_RESET && panel->module.chip == CHIP_KS0108; pin++)
			if (panel->wired & PIN_MASK(pin))
				panel->needless += unmoved >> panel->gpio[pin] & 1;

	latch = level ? latch | gpios : latch & ~gpios;
}

static void select_functions(int first, __u32 value)
{
	for (int gpio = first; gpio < first + 10; gpio++, value >>= 3) {
		outputs = (outputs & ~(1U << gpio)) | ((value & 7) == 1) << gpio;
		if (gpio == PWM_GPIO)
			pwm_routed = (value & 7) == PWM_FUNCTION;
	}
}

/* Bytes are gathered until the block goes idle or any wire moves. */
static void spi_shift(int byte)
{
	static __u8 bytes[4096];
	static size_t length;

	if (byte >= 0)
		bytes[length++] = byte;

	if (!length || (byte >= 0 && length < sizeof(bytes)))
		return;

	for (struct panel *panel = panels; panel < panels + panel_count; panel++) {
		if (panel->module.chip != CHIP_KS0108) {
			panel->transfers += !model_level(&panel->model, PIN_CS1);
			model_transfer(&panel->model, bytes, length, 0);
		}
	}
	length = 0;
}

/* The chips sample on the clock's rising edge, top bit first. */
static void spi_raise(__u32 gpios)
{
	static unsigned int bits = 1;

	if (gpios & outputs & ~latch & 1 << SCLK_GPIO)
		bits = bits << 1 | (latch >> MOSI_GPIO & 1);

	if (bits > 0xff) {
		spi_shift(bits & 0xff);
		bits = 1;
	}
}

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
	if (!strncmp(line, "@@ ", 3) || !strncmp(line, "reboot: ", 8))
		print_panels();
	fflush(stdout);
}

static void replay(const char *line)
{
	const char *field = strstr(line, " addr ");
	unsigned long address, value;
	char *rest;

	if (!field)
		return;

	address = strtoul(field + strlen(" addr "), &rest, 16);
	value = strtoul(rest + strlen(" value "), NULL, 16);

	address = address == VIRT_UART ? UART_DR : address & OFFSET_MASK;

	if (address == UART_DR) {
		uart_put(value);
	} else if (address == SPI_FIFO) {
		spi_shift(value & 0xff);
	} else if (address == SPI_CS && !(value & SPI_CS_ACTIVE)) {
		spi_shift(-1);
	} else if (address >= GPFSEL0 && address <= GPCLR0) {
		if (address == GPSET0)
			spi_raise(value);
		spi_shift(-1);
		if (address == VIRT_GPIO_INPUT)
			outputs = ~value;
		else if (address <= GPFSEL2)
			select_functions((address - GPFSEL0) / 4 * 10, value);
		else if (address == GPSET0 || address == GPCLR0)
			set_latch(value, address == GPSET0);
		update_wires();
	} else if (address == PWM_CTL || address == PWM_DAT1) {
		spi_shift(-1);
		*(address == PWM_CTL ? &pwm_control : &pwm_duty) = value;
		update_wires();
	}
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
		print_panels();
	}
}

int main(int argc, char **argv)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	bool live = argc > 1 && !strcmp(argv[1], "--live");
	static char buffer[1 << 16];
	size_t held = 0;

	for (int i = 1 + live; i < argc; i++)
		parse_argument(argv[i]);

	for (int i = 0; i < panel_count; i++)
		model_init(&panels[i].model, &panels[i].module, panels[i].wired, i + 1);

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
