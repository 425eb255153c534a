// SPDX-License-Identifier: GPL-2.0
/*
 * The ST7565R's commands, and where the ST7567, ST7567A and UC1701 depart from them.
 */

#include "chips.h"

#define FRAME_INVERSION	0xff

/* By the low bits of the command; 0 is reserved. */
static const __u8 duties[16] = { [4] = 65, [7] = 55, [5] = 49, [6] = 33, [14] = 17, [10] = 9 };
static const __u8 biases[8] = { [0] = 9, [4] = 8, [1] = 7, [5] = 6, [3] = 5, [6] = 4 };

int sitronix_duty(const struct model *m, const struct sitronix_look *look)
{
	if (look->setting_mode)
		return duties[look->settings.duty];

	return m->board.strapped_duty ?: m->board.duty ?: 65;
}

/* What A2 and A3 select depends on the duty that the chip's pins are tied for. */
int sitronix_bias(const struct model *m, const struct sitronix_look *look)
{
	int duty = sitronix_duty(m, look);

	if (look->setting_mode)
		return biases[look->settings.bias];

	if (look->strong_bias)
		return duty == 65 ? 7 : duty == 33 ? 5 : 6;

	return duty == 65 ? 9 : duty == 33 ? 6 : 8;
}

void sitronix_apply_settings(struct sitronix *chip)
{
	static const struct sitronix_settings none;

	chip->look.settings = chip->look.setting_mode ? chip->settings : none;
}

/* Either kind of reset starts this, though only a UC1701 depends on it. */
void sitronix_drain(const struct model *m, struct sitronix *chip)
{
	if (chip->charged)
		chip->drained_from = m->now;
	chip->charged = false;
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

void sitronix_reset(struct sitronix *chip)
{
	chip->look = (struct sitronix_look){ .n_line = 12, .advanced = 0x90 };
	chip->settings = chip->look.settings;
	chip->stray_ratio = false;
	chip->stray_volume = false;
	chip->awaits = 0;
	chip->extension = 0;
	soft_reset(chip);
}

static void take_argument(struct model *m, struct sitronix *chip, __u8 byte)
{
	switch (chip->awaits) {
	case 0x81:
		chip->look.volume = byte & 63;
		chip->stray_volume = false;
		break;
	case 0x85:
		chip->look.n_line = byte & 31;
		break;
	case 0xf8:
		if (m->board.chip != CHIP_UC1701)
			chip->look.booster = byte & 3;
		break;
	case 0xfa:
		model_require(m, (byte & 0x7c) == 0x10 || byte == NOP_E3, "invalid argument");
		chip->look.advanced = byte;
		break;
	}

	chip->awaits = 0;
}

/* Returns whether the byte is a command that all these chips have. */
static bool take_common(struct model *m, struct sitronix *chip, __u8 byte)
{
	struct sitronix_look *look = &chip->look;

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
		model_require(m, m->written[0][0] || !(byte & 3 & ~(look->power >> 1)) ||
			      m->board.chip == CHIP_UC1701, "power circuits started out of order");
		look->power = byte & 7;
		break;
	case 0x40 ... 0x7f:
		look->start_line = byte & 63;
		break;
	case 0x81:
		chip->awaits = byte;
		break;
	case 0xf8:
		look->test = m->board.lacks_booster;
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
	case 0xae ... 0xaf:
		model_require(m, byte & 1 || !model_level(m, PIN_LIGHT),
			      "display off before the backlight");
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
		sitronix_drain(m, chip);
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
		return false;
	}

	return true;
}

static void take_st7565(struct model *m, struct sitronix *chip, __u8 byte)
{
	if (byte == 0xac || byte == 0xad) {
		model_require(m, m->board.chip == CHIP_ST7565R, "the ST7567 has no indicator");
		chip->look.indicator = byte & 1;
		return;
	}

	model_require(m, false, "reserved command");
	chip->look.test = byte >= 0xfe;
}

/* Bytes that are not listed do nothing. */
static void take_uc1701(struct model *m, struct sitronix *chip, __u8 byte)
{
	model_require(m, byte < 0xb9 || byte > 0xbf, "page out of range");
	model_require(m, byte < 0xfb, "factory command");
	if (byte == 0xad || byte >= 0xfa)
		chip->awaits = byte;
}

/* Returns whether the byte is a command that an ST7567A has in both of its tables. */
static bool take_setting(struct model *m, struct sitronix *chip, __u8 byte)
{
	struct sitronix_settings settings = chip->settings;

	switch (byte) {
	case 0xfe ... 0xff:
		chip->extension = byte & 1;
		return true;
	case 0x90 ... 0x97:
		settings.bias = byte & 7;
		model_require(m, biases[settings.bias], "reserved command");
		break;
	case 0x98 ... 0x9e:
		settings.frame_rate = byte & 7;
		break;
	case 0xd0 ... 0xdf:
		settings.duty = byte & 15;
		model_require(m, duties[settings.duty], "reserved command");
		break;
	default:
		return false;
	}

	model_require(m, chip->look.setting_mode, "display setting outside its mode");
	if (chip->look.setting_mode)
		chip->settings = settings;

	return true;
}

static void take_extension(struct model *m, struct sitronix *chip, __u8 byte)
{
	if (byte == 0x64 || byte == 0x6b)
		chip->look.high_power = byte & 1;
	else if ((byte & 0xf1) == 0x70)
		chip->look.setting_mode = byte >> 1 & 1;
	else
		model_require(m, byte == NOP_E3, "ordinary command in the extension table");
}

static void take_st7567a(struct model *m, struct sitronix *chip, __u8 byte)
{
	if (take_setting(m, chip, byte))
		return;

	if (chip->extension)
		take_extension(m, chip, byte);
	else if (byte == 0x84)
		chip->look.n_line = FRAME_INVERSION;
	else if (byte == 0x85)
		chip->awaits = byte;
	else if (!take_common(m, chip, byte))
		take_st7565(m, chip, byte);
}

void sitronix_command(struct model *m, struct sitronix *chip, __u8 byte)
{
	if (chip->awaits) {
		take_argument(m, chip, byte);
		return;
	}

	if (chip->look.test && byte != 0xe2 && byte != 0xe3)
		return;

	if (m->board.chip == CHIP_ST7567A) {
		take_st7567a(m, chip, byte);
		sitronix_apply_settings(chip);
	} else if (!take_common(m, chip, byte)) {
		if (m->board.chip == CHIP_UC1701)
			take_uc1701(m, chip, byte);
		else
			take_st7565(m, chip, byte);
	}
}
