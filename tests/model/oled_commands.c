// SPDX-License-Identifier: GPL-2.0
/*
 * The commands of the OLED chips. A look-alike has those that all reports agree on.
 */

#include "chips.h"

#define ONLY(chip)	(1U << (chip))
#define SSD1305		ONLY(CHIP_SSD1305)
#define SSD1306		ONLY(CHIP_SSD1306)
#define SSD1309		ONLY(CHIP_SSD1309)
#define SSD1315		ONLY(CHIP_SSD1315)
#define SH1106		ONLY(CHIP_SH1106)
#define SH1107		ONLY(CHIP_SH1107)
#define CH1116		ONLY(CHIP_CH1116)
#define SOLOMON		(SSD1305 | SSD1306 | SSD1309 | SSD1315)
#define SINO_WEALTH	(SH1106 | SH1107 | CH1116)
#define ALL		(SOLOMON | SINO_WEALTH)
#define LINES_64	(ALL & ~SH1107)

/* Any other byte is forbidden. */
static const struct command {
	__u8 first, last;
	__u16 chips;
	__u8 arguments;
} commands[] = {
	{ 0x00, 0x17, ALL, 0 }, { 0x81, 0x81, ALL, 1 }, { 0xa0, 0xa1, ALL, 0 },
	{ 0xa4, 0xa7, ALL, 0 }, { 0xa8, 0xa8, ALL, 1 }, { 0xae, 0xaf, ALL, 0 },
	{ 0xb0, 0xb7, ALL, 0 }, { 0xd3, 0xd3, ALL, 1 }, { 0xd5, 0xd5, ALL, 1 },
	{ 0xd9, 0xd9, ALL, 1 }, { 0xdb, 0xdb, ALL, 1 },
	{ 0x18, 0x1f, LINES_64, 0 }, { 0x40, 0x7f, LINES_64, 0 }, { 0xda, 0xda, LINES_64, 1 },
	{ 0xe3, 0xe3, SSD1306 | SH1106 | SH1107, 0 },

	{ 0x20, 0x20, SOLOMON, 1 }, { 0x21, 0x22, SOLOMON, 2 }, { 0x2e, 0x2f, SOLOMON, 0 },
	{ 0xc0, 0xc0, SOLOMON, 0 }, { 0xc8, 0xc8, SOLOMON, 0 },
	{ 0x8d, 0x8d, SSD1306 | SSD1315, 1 }, { 0xad, 0xad, ALL & ~SSD1309, 1 },
	{ 0x23, 0x23, SSD1306, 1 }, { 0x26, 0x27, SSD1306, 6 }, { 0x29, 0x2a, SSD1306, 5 },
	{ 0xa3, 0xa3, SSD1306, 2 }, { 0xd6, 0xd6, SSD1306, 1 }, { 0xd8, 0xd8, SSD1305, 1 },

	{ 0x30, 0x33, SH1106 | CH1116, 0 }, { 0xc0, 0xcf, SINO_WEALTH, 0 },
	{ 0xe0, 0xe0, SH1106, 0 }, { 0xee, 0xee, SH1106, 0 },
	{ 0x20, 0x21, SH1107, 0 }, { 0xb8, 0xbf, SH1107, 0 }, { 0xdc, 0xdc, SH1107, 1 },
	{ 0 }
};

bool oled_is_sino_wealth(const struct model *m)
{
	return ONLY(m->board.chip) & SINO_WEALTH;
}

bool oled_is_sh1107(const struct model *m)
{
	return m->board.chip == CHIP_SH1107;
}

int oled_lines(const struct model *m)
{
	return oled_is_sh1107(m) ? 128 : 64;
}

int oled_columns(const struct model *m)
{
	return ONLY(m->board.chip) & (SSD1305 | SH1106 | CH1116) ? 132 : 128;
}

static const struct command *find(const struct model *m, __u8 byte)
{
	const struct command *command;

	for (command = commands; command->chips; command++)
		if (command->chips >> m->board.chip & 1 && byte >= command->first &&
		    byte <= command->last)
			return command;

	return NULL;
}

/* A chip that lacks one of these passes over it, and takes its arguments for commands. */
static bool is_sent_to_any_ssd1306(__u8 byte)
{
	return byte == 0x8d || byte == 0x2e || (byte >= 0x20 && byte <= 0x22);
}

/* No library repeats these, so a wrong argument stays until the next reset. */
static bool is_beyond_healing(__u8 byte)
{
	return byte == 0x23 || byte == 0xa3 || byte == 0xad || byte == 0xd6;
}

/* Leave the chip anywhere within a command that takes arguments. */
void oled_cut_short(struct model *m, struct model_oled *chip)
{
	const struct command *command;
	unsigned int i;

	do {
		chip->command[0] = model_random(m);
		command = find(m, chip->command[0]);
	} while (!command || !command->arguments || is_beyond_healing(chip->command[0]));

	chip->received = 1 + model_random(m) % command->arguments;
	for (i = 1; i < chip->received; i++)
		chip->command[i] = model_random(m);
}

static bool has_valid_arguments(const struct model *m, const __u8 *command)
{
	bool sino_wealth = oled_is_sino_wealth(m);
	__u8 a = command[1], b = command[2];

	switch (command[0]) {
	case 0x20:
		return (a & 3) != 3;
	case 0x21:
		return a <= b && b < oled_columns(m);
	case 0x22:
		return (a & 7) <= (b & 7);
	case 0x23:
		return (a & 0x30) != 0x10;
	case 0x26 ... 0x2a:
		return !a && (b & 7) <= (command[4] & 7);
	case 0x8d:
		return (a & 0x3b) == 0x10;
	case 0xa3:
		return (a & 63) + (b & 127) <= 64;
	case 0xa8:
		return sino_wealth || (a & 63) >= 15;
	case 0xad:
		if (m->board.chip == CHIP_SSD1305)
			return a == 0x8e;
		return sino_wealth ? (a & 0xfe) == 0x8a : a == 0x10 || a == 0x30;
	case 0xd8:
		return !(a & 0xca);
	case 0xd9:
		return a & 0x0f && a & 0xf0;
	case 0xda:
		return (a & (sino_wealth ? 0xef : 0xcf)) == 0x02;
	default:
		return true;
	}
}

/* Each acts in the other modes too, since u8g2 depends on that. */
static void set_address(struct model *m, struct model_oled *chip, const __u8 *command)
{
	bool window = command[0] == 0x21 || command[0] == 0x22;

	model_require(m, window != (chip->mode == OLED_PAGED), "address command of another mode");
	switch (command[0]) {
	case 0x00 ... 0x0f:
		chip->column = (chip->column & 0xf0) | command[0];
		break;
	case 0x10 ... 0x1f:
		chip->column = (chip->column & 0x0f) | command[0] << 4;
		break;
	case 0x21:
		chip->first_column = command[1];
		chip->last_column = command[2];
		chip->column = chip->first_column;
		break;
	case 0x22:
		chip->first_page = command[1] & 7;
		chip->last_page = command[2] & 7;
		chip->page = chip->first_page;
		break;
	default:
		chip->page = command[0] & 15;
	}
}

/* The pump starts with the next AF. To repeat its setting is harmless on a Solomon chip. */
static void set_pump(struct model *m, struct model_oled *chip, bool on)
{
	model_require(m, !chip->look.on || chip->pump == on, "pump switched with the display on");
	model_require(m, !chip->look.on || !oled_is_sino_wealth(m), "pump set with the display on");
	chip->pump = on;
	chip->look.pumping &= on || m->board.external_vcc;
}

static void switch_display(struct model *m, struct model_oled *chip, bool on)
{
	bool external = m->board.external_vcc;

	model_require(m, !on || chip->pump || external, "display on before the pump");
	/* u8g2 and luma.oled leave an SH1107's pump on, whatever the board. */
	model_require(m, !on || !chip->pump || !external || oled_is_sh1107(m),
		      "pump on against the board's supply");
	if (chip->look.on)
		chip->lit_until = m->now;
	chip->look.on = on;
	chip->look.pumping = on && (chip->pump || external);
}

/* A scroll moves the RAM itself, here by one column however long it ran. */
static void stop_scrolling(struct model *m, struct model_oled *chip)
{
	int page;

	for (page = 0; page < 8 && chip->look.scrolling && m->pass == PASS_REAL; page++) {
		__u8 first = m->ram[page][0];

		memmove(m->ram[page], m->ram[page] + 1, 127);
		m->ram[page][127] = first;
	}

	chip->look.scrolling = 0;
}

static void obey(struct model *m, struct model_oled *chip, const __u8 *command)
{
	struct model_oled_look *look = &chip->look;
	__u8 byte = command[0], argument = command[1];

	switch (byte) {
	case 0x00 ... 0x1f:
	case 0x21 ... 0x22:
	case 0xb0 ... 0xbf:
		set_address(m, chip, command);
		break;
	case 0x20:
		chip->mode = argument & 3;
		break;
	case 0x23:
		look->fade = argument >> 5 & 1;
		break;
	case 0x26 ... 0x2a:
		model_require(m, !look->scrolling, "scroll set up while it runs");
		chip->scroll_set_up = 1;
		break;
	case 0x2e:
		stop_scrolling(m, chip);
		break;
	case 0x2f:
		model_require(m, chip->scroll_set_up, "scroll started before its set-up");
		look->scrolling = 1;
		break;
	case 0x30 ... 0x33:
		look->pump_voltage = byte & 3;
		break;
	case 0x40 ... 0x7f:
		look->start_line = byte & 63;
		model_require(m, look->start_line < look->scroll_rows,
			      "start line outside the scroll area");
		break;
	case 0x81:
		look->contrast = argument;
		break;
	case 0x8d:
		set_pump(m, chip, argument & 4);
		break;
	case 0xa0 ... 0xa1:
		chip->seg_remap = byte & 1;
		break;
	case 0xa3:
		look->fixed_rows = argument & 63;
		look->scroll_rows = command[2] & 127;
		break;
	case 0xa4 ... 0xa5:
		look->all_on = byte & 1;
		break;
	case 0xa6 ... 0xa7:
		look->inverse = byte & 1;
		break;
	case 0xa8:
		look->last_row = argument % oled_lines(m);
		break;
	case 0xad:
		if (oled_is_sino_wealth(m))
			set_pump(m, chip, argument & 1);
		else
			look->iref = argument >> 4 & 1;
		model_require(m, m->board.chip != CHIP_SSD1306 || m->board.lacks_iref,
			      "internal reference beside the board's resistor");
		break;
	case 0xae ... 0xaf:
		switch_display(m, chip, byte & 1);
		break;
	case 0xc0 ... 0xcf:
		look->com_reverse = byte >> 3 & 1;
		break;
	case 0xd3:
		look->offset = argument % oled_lines(m);
		break;
	case 0xd5:
		look->clock = argument;
		break;
	case 0xd6:
		look->zoom = argument & 1;
		break;
	case 0xd9:
		look->precharge = argument;
		break;
	case 0xda:
		look->com_pins = argument & (oled_is_sino_wealth(m) ? 0x10 : 0x30);
		break;
	case 0xdb:
		look->deselect = argument;
		break;
	case 0xdc:
		look->start_line = argument % oled_lines(m);
		break;
	case 0xe0:
		chip->modifying = 1;
		chip->saved_column = chip->column;
		break;
	case 0xee:
		if (chip->modifying)
			chip->column = chip->saved_column;
		chip->modifying = 0;
		break;
	}
}

/* Returns whether this is a command that means something else on an SH1107. */
static bool obey_as_sh1107(struct model_oled *chip, __u8 byte)
{
	switch (byte) {
	case 0x20 ... 0x21:
		chip->vertical = byte & 1;
		return true;
	case 0xa0 ... 0xa1:
		chip->look.seg_reverse = byte & 1;
		return true;
	default:
		return false;
	}
}

void oled_command(struct model *m, struct model_oled *chip, __u8 byte)
{
	const struct command *command = find(m, chip->received ? chip->command[0] : byte);

	model_require(m, command || (m->board.sold_as_ssd1306 && is_sent_to_any_ssd1306(byte)),
		      "reserved command");
	if (!command)
		return;

	chip->command[chip->received++] = byte;
	if (chip->received <= command->arguments)
		return;

	chip->received = 0;
	if (oled_is_sh1107(m) && obey_as_sh1107(chip, chip->command[0]))
		return;

	if (m->pass == PASS_REAL || has_valid_arguments(m, chip->command))
		obey(m, chip, chip->command);
	else
		model_require(m, byte == OLED_FILLER, "invalid argument");
}
