// SPDX-License-Identifier: GPL-2.0
/*
 * An MCP23017 at I2C address 0x20, and a 74HC595 on SPI. Their outputs count as
 * further GPIOs.
 */

#include "replay.h"

#define MCP_FIRST_GPIO		32
#define MCP_ADDRESS		0x20

/* Each is followed by the same for port B. */
#define MCP_IODIRA		0x00
#define MCP_GPIOA		0x12
#define MCP_OLATA		0x14
#define MCP_REGISTERS		0x16

#define HC595_FIRST_GPIO	48

static __u8 shifted;

/* A message names a register, and writes from that one on. Each byte acts at once. */
void mcp23017_message(int address, const __u8 *bytes, size_t length)
{
	static __u8 registers[MCP_REGISTERS] = { [MCP_IODIRA] = 0xff, 0xff };

	for (size_t i = 1; address == MCP_ADDRESS && i < length; i++) {
		int at = (bytes[0] + i - 1) % MCP_REGISTERS, port = at & 1;

		registers[at == MCP_GPIOA + port ? MCP_OLATA + port : at] = bytes[i];
		gpio_set_port(MCP_FIRST_GPIO + 8 * port, ~registers[MCP_IODIRA + port],
			      registers[MCP_OLATA + port]);
	}
}

void hc595_shift(__u8 byte)
{
	shifted = byte;
}

void hc595_store(void)
{
	gpio_set_port(HC595_FIRST_GPIO, 0xff, shifted);
}
