// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers QEMU's I2C trace into messages:
 *
 *   i2c_event start(addr:0x3c)
 *   i2c_send send(addr:0x3c) data:0x40
 *   i2c_event finish(addr:0x3c)
 *
 * It shows only what one of QEMU's devices acknowledged, and does not name the bus.
 * A bus that the CPU drives on two GPIOs is read from their levels.
 */

#include <err.h>
#include <stdio.h>

#include "replay.h"

#define IDLE	(-1)

static int address = IDLE;
static __u8 bytes[1 << 16];
static size_t length;

static void finish(void)
{
	for (struct panel *panel = panels; address != IDLE && panel < panels + panel_count; panel++)
		panel->transfers += model_i2c_message(&panel->model, address, bytes, length, 0);

	mcp23017_message(address, bytes, length);
	address = IDLE;
	length = 0;
}

static void append(__u8 byte)
{
	if (length == sizeof(bytes))
		errx(2, "an I2C message is longer than the controller can count");

	bytes[length++] = byte;
}

void i2c_trace(const char *line)
{
	unsigned int value;

	if (sscanf(line, "i2c_send send(addr:%*x) data:%x", &value) == 1) {
		append(value);
		return;
	}

	/* Any event ends a message, a repeated start too. */
	finish();
	if (sscanf(line, "i2c_event start(addr:%x)", &value) == 1)
		address = value;
}

/* A byte has nine clocks, of which the last is for the acknowledge. */
void i2c_sample(bool sda, bool scl)
{
	static bool last_sda = true, last_scl = true, started;
	static unsigned int bits;

	if (scl && last_scl && sda != last_sda) {
		finish();
		started = !sda;
		bits = 1;
	} else if (scl && !last_scl && started) {
		bits = bits << 1 | sda;
		if (bits >> 9) {
			if (address == IDLE)
				address = bits >> 2 & 0x7f;
			else
				append(bits >> 1);
			bits = 1;
		}
	}

	last_sda = sda;
	last_scl = scl;
}
