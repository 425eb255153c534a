// SPDX-License-Identifier: GPL-2.0
/*
 * How 4-line SPI and I2C tell commands from data.
 */

#include "chips.h"

/* /CS belongs to the SPI controller, and needs a resistor or a buffer on the board. */
#define INPUTS		(PIN_MASK(PIN_RS) | PIN_MASK(PIN_RESET))

#define I2C_MAX_HZ	400000
#define CONTROL_SINGLE	0x80
#define CONTROL_DATA	0x40

void serial_check_edge(struct model *m, enum model_pin pin)
{
	if (pin == PIN_SUPPLY)
		model_require(m, !(m->levels & m->driven & INPUTS),
			      "a high line feeds the board while its supply is off");
}

static bool is_listening(const struct model *m)
{
	return model_has_supply(m) && model_level(m, PIN_RESET);
}

void model_transfer(struct model *m, const __u8 *bytes, unsigned int length, int hz)
{
	if (!model_is_spi(m) || model_level(m, PIN_CS1))
		return;

	model_require_awake(m);
	model_require(m, hz <= m->board.max_hz, "SPI clock above the board's limit");
	model_require(m, m->driven & PIN_MASK(PIN_RS), "D/C floats");
	if (!is_listening(m))
		return;

	m->bytes += length;
	model_take(m, model_level(m, PIN_RS), bytes, length);
}

/* A message may end anywhere, and a command that it leaves incomplete waits for the next. */
bool model_i2c_message(struct model *m, int address, const __u8 *bytes, unsigned int length, int hz)
{
	if (!m->board.address || address != m->board.address)
		return false;

	model_require_awake(m);
	model_require(m, hz <= I2C_MAX_HZ, "I2C clock above 400 kHz");
	if (!is_listening(m))
		return false;

	m->bytes += 1 + length;
	while (length) {
		__u8 control = *bytes++;
		unsigned int run = --length;

		model_require(m, !(control & ~(CONTROL_SINGLE | CONTROL_DATA)),
			      "reserved bits in a control byte");
		if (control & CONTROL_SINGLE && run)
			run = 1;

		model_take(m, control & CONTROL_DATA, bytes, run);
		bytes += run;
		length -= run;
	}

	return true;
}
