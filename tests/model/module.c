// SPDX-License-Identifier: GPL-2.0
/*
 * What all modules have: wires, a supply, a reset pin and a backlight.
 */

#include "chips.h"

const char * const model_pin_names[PIN_COUNT] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "e", "rs", "rw",
	"cs1", "cs2", "cs3", "cs4", "reset", "supply", "light",
};

static bool is_parallel(const struct model *m)
{
	return m->module.chip == CHIP_KS0108;
}

__u8 model_random(struct model *m)
{
	m->random = m->random * 1664525 + 1013904223;

	return m->random >> 24;
}

void model_require(struct model *m, bool condition, const char *violation)
{
	if (!condition && !m->violations++)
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
	model_require_age(m, PIN_RESET, m->module.reset_ns, "access too soon after reset");
}

static void power_up(struct model *m)
{
	if (is_parallel(m))
		ks0108_power_up(m);
	else
		sitronix_power_up(m);
}

void model_init(struct model *m, const struct model_module *module, __u32 wired, __u32 seed)
{
	memset(m, 0, sizeof(*m));
	m->module = *module;
	m->random = seed;
	m->levels = ~wired & (PIN_MASK(PIN_SUPPLY) | PIN_MASK(PIN_RESET));
	power_up(m);
}

static void edge(struct model *m, enum model_pin pin, bool level)
{
	if (pin == PIN_LIGHT && level)
		model_require(m, model_is_on(m), "backlight on before the glass");

	if (pin == PIN_RESET && level) {
		model_require_age(m, PIN_RESET, 5000, "reset shorter than 5 us");
		model_require_age(m, PIN_SUPPLY, 1000000, "reset over within 1 ms of supply");
	}

	if (pin == PIN_SUPPLY && !level)
		model_require(m, model_is_off(m), "supply cut with the glass on");

	if (is_parallel(m))
		ks0108_edge(m, pin, level);
	else
		sitronix_edge(m, pin, level);

	m->levels ^= PIN_MASK(pin);
	m->changed_at[pin] = m->now;

	if (pin == PIN_SUPPLY)
		power_up(m);
}

void model_drive(struct model *m, enum model_pin pin, bool level)
{
	m->driven |= PIN_MASK(pin);
	if (level != model_level(m, pin))
		edge(m, pin, level);

	if (is_parallel(m))
		ks0108_check_bus(m);
}

void model_release(struct model *m, enum model_pin pin)
{
	m->driven &= ~PIN_MASK(pin);
}

bool model_sense(struct model *m, enum model_pin pin)
{
	if (is_parallel(m) && pin < PIN_E && !(m->driven & PIN_MASK(pin)))
		return ks0108_sense(m, pin - PIN_DB0);

	return model_level(m, pin);
}

/* What a burst of electrical noise may do */
void model_scramble(struct model *m)
{
	if (is_parallel(m))
		ks0108_scramble(m);
	else
		sitronix_scramble(m);
}

/* The whole glass shows its RAM. */
bool model_is_on(const struct model *m)
{
	return is_parallel(m) ? ks0108_chips_on(m) == ks0108_chips(m) : sitronix_is_on(m);
}

/* No part of the glass is driven. */
bool model_is_off(const struct model *m)
{
	return is_parallel(m) ? !ks0108_chips_on(m) : !m->sitronix.look.on;
}

bool model_is_dark(const struct model *m, int x, int y)
{
	return is_parallel(m) ? ks0108_is_dark(m, x, y) : sitronix_is_dark(m, x, y);
}
