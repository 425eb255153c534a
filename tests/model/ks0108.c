// SPDX-License-Identifier: GPL-2.0
/*
 * Up to four SBN0064G or KS0108 column drivers on one 6800-style bus.
 */

#include "chips.h"

#define DATA_PINS	0xffU
#define BUS_PINS	(PIN_MASK(PIN_RESET) - 1)

static int ks0108_chips(const struct model *m)
{
	return (m->board.width + 63) / 64;
}

static int ks0108_chips_on(const struct model *m)
{
	int n, on = 0;

	for (n = 0; n < ks0108_chips(m); n++)
		on += m->ks0108[n].on;

	return on;
}

static bool is_selected(const struct model *m, int n, __u32 levels)
{
	return n < ks0108_chips(m) && !m->ks0108[n].missing &&
	       ((int)(levels >> PIN_CS1) & m->board.select_mask[n]) == m->board.select[n];
}

static bool is_busy(const struct model *m, const struct ks0108 *chip, __u64 time)
{
	return chip->stuck || (m->timed && time < chip->busy_until);
}

static void ks0108_scramble(struct model *m)
{
	int n, page, column;

	for (n = 0; n < ks0108_chips(m); n++) {
		struct ks0108 *chip = &m->ks0108[n];

		for (page = 0; page < 8; page++)
			for (column = 0; column < 64; column++)
				chip->ram[page][column] = model_random(m);

		chip->on = model_random(m) & 1;
		chip->start_line = model_random(m) & 63;
		chip->page = model_random(m) & 7;
		chip->column = model_random(m) & 63;
	}
}

static void ks0108_power_up(struct model *m)
{
	int n;

	ks0108_scramble(m);
	for (n = 0; n < ks0108_chips(m); n++) {
		memset(m->ks0108[n].written, 0, sizeof(m->ks0108[n].written));
		m->ks0108[n].on = 0;
	}
}

static void take_command(struct model *m, struct ks0108 *chip, __u8 byte)
{
	switch (byte) {
	case 0x3e ... 0x3f:
		if (byte & 1)
			model_require(m, !memchr(chip->written, 0, sizeof(chip->written)),
				      "display on over power-up noise");
		else
			model_require(m, !model_level(m, PIN_LIGHT),
				      "display off before the backlight");
		m->changes += chip->on != (byte & 1);
		chip->on = byte & 1;
		break;
	case 0x40 ... 0x7f:
		chip->column = byte & 63;
		break;
	case 0xb8 ... 0xbf:
		chip->page = byte & 7;
		break;
	case 0xc0 ... 0xff:
		m->changes += chip->on && chip->start_line != (byte & 63);
		chip->start_line = byte & 63;
		break;
	default:
		model_require(m, false, "reserved command");
	}
}

static void take_write(struct model *m, struct ks0108 *chip)
{
	__u8 byte = m->levels >> PIN_DB0;

	if (is_busy(m, chip, m->e_rose_at)) {
		model_require(m, chip->stuck, "write dropped: the chip was busy");
		return;
	}

	chip->busy_until = m->now + m->board.busy_ns;
	if (!model_level(m, PIN_RS)) {
		take_command(m, chip, byte);
		return;
	}

	m->changes += chip->on && chip->ram[chip->page][chip->column] != byte;
	chip->ram[chip->page][chip->column] = byte;
	chip->written[chip->page][chip->column] = 1;
	chip->column = (chip->column + 1) % 64;
}

static void enable_rises(struct model *m)
{
	int pin, n, selected = 0;

	model_require_awake(m);
	model_require_age(m, PIN_E, 450, "E low for under 450 ns");
	model_require(m, !m->timed || m->now - m->e_rose_at >= 1000, "E cycle under 1000 ns");
	for (pin = PIN_RS; pin < PIN_RESET; pin++)
		model_require_age(m, pin, 140, "address set-up under 140 ns");
	m->e_rose_at = m->now;

	if (!model_level(m, PIN_RW))
		return;

	for (n = 0; n < MODEL_MAX_CHIPS; n++)
		selected += is_selected(m, n, m->levels);

	m->reads++;
	model_require(m, selected <= 1, "contention: two chips drive the bus");
	model_require(m, !model_level(m, PIN_RS), "RAM read");
}

static void enable_falls(struct model *m)
{
	int pin, n;

	model_require_age(m, PIN_E, 450, "E high for under 450 ns");
	if (model_level(m, PIN_RW) || !model_level(m, PIN_RESET) || !model_level(m, PIN_SUPPLY))
		return;

	model_require(m, (m->driven & DATA_PINS) == DATA_PINS, "write with floating data lines");
	for (pin = PIN_DB0; pin < PIN_E; pin++)
		model_require_age(m, pin, 200, "data set-up under 200 ns");

	m->bytes++;
	for (n = 0; n < MODEL_MAX_CHIPS; n++)
		if (is_selected(m, n, m->levels))
			take_write(m, &m->ks0108[n]);
}

static void select_changes(struct model *m, enum model_pin pin)
{
	int n;

	for (n = 0; n < MODEL_MAX_CHIPS && !m->board.works_deselected; n++)
		if (is_selected(m, n, m->levels) && !is_selected(m, n, m->levels ^ PIN_MASK(pin)))
			model_require(m, !m->timed || m->now >= m->ks0108[n].busy_until,
				      "chip deselected while busy");
}

/* @pin is about to change to @level. */
static void ks0108_edge(struct model *m, enum model_pin pin, bool level)
{
	int n;

	if (pin == PIN_E) {
		if (level)
			enable_rises(m);
		else
			enable_falls(m);
	} else if (pin < PIN_RESET) {
		model_require(m, pin < PIN_E || !model_level(m, PIN_E),
			      "address changed with E high");
		model_require_age(m, PIN_E, 20, "hold time under 20 ns");
		select_changes(m, pin);
	} else if (pin == PIN_RESET && !level) {
		for (n = 0; n < MODEL_MAX_CHIPS; n++) {
			m->ks0108[n].on = 0;
			m->ks0108[n].start_line = 0;
		}
	}
}

static void ks0108_check_bus(struct model *m)
{
	/* A level shifter turns round with R/W, whatever E does. */
	if (model_level(m, PIN_RW)) {
		model_require(m, m->board.level_shifter, "R/W high without a level shifter");
		model_require(m, !(m->driven & DATA_PINS),
			      "contention: host and board drive the bus");
	}

	model_require(m, model_level(m, PIN_SUPPLY) || !(m->levels & m->driven & BUS_PINS),
		      "a high line feeds the board while its supply is off");
}

/* A bus that nothing drives reads low. */
static bool ks0108_sense(struct model *m, int bit)
{
	int n;

	model_require(m, model_level(m, PIN_RW) && model_level(m, PIN_E), "read outside a cycle");
	model_require_age(m, PIN_E, 320, "read within 320 ns of E");

	for (n = 0; n < MODEL_MAX_CHIPS; n++) {
		const struct ks0108 *chip = &m->ks0108[n];

		if (is_selected(m, n, m->levels))
			return (is_busy(m, chip, m->now) << 7 | !chip->on << 5 |
				!model_level(m, PIN_RESET) << 4) >> bit & 1;
	}

	return false;
}

static bool ks0108_is_dark(const struct model *m, int x, int y)
{
	const struct ks0108 *chip = &m->ks0108[x / 64];
	int line = (chip->start_line + y) % 64;

	return chip->on && chip->ram[line / 8][x % 64] >> line % 8 & 1;
}

static bool ks0108_is_on(const struct model *m)
{
	return ks0108_chips_on(m) == ks0108_chips(m);
}

static bool ks0108_is_off(const struct model *m)
{
	return !ks0108_chips_on(m);
}

const struct chip_ops ks0108_ops = {
	.power_up = ks0108_power_up,
	.edge = ks0108_edge,
	.scramble = ks0108_scramble,
	.is_on = ks0108_is_on,
	.is_off = ks0108_is_off,
	.is_dark = ks0108_is_dark,
	.check_bus = ks0108_check_bus,
	.sense = ks0108_sense,
};
