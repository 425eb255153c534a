// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers QEMU's I2C trace into messages:
 *
 *   i2c_event start(addr:0x3c)
 *   i2c_send send(addr:0x3c) data:0x40
 *   i2c_event finish(addr:0x3c)
 *
 * It shows only what one of QEMU's devices acknowledged, and does not name the bus.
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

	address = IDLE;
	length = 0;
}

void i2c_trace(const char *line)
{
	unsigned int value;

	if (sscanf(line, "i2c_send send(addr:%*x) data:%x", &value) == 1) {
		if (length == sizeof(bytes))
			errx(2, "an I2C message is longer than the controller can count");
		bytes[length++] = value;
		return;
	}

	/* Any event ends a message, a repeated start too. */
	finish();
	if (sscanf(line, "i2c_event start(addr:%x)", &value) == 1)
		address = value;
}
