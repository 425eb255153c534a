// SPDX-License-Identifier: GPL-2.0
/*
 * The Sitronix ST7567 and ST7565R on 4-line SPI.
 */

#include "chips.h"

#define SEGS		132
#define ICON_PAGE	8
#define DISCHARGE_NS	250000000
#define INPUTS		(PIN_MASK(PIN_CS1) | PIN_MASK(PIN_RS) | PIN_MASK(PIN_RESET))

/* The TWW12864H4's datasheet says both that the column wraps and that it stops. */
#define COLUMN_UNKNOWN	0xff

static bool is_saving(const struct sitronix_look *look)
{
	return !look->on && look->all_on;
}

static bool is_pumping(const struct sitronix_look *look)
{
	return look->power == 7 && !is_saving(look);
}

/* What A2 and A3 select depends on the duty that the chip's pins are tied for. */
static bool has_right_bias(const struct model *m)
{
	int duty = m->module.duty ?: 65;
	int a2 = duty == 65 ? 9 : duty == 33 ? 6 : 8;
	int a3 = duty == 65 ? 7 : duty == 33 ? 5 : 6;

	return m->module.bias == (m->sitronix.look.strong_bias ? a3 : a2);
}

int model_microvolt(const struct model *m)
{
	const struct sitronix_look *look = &m->sitronix.look;

	if (m->module.chip == CHIP_KS0108 || !is_pumping(look))
		return 0;

	/* V0 = RR x (1 - (63 - EV) / 162) x 2.1 V, and RR = 3.0 + 0.5 x the register */
	return (6 + look->ratio) * 1050000 * (162 - (63 - look->volume)) / 162;
}

static void soft_reset(struct sitronix *chip)
{
	chip->look.start_line = 0;
	chip->look.my = 0;
	chip->look.ratio = 4;
	chip->look.volume = 32;
	chip->look.test = 0;
	chip->look.indicator = 0;
	chip->page = 0;
	chip->column = 0;
	chip->modifying = 0;
}

static void hard_reset(struct sitronix *chip)
{
	chip->look = (struct sitronix_look){ 0 };
	chip->stray_ratio = false;
	chip->stray_volume = false;
	chip->awaits = 0;
	soft_reset(chip);
}

void sitronix_scramble(struct model *m)
{
	static const __u8 awaits[] = { 0, 0, 0x81, 0xf8 };
	struct sitronix *chip = &m->sitronix;
	int page, column;

	for (page = 0; page <= ICON_PAGE; page++)
		for (column = 0; column < SEGS; column++)
			chip->ram[page][column] = model_random(m);

	chip->look.on = model_random(m) & 1;
	chip->look.all_on = model_random(m) & 1;
	chip->look.inverse = model_random(m) & 1;
	chip->look.mx = model_random(m) & 1;
	chip->look.my = model_random(m) & 1;
	chip->look.start_line = model_random(m) & 63;
	chip->look.test = model_random(m) & 1;
	chip->look.indicator = model_random(m) & (m->module.chip == CHIP_ST7565R);
	chip->look.strong_bias = model_random(m) & 1;
	chip->look.ratio = model_random(m) & 7;
	chip->look.volume = model_random(m) & 63;
	chip->stray_ratio = true;
	chip->stray_volume = true;
	chip->look.booster = model_random(m) & 1;
	chip->look.power = model_random(m) & 7;
	chip->page = model_random(m) & 7;
	chip->column = model_random(m) % SEGS;
	chip->saved_column = model_random(m) % SEGS;
	chip->modifying = model_random(m) & 1;
	chip->awaits = awaits[model_random(m) & 3];
}

/* Until reset, all that is known of a fresh chip is that it drives nothing. */
void sitronix_power_up(struct model *m)
{
	struct sitronix *chip = &m->sitronix;

	sitronix_scramble(m);
	memset(chip->written, 0, sizeof(chip->written));
	chip->look.on = 0;
	chip->look.power = 0;
	chip->driven_until = 0;
	if (!model_level(m, PIN_RESET))
		hard_reset(chip);
}

void sitronix_edge(struct model *m, enum model_pin pin, bool level)
{
	struct sitronix *chip = &m->sitronix;

	/* Judged as the supply switches, since /CS is high until the panel's driver starts */
	if (pin == PIN_SUPPLY)
		model_require(m, !(m->levels & m->driven & INPUTS),
			      "a high line feeds the module while its supply is off");

	if (level || (pin != PIN_RESET && pin != PIN_SUPPLY))
		return;

	if (is_pumping(&chip->look))
		chip->driven_until = m->now;

	if (pin == PIN_RESET)
		hard_reset(chip);
	else if (m->timed && chip->driven_until)
		model_require(m, m->now - chip->driven_until >= DISCHARGE_NS,
			      "supply cut within 250 ms of power save");
}

static void take_argument(struct model *m, __u8 byte)
{
	struct sitronix *chip = &m->sitronix;

	if (chip->awaits == 0x81) {
		chip->look.volume = byte & 63;
		chip->stray_volume = false;
	} else if (chip->awaits == 0xf8) {
		chip->look.booster = byte & 3;
	}

	chip->awaits = 0;
}

static void take_command(struct model *m, __u8 byte)
{
	struct sitronix *chip = &m->sitronix;
	struct sitronix_look *look = &chip->look;

	if (look->test && byte != 0xe2 && byte != 0xe3)
		return;

	switch (byte) {
	case 0x00 ... 0x0f:
		chip->column = (chip->column & 0xf0) | byte;
		break;
	case 0x10 ... 0x1f:
		chip->column = (chip->column & 0x0f) | byte << 4;
		break;
	case 0x20 ... 0x27:
		look->ratio = byte & 7;
		chip->stray_ratio = false;
		break;
	case 0x28 ... 0x2f:
		/* Noise may switch circuits off; only a fresh chip needs them staged. */
		model_require(m, chip->written[0][0] || !(byte & 3 & ~(look->power >> 1)),
			      "power circuits started out of order");
		look->power = byte & 7;
		break;
	case 0x40 ... 0x7f:
		look->start_line = byte & 63;
		break;
	case 0x81:
		chip->awaits = byte;
		break;
	case 0xf8:
		look->test = m->module.lacks_booster;
		chip->awaits = look->test ? 0 : byte;
		break;
	case 0xa0 ... 0xa1:
		look->mx = byte & 1;
		break;
	case 0xa2 ... 0xa3:
		look->strong_bias = byte & 1;
		break;
	case 0xa4 ... 0xa5:
		look->all_on = byte & 1;
		break;
	case 0xa6 ... 0xa7:
		look->inverse = byte & 1;
		break;
	case 0xac ... 0xad:
		model_require(m, m->module.chip == CHIP_ST7565R, "the ST7567 has no indicator");
		look->indicator = byte & 1;
		break;
	case 0xae ... 0xaf:
		model_require(m, byte & 1 || !model_level(m, PIN_LIGHT),
			      "glass off before the backlight");
		look->on = byte & 1;
		break;
	case 0xb0 ... 0xb8:
		chip->page = byte & 15;
		break;
	case 0xc0 ... 0xcf:
		look->my = byte >> 3 & 1;
		break;
	case 0xe0:
		chip->modifying = 1;
		chip->saved_column = chip->column;
		break;
	case 0xe2:
		soft_reset(chip);
		break;
	case 0xe3:
		look->test = 0;
		break;
	case 0xee:
		if (chip->modifying)
			chip->column = chip->saved_column;
		chip->modifying = 0;
		break;
	default:
		model_require(m, false, "reserved command");
	}
}

static void take_data(struct model *m, __u8 byte)
{
	struct sitronix *chip = &m->sitronix;

	if (chip->look.test)
		return;

	model_require(m, chip->column < SEGS, "data past the last column");
	if (chip->column >= SEGS)
		return;

	m->changes += chip->look.on && chip->ram[chip->page][chip->column] != byte;
	chip->ram[chip->page][chip->column] = byte;
	chip->written[chip->page][chip->column] = 1;
	chip->column = chip->column == SEGS - 1 ? COLUMN_UNKNOWN : chip->column + 1;
}

static void check_voltage(struct model *m, const struct sitronix_look *before)
{
	const struct sitronix *chip = &m->sitronix;
	const struct sitronix_look *look = &chip->look;

	if (is_pumping(look) && (!is_pumping(before) || look->ratio != before->ratio ||
				 look->volume != before->volume))
		model_require(m, model_microvolt(m) <= m->module.max_microvolt,
			      "V0 above the glass's limit");
}

static void check_switching_on(struct model *m, const struct sitronix_look *before)
{
	const struct sitronix *chip = &m->sitronix;
	const struct sitronix_look *look = &chip->look;

	if (!look->on || before->on)
		return;

	model_require(m, !memchr(chip->written, 0, sizeof(chip->written)),
		      "display on over power-up noise");
	model_require(m, model_microvolt(m) <= m->module.max_microvolt,
		      "display on at too high a V0");
	model_require(m, look->power == 7, "display on before the power circuits");
	model_require(m, has_right_bias(m), "wrong bias for this glass");
	model_require(m, look->booster != (m->module.chip == CHIP_ST7565R ? 2 : 3),
		      "reserved booster level");
	model_require(m, m->module.lacks_booster || !m->module.max_booster ||
		      4 + look->booster <= m->module.max_booster,
		      "booster above the module's limit");
}

/* A clock of 0 Hz is one that the owner cannot see. */
void model_transfer(struct model *m, const __u8 *bytes, unsigned int length, int hz)
{
	struct sitronix *chip = &m->sitronix;
	struct sitronix_look before = chip->look;
	unsigned int i;

	if (model_level(m, PIN_CS1))
		return;

	model_require_awake(m);
	model_require(m, hz <= m->module.max_hz, "SPI clock above the module's limit");
	model_require(m, m->driven & PIN_MASK(PIN_RS), "D/C floats");
	if (!model_level(m, PIN_RESET) || !model_level(m, PIN_SUPPLY))
		return;

	m->bytes += length;
	for (i = 0; i < length; i++) {
		struct sitronix_look look = chip->look;

		if (model_level(m, PIN_RS))
			take_data(m, bytes[i]);
		else if (chip->awaits)
			take_argument(m, bytes[i]);
		else
			take_command(m, bytes[i]);

		if (look.on || chip->look.on)
			m->changes += !!memcmp(&look, &chip->look, sizeof(look));

		/* The host answers for every command, unless noise set half of the voltage. */
		if (!chip->stray_ratio && !chip->stray_volume)
			check_voltage(m, &look);
	}

	if (is_pumping(&before))
		chip->driven_until = m->now;

	check_switching_on(m, &before);
}

bool sitronix_is_on(const struct model *m)
{
	const struct sitronix *chip = &m->sitronix;
	int column;

	/* A lit icon or indicator is no part of any picture. */
	for (column = 0; column < SEGS; column++)
		if (chip->ram[ICON_PAGE][column] & 1)
			return false;

	return chip->look.on && !chip->look.all_on && !chip->look.test && !chip->look.indicator &&
	       chip->look.power == 7 && has_right_bias(m);
}

bool sitronix_is_dark(const struct model *m, int x, int y)
{
	const struct model_module *module = &m->module;
	const struct sitronix_look *look = &m->sitronix.look;
	int seg = module->left_seg + x * module->seg_step;
	int com = (module->top_com + y * module->com_step + module->height) % module->height;
	int line = (look->start_line + (look->my ? module->height - 1 - com : com)) % 64;
	int column = look->mx ? SEGS - 1 - seg : seg;

	if (!look->on || look->power != 7)
		return false;

	return look->all_on || (m->sitronix.ram[line / 8][column] >> line % 8 & 1) != look->inverse;
}
