// SPDX-License-Identifier: GPL-2.0
/*
 * What all boards have: wires, a supply, a reset pin and a backlight.
 */

#include "chips.h"

const char * const model_pin_names[PIN_COUNT] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "e", "rs", "rw",
	"cs1", "cs2", "cs3", "cs4", "reset", "supply", "light",
};

static const struct chip_ops * const chip_ops[] = {
	[CHIP_ST7567] = &st7565_ops,
	[CHIP_ST7565R] = &st7565_ops,
	[CHIP_KS0108] = &ks0108_ops,
	[CHIP_ST7567A] = &st7567a_ops,
	[CHIP_UC1701] = &uc1701_ops,
	[CHIP_SSD1306] = &ssd1306_ops,
	[CHIP_SH1106] = &ssd1306_ops,
	[CHIP_PCD8544] = &pcd8544_ops,
	[CHIP_SSD1305] = &ssd1306_ops,
	[CHIP_SSD1309] = &ssd1306_ops,
	[CHIP_SSD1315] = &ssd1306_ops,
	[CHIP_CH1116] = &ssd1306_ops,
	[CHIP_SH1107] = &sh1107_ops,
};

__u8 model_random(struct model *m)
{
	m->random = m->random * 1664525 + 1013904223;

	return m->random >> 24;
}

void model_require(struct model *m, bool condition, const char *violation)
{
	if (condition || m->pass == PASS_REAL || m->unplugged ||
	    (m->excused && !strcmp(violation, m->excused)))
		return;

	if (!m->violations++)
		m->first_violation = violation;
}

void model_require_age(struct model *m, enum model_pin pin, __u64 ns, const char *violation)
{
	model_require(m, !m->timed || m->now - m->changed_at[pin] >= ns, violation);
}

void model_require_awake(struct model *m)
{
	model_require(m, model_level(m, PIN_SUPPLY), "access without supply");
	model_require(m, model_level(m, PIN_RESET), "access during reset");
	model_require_age(m, PIN_SUPPLY, 1000000, "access within 1 ms of supply");
	model_require_age(m, PIN_RESET, m->board.reset_ns, "access too soon after reset");
}

static void power_up(struct model *m)
{
	memset(m->written, 0, sizeof(m->written));
	m->ops->power_up(m);
}

void model_init(struct model *m, const struct model_board *board, __u32 wired, __u32 seed)
{
	memset(m, 0, sizeof(*m));
	m->board = *board;
	m->ops = chip_ops[board->chip];
	m->random = seed;
	m->levels = ~wired & (PIN_MASK(PIN_SUPPLY) | PIN_MASK(PIN_RESET));
	power_up(m);
}

static bool is_upset(const struct model *m)
{
	return m->ops->is_upset && m->ops->is_upset(m);
}

void model_take(struct model *m, bool data, const __u8 *bytes, unsigned int length)
{
	if (m->ops->is_upset) {
		m->pass = PASS_REHEARSAL;
		m->ops->take(m, data, bytes, length);
		m->pass = PASS_REAL;
	}

	m->ops->take(m, data, bytes, length);
	m->pass = PASS_ONLY;
}

static void chip_edge(struct model *m, enum model_pin pin, bool level)
{
	if (m->ops->is_upset) {
		m->pass = PASS_REHEARSAL;
		m->ops->edge(m, pin, level);
		m->pass = PASS_REAL;
	}

	m->ops->edge(m, pin, level);
	m->pass = PASS_ONLY;
}

static void edge(struct model *m, enum model_pin pin, bool level)
{
	if (pin == PIN_LIGHT && level)
		model_require(m, model_is_on(m) || is_upset(m), "backlight on before the display");

	if (pin == PIN_RESET && level) {
		model_require_age(m, PIN_RESET, 5000, "reset shorter than 5 us");
		model_require_age(m, PIN_SUPPLY, 1000000, "reset over within 1 ms of supply");
	}

	if (pin == PIN_SUPPLY && !level)
		model_require(m, model_is_off(m) || is_upset(m), "supply cut with the display on");

	if (!m->unplugged)
		chip_edge(m, pin, level);

	m->levels ^= PIN_MASK(pin);
	m->changed_at[pin] = m->now;

	if (pin == PIN_SUPPLY)
		power_up(m);

	if (pin == PIN_SUPPLY || pin == PIN_RESET)
		flashes_sample(m);
}

void model_drive(struct model *m, enum model_pin pin, bool level)
{
	m->driven |= PIN_MASK(pin);
	if (level != model_level(m, pin))
		edge(m, pin, level);

	if (m->ops->check_bus)
		m->ops->check_bus(m);
}

void model_release(struct model *m, enum model_pin pin)
{
	m->driven &= ~PIN_MASK(pin);
}

void model_enter(struct model *m)
{
	model_require(m, !m->callers, "two callers on the bus");
	m->collisions += m->callers++;
}

void model_leave(struct model *m)
{
	m->callers--;
}

bool model_sense(struct model *m, enum model_pin pin)
{
	if (m->ops->sense && pin < PIN_E && !(m->driven & PIN_MASK(pin)))
		return !m->unplugged && m->ops->sense(m, pin - PIN_DB0);

	return model_level(m, pin);
}

/* What a burst of electrical noise may do */
void model_scramble(struct model *m)
{
	if (m->unplugged)
		return;

	m->ops->scramble(m);
	flashes_sample(m);
}

/* The host cannot know when this happens, so no waiting time starts with it. */
void model_plug(struct model *m, bool plugged)
{
	if (m->unplugged == !plugged)
		return;

	m->unplugged = !plugged;
	power_up(m);
	flashes_sample(m);
}

bool model_is_spi(const struct model *m)
{
	return m->ops->take && !m->board.address;
}

/* The whole display shows its RAM, and noise has left nothing in its look. */
bool model_is_on(const struct model *m)
{
	return m->ops->is_on(m) && !is_upset(m);
}

/* No part of the display is driven. */
bool model_is_off(const struct model *m)
{
	return m->ops->is_off(m);
}

/* On an OLED, a pixel is dark unless it is lit. */
bool model_is_dark(const struct model *m, int x, int y)
{
	return m->ops->is_dark(m, x, y);
}

/* What the chip's own pump makes, at room temperature */
int model_microvolt(const struct model *m)
{
	return m->ops->microvolt ? m->ops->microvolt(m) : 0;
}

/* The register, whether or not the display is on */
int model_contrast(const struct model *m)
{
	return m->ops->contrast ? m->ops->contrast(m) : 0;
}
