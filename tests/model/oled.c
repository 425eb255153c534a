// SPDX-License-Identifier: GPL-2.0
/*
 * What the OLED controllers share: reset, noise, power order and taking input.
 */

#include "chips.h"

#define DISCHARGE_NS	100000000
/* Boards are tested with the libraries, of which u8g2 takes this long before and after. */
#define RESET_NS	100000000

static struct model_oled *addressed(struct model *m)
{
	return m->pass == PASS_REHEARSAL ? &m->meant.oled : &m->oled;
}

/* Owners of an SH1107 find the picture moved even after a reset, so two registers survive it. */
void oled_reset(const struct model *m, struct model_oled *chip)
{
	*chip = (struct model_oled){
		.look = {
			.offset = oled_is_sh1107(m) ? chip->look.offset : 0,
			.start_line = oled_is_sh1107(m) ? chip->look.start_line : 0,
			.contrast = oled_is_sino_wealth(m) ? 0x80 : 0x7f,
			.clock = oled_is_sino_wealth(m) ? 0x50 : 0x80,
			.deselect = oled_is_sino_wealth(m) ? 0x35 : 0x20,
			.precharge = 0x22,
			.last_row = oled_lines(m) - 1,
			.com_pins = OLED_COM_ALTERNATE,
			.scroll_rows = 64,
			.pump_voltage = 2,
		},
		.pump = oled_is_sino_wealth(m),
		.mode = OLED_PAGED,
		.last_column = oled_columns(m) - 1,
		.last_page = 7,
		.lit_until = chip->look.on ? m->now : chip->lit_until,
	};
}

/* Fading, zoom and the scroll area are left out: only a reset undoes them on every chip. */
static void scramble_solomon(struct model *m, struct model_oled *chip)
{
	chip->look.com_pins |= model_random(m) & OLED_COM_SWAP_SIDES;
	chip->look.scrolling = model_random(m) & 1;
	chip->pump = model_random(m) & !m->board.external_vcc;
	chip->mode = model_random(m) & 3;
	chip->first_column = model_random(m) & 127;
	chip->last_column = model_random(m) & 127;
	chip->first_page = model_random(m) & 7;
	chip->last_page = model_random(m) & 7;
}

void oled_scramble(struct model *m)
{
	struct model_oled *chip = &m->oled;

	ram_scramble(m);
	chip->look.on = model_random(m) & 1;
	chip->look.all_on = model_random(m) & 1;
	chip->look.inverse = model_random(m) & 1;
	chip->look.contrast = model_random(m);
	chip->look.start_line = model_random(m) % oled_lines(m);
	chip->look.last_row = model_random(m) % oled_lines(m);
	chip->look.offset = model_random(m) % oled_lines(m);
	chip->look.com_reverse = model_random(m) & 1;
	chip->look.clock = model_random(m);
	chip->look.precharge = model_random(m);
	chip->look.deselect = model_random(m);
	chip->page = model_random(m) % (oled_lines(m) / 8);
	chip->column = model_random(m) % oled_columns(m);

	if (oled_is_sh1107(m)) {
		chip->look.seg_reverse = model_random(m) & 1;
		chip->vertical = model_random(m) & 1;
	} else {
		chip->look.com_pins = model_random(m) & OLED_COM_ALTERNATE;
		chip->seg_remap = model_random(m) & 1;
		if (oled_is_sino_wealth(m))
			chip->look.pump_voltage = model_random(m) & 3;
		else
			scramble_solomon(m, chip);
	}

	chip->look.pumping = chip->look.on && (chip->pump || m->board.external_vcc);
	chip->received = 0;
	if (model_random(m) & 3)
		oled_cut_short(m, chip);
}

void oled_edge(struct model *m, enum model_pin pin, bool level)
{
	struct model_oled *chip = addressed(m);

	serial_check_edge(m, pin);
	if (pin == PIN_RESET && !level)
		oled_reset(m, chip);

	if (pin == PIN_RESET && level && oled_is_sino_wealth(m))
		model_require_age(m, PIN_RESET, 10000, "reset shorter than 10 us");

	if (pin == PIN_RESET && level)
		model_require_age(m, PIN_RESET, RESET_NS, "reset shorter than the libraries'");

	if (pin == PIN_SUPPLY && !level && m->timed && chip->lit_until)
		model_require(m, m->now - chip->lit_until >= DISCHARGE_NS,
			      "supply cut within 100 ms of display off");
}

static void take_command(struct model *m, struct model_oled *chip, __u8 byte)
{
	struct model_oled_look before = chip->look;

	oled_command(m, chip, byte);
	if (!(before.on || chip->look.on) || !memcmp(&before, &chip->look, sizeof(before)))
		return;

	ram_look_changed(m);
	if (m->pass == PASS_REHEARSAL && byte != OLED_FILLER)
		model_require(m, !m->ops->shows_noise(m, &chip->look),
			      "display on over power-up noise");
}

void oled_take(struct model *m, bool data, const __u8 *bytes, unsigned int length)
{
	if (m->driven & PIN_MASK(PIN_RESET))
		model_require_age(m, PIN_RESET, RESET_NS, "access sooner than the libraries'");

	while (length--) {
		if (data)
			m->ops->take_data(m, addressed(m), *bytes++);
		else
			take_command(m, addressed(m), *bytes++);
	}
}

bool oled_is_upset(const struct model *m)
{
	return memcmp(&m->oled.look, &m->meant.oled.look, sizeof(m->oled.look));
}

bool oled_is_off(const struct model *m)
{
	return !m->oled.look.on;
}

int oled_contrast(const struct model *m)
{
	return m->oled.look.contrast;
}
