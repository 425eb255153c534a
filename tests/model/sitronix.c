// SPDX-License-Identifier: GPL-2.0
/*
 * The Sitronix ST7565R, ST7567 and ST7567A or S, and UltraChip's UC1701: their
 * power, their RAM and what they show.
 */

#include "chips.h"

#define SEGS		132
#define ICON_PAGE	8
#define DISCHARGE_NS	250000000
#define UC1701_DRAIN_NS	3000000
#define WRAP_PAGE	0x01
#define WRAP_COLUMN	0x02

/* The TWW12864H4's datasheet says both that the column wraps and that it stops. */
#define COLUMN_UNKNOWN	0xff

static struct sitronix *addressed(struct model *m)
{
	return m->pass == PASS_REHEARSAL ? &m->meant.sitronix : &m->sitronix;
}

static bool is_saving(const struct sitronix_look *look)
{
	return !look->on && look->all_on;
}

static bool is_pumping(const struct sitronix_look *look)
{
	return look->power == 7 && !is_saving(look);
}

static bool has_right_bias(const struct model *m, const struct sitronix_look *look)
{
	return sitronix_bias(m, look) == m->board.bias;
}

static bool has_right_duty(const struct model *m, const struct sitronix_look *look)
{
	return sitronix_duty(m, look) == (m->board.duty ?: 65);
}

static int v0(const struct model *m, const struct sitronix_look *look)
{
	static const unsigned int uc1701_thousandths[] = {
		3769, 4396, 5020, 5643, 6266, 6891, 7517, 8143
	};

	if (!is_pumping(look))
		return 0;

	if (m->board.chip == CHIP_UC1701)
		return uc1701_thousandths[look->ratio] * 1680 * (99 + look->volume) / 162;

	/* V0 = RR x (1 - (63 - EV) / 162) x 2.1 V, and RR = 3.0 + 0.5 x the register */
	return (6 + look->ratio) * 1050000 * (162 - (63 - look->volume)) / 162;
}

static void scramble(struct model *m)
{
	static const __u8 awaits[] = { 0, 0, 0x81, 0xf8 };
	struct sitronix *chip = &m->sitronix;

	ram_scramble(m);
	chip->look.on = model_random(m) & 1;
	chip->look.all_on = model_random(m) & 1;
	chip->look.inverse = model_random(m) & 1;
	chip->look.mx = model_random(m) & 1;
	chip->look.my = model_random(m) & 1;
	chip->look.start_line = model_random(m) & 63;
	chip->look.test = model_random(m) & 1;
	chip->look.indicator = model_random(m) & (m->board.chip == CHIP_ST7565R);
	chip->look.strong_bias = model_random(m) & 1;
	chip->look.ratio = model_random(m) & 7;
	chip->look.volume = model_random(m) & 63;
	chip->stray_ratio = true;
	chip->stray_volume = true;
	/* On the other chips, only a reset would undo this. */
	if (m->board.chip == CHIP_ST7565R)
		chip->look.booster = model_random(m) & 1;
	chip->look.power = model_random(m) & 7;
	chip->page = model_random(m) & 7;
	chip->column = model_random(m) % SEGS;
	chip->awaits = awaits[model_random(m) & 3];
}

static void st7567a_scramble(struct model *m)
{
	static const __u8 awaits[] = { 0, 0x81, 0x85, 0xf8 };
	struct sitronix *chip = &m->sitronix;

	scramble(m);
	chip->look.test = 0;
	chip->look.n_line = model_random(m) & 31;
	chip->look.high_power = model_random(m) & 1;
	chip->look.setting_mode = model_random(m) & 1;
	chip->settings.duty = model_random(m) & 15;
	chip->settings.bias = model_random(m) & 7;
	chip->settings.frame_rate = model_random(m) & 7;
	chip->extension = model_random(m) & 1;
	chip->awaits = awaits[model_random(m) & 3];
	sitronix_apply_settings(chip);
}

/* What its factory registers do is not published, and only a reset would undo FA. */
static void uc1701_scramble(struct model *m)
{
	static const __u8 awaits[] = { 0, 0, 0x81, 0xad, 0xf8, 0x81, 0xfb, 0xfc };
	struct sitronix *chip = &m->sitronix;

	scramble(m);
	chip->look.test = 0;
	chip->awaits = awaits[model_random(m) & 7];
}

/* Until reset, all that is known of a fresh chip is that it drives nothing. */
static void power_up(struct model *m)
{
	struct sitronix *chip = &m->sitronix;

	scramble(m);
	chip->look.on = 0;
	chip->look.power = 0;
	chip->charged = false;
	chip->driven_until = 0;
	if (!model_level(m, PIN_RESET) || m->board.address || m->board.chip == CHIP_UC1701)
		sitronix_reset(chip);

	m->meant.sitronix = *chip;
}

static void check_discharge(struct model *m, const struct sitronix *chip)
{
	bool timed = m->timed && chip->driven_until;

	if (m->board.chip != CHIP_UC1701) {
		model_require(m, !timed || m->now - chip->driven_until >= DISCHARGE_NS,
			      "supply cut within 250 ms of power save");
		return;
	}

	/* Its sleep keeps the capacitors charged. */
	model_require(m, !chip->charged, "supply cut without a reset");
	model_require(m, !timed || m->now - chip->drained_from >= UC1701_DRAIN_NS,
		      "supply cut within 3 ms of reset");
}

static void edge(struct model *m, enum model_pin pin, bool level)
{
	struct sitronix *chip = addressed(m);

	serial_check_edge(m, pin);
	if (level || (pin != PIN_RESET && pin != PIN_SUPPLY))
		return;

	if (is_pumping(&chip->look))
		chip->driven_until = m->now;

	if (pin == PIN_SUPPLY) {
		check_discharge(m, chip);
		return;
	}

	sitronix_drain(m, chip);
	sitronix_reset(chip);
}

static void take_data(struct model *m, struct sitronix *chip, __u8 byte)
{
	model_require(m, !chip->extension, "data in the extension table");
	if (chip->look.test || chip->extension)
		return;

	model_require(m, chip->column < SEGS, "data past the last column");
	if (chip->column >= SEGS)
		return;

	ram_write(m, chip->page, chip->column, byte, chip->look.on);
	if (chip->column < SEGS - 1) {
		chip->column++;
	} else if (chip->look.advanced & WRAP_COLUMN && !chip->modifying) {
		chip->column = 0;
		chip->page = (chip->page + (chip->look.advanced & WRAP_PAGE)) % (ICON_PAGE + 1);
	} else {
		chip->column = COLUMN_UNKNOWN;
	}
}

static void check_voltage(struct model *m, const struct sitronix_look *look,
			  const struct sitronix_look *before)
{
	if (is_pumping(look) && (!is_pumping(before) || look->ratio != before->ratio ||
				 look->volume != before->volume))
		model_require(m, v0(m, look) <= m->board.max_microvolt,
			      "V0 above the display's limit");
}

static void check_switching_on(struct model *m, const struct sitronix_look *look)
{
	model_require(m, !memchr(m->written, 0, (ICON_PAGE + 1) * MODEL_COLUMNS),
		      "display on over power-up noise");
	model_require(m, v0(m, look) <= m->board.max_microvolt, "display on at too high a V0");
	model_require(m, look->power == 7, "display on before the power circuits");
	model_require(m, has_right_duty(m, look), "wrong duty for this display");
	model_require(m, has_right_bias(m, look), "wrong bias for this display");
	model_require(m, look->booster != (m->board.chip == CHIP_ST7565R ? 2 : 3),
		      "reserved booster level");
	model_require(m, m->board.lacks_booster || !m->board.max_booster ||
		      4 + look->booster <= m->board.max_booster,
		      "booster above the board's limit");
}

static void take_command(struct model *m, struct sitronix *chip, __u8 byte)
{
	struct sitronix_look before = chip->look;

	sitronix_command(m, chip, byte);
	chip->charged |= is_pumping(&chip->look);
	if ((before.on || chip->look.on) && memcmp(&before, &chip->look, sizeof(before)))
		ram_look_changed(m);

	/* The host answers for every command, unless noise set half of the voltage. */
	if (!chip->stray_ratio && !chip->stray_volume)
		check_voltage(m, &chip->look, &before);
}

static void take(struct model *m, bool data, const __u8 *bytes, unsigned int length)
{
	struct sitronix *chip = addressed(m);
	bool was_on = chip->look.on;

	if (m->board.chip == CHIP_UC1701)
		model_require_age(m, PIN_SUPPLY, 5000000, "access within 5 ms of supply");

	if (is_pumping(&chip->look))
		chip->driven_until = m->now;

	while (length--) {
		if (data)
			take_data(m, chip, *bytes++);
		else
			take_command(m, chip, *bytes++);
	}

	if (chip->look.on && !was_on)
		check_switching_on(m, &chip->look);
}

static bool is_upset(const struct model *m)
{
	return memcmp(&m->sitronix.look, &m->meant.sitronix.look, sizeof(m->sitronix.look));
}

static bool is_on(const struct model *m)
{
	const struct sitronix_look *look = &m->sitronix.look;
	int column;

	/* A lit icon or indicator is no part of any picture. */
	for (column = 0; column < SEGS; column++)
		if (m->ram[ICON_PAGE][column] & 1)
			return false;

	return look->on && !look->all_on && !look->test && !look->indicator && look->power == 7 &&
	       has_right_duty(m, look) && has_right_bias(m, look);
}

static bool is_off(const struct model *m)
{
	return !m->sitronix.look.on;
}

static int line_at(const struct model *m, int y)
{
	const struct model_board *board = &m->board;
	const struct sitronix_look *look = &m->sitronix.look;
	int com = (board->top_com + y * board->com_step + board->height) % board->height;
	int rows = look->setting_mode ? sitronix_duty(m, look) - 1 : board->height;

	if (!look->on || look->power != 7 || look->all_on || com >= rows)
		return NO_LINE;

	return (look->start_line + (look->my ? rows - 1 - com : com)) % 64;
}

static int column_at(const struct model *m, int x)
{
	int seg = m->board.left_seg + x * m->board.seg_step;

	return m->sitronix.look.mx ? SEGS - 1 - seg : seg;
}

static bool is_dark(const struct model *m, int x, int y)
{
	const struct sitronix_look *look = &m->sitronix.look;
	int line = line_at(m, y);

	if (line == NO_LINE)
		return look->on && look->power == 7 && look->all_on;

	return ram_bit(m, line, column_at(m, x)) != look->inverse;
}

static int microvolt(const struct model *m)
{
	return v0(m, &m->sitronix.look);
}

static int contrast(const struct model *m)
{
	return m->sitronix.look.volume;
}

#define SHARED_OPS \
	.power_up = power_up, .edge = edge, .take = take, .is_on = is_on, .is_off = is_off, \
	.is_dark = is_dark, .microvolt = microvolt, .contrast = contrast, .line = line_at, \
	.column = column_at

/* It does not rehearse: the host must mend what noise did before it switches the display on. */
const struct chip_ops st7565_ops = { SHARED_OPS, .scramble = scramble };

const struct chip_ops st7567a_ops = {
	SHARED_OPS, .scramble = st7567a_scramble, .is_upset = is_upset
};

const struct chip_ops uc1701_ops = {
	SHARED_OPS, .scramble = uc1701_scramble, .is_upset = is_upset
};
