// SPDX-License-Identifier: GPL-2.0
/*
 * The models object to what the datasheets forbid.
 */

#include <kunit/test.h>

#include "model.h"

/*
 * A script is words: "PIN=LEVEL", "PIN=z" to let go of it, "+NS" to wait, two
 * hexadecimal digits for an SPI byte, "BYTE*COUNT" for many, ">BYTES" for an I2C
 * message, "filled" for RAM that counts as written, "noise", "mark", "unplug", "plug",
 * and "(" and ")" around an access.
 */
#define AWAKE	"+20 d0=0 d1=1 d2=1 d3=1 d4=1 d5=1 d6=0 d7=0 rs=0 +9000000 "
#define STROBE	"e=1 +500 e=0 +500 "
#define LET_GO	"d0=z d1=z d2=z d3=z d4=z d5=z d6=z d7=z "
#define FRESH	AWAKE "reset=0 +100000000 reset=1 +100000000 "
#define CYCLED	AWAKE "rs=z supply=0 supply=1 "
#define OLED_ON	FRESH "8d 14 20 00 rs=1 00*1024 rs=0 20 02 af "
#define PCD_ON	FRESH "21 c0 20 rs=1 00*504 rs=0 0c "

static const struct model_case {
	const char *violation, *board, *script;
	bool level_shifter;
	int hz;
	unsigned int flashes;
} model_cases[] = {
	{ "", "gb1286433", AWAKE "cs1=1 +140 " STROBE "+13450 " STROBE },
	{ "write dropped: the chip was busy", "gb1286433",
	  AWAKE "cs1=1 +140 " STROBE "+13449 " STROBE },
	{ "chip deselected while busy", "gb1286433", AWAKE "cs1=1 +140 " STROBE "cs1=0" },
	{ "address set-up under 140 ns", "gb1286433", AWAKE "cs1=1 +139 " STROBE },
	{ "E high for under 450 ns", "gb1286433", AWAKE "e=1 +449 e=0" },
	{ "E low for under 450 ns", "gb1286433", AWAKE "e=1 +600 e=0 +449 e=1" },
	{ "E cycle under 1000 ns", "gb1286433", AWAKE "e=1 +450 e=0 +450 e=1" },
	{ "data set-up under 200 ns", "gb1286433", AWAKE "e=1 +500 d0=1 +199 e=0" },
	{ "hold time under 20 ns", "gb1286433", AWAKE "e=1 +500 e=0 +19 d0=1" },
	{ "display on over power-up noise", "gb1286433", AWAKE "cs1=1 d0=1 +140 " STROBE },
	{ "R/W high without a level shifter", "gb1286433", AWAKE LET_GO "rw=1" },
	{ "contention: host and board drive the bus", "gb1286433", AWAKE "rw=1", true },
	{ "contention: two chips drive the bus", "bg12864a", AWAKE LET_GO "rw=1 +140 e=1", true },
	{ "a high line feeds the board while its supply is off", "gb1286433", AWAKE "supply=0" },
	{ "reset shorter than 5 us", "gy12864", AWAKE "reset=0 +4999 reset=1" },
	{ "access too soon after reset", "12864c042", AWAKE "reset=0 +5000 reset=1 +5999999 e3" },
	{ "power circuits started out of order", "gy12864", AWAKE "e3 e3 2f" },
	{ "V0 above the display's limit", "gy12864", AWAKE "e3 e3 a4 24 81 28 2c 2e 2f" },
	{ "V0 above the display's limit", "gy12864", AWAKE "e3 e3 a4 24 81 20 2c 2e 2f 25 81 00" },
	{ "access too soon after reset", "gy12864", AWAKE "reset=0 +5000 reset=1 +5000 e3" },
	{ "a high line feeds the board while its supply is off", "gy12864",
	  AWAKE "rs=1 supply=0" },
	{ "display on over power-up noise", "gy12864", AWAKE "e3 e3 af" },
	{ "the ST7567 has no indicator", "gy12864", AWAKE "e3 e3 ac" },
	{ "data past the last column", "gy12864", AWAKE "e3 e3 18 03 rs=1 00 00" },
	{ "backlight on before the display", "gy12864", AWAKE "light=1" },
	{ "supply cut within 250 ms of power save", "gy12864",
	  AWAKE "e3 e3 a4 20 2c 2e 2f a5 +249999999 supply=0" },
	{ "reserved command", "gy12864", AWAKE "e3 e3 fe" },
	{ "", "gy12864", AWAKE "( e3 ) ( rs=1 )" },
	{ "two callers on the bus", "gy12864", AWAKE "( e3 ( rs=1 ) )" },

	{ "I2C clock above 400 kHz", "ssd1306", AWAKE ">", .hz = 400001 },
	{ "reserved bits in a control byte", "ssd1306", AWAKE ">80e3ae" },
	{ "", "ssd1306", AWAKE ">80e3c0ff00e3 >0081 >00ff >80 >", .hz = 400000 },
	{ "", "ssd1306", AWAKE "unplug >00ff plug" },
	{ "display on before the pump", "ssd1306", AWAKE ">008d14 unplug plug >00af" },

	{ "ordinary command in the extension table", "st7567a", AWAKE ">00ffa6" },
	{ "data in the extension table", "st7567a", AWAKE ">00ff >4000" },
	{ "display setting outside its mode", "st7567a", AWAKE ">00d6" },
	{ "reserved command", "st7567a", AWAKE ">00ff72fed0" },
	{ "wrong duty for this display", "st7567a", AWAKE "filled >00ff72fed62faf" },
	{ "", "st7567a", AWAKE "filled >00ff7264fed4909d850c2faf noise >00af >4000" },

	{ "", "uc1701", AWAKE "2f 30 ad ff fa 93 18 03 rs=1 00 00" },
	{ "V0 above the display's limit", "uc1701", AWAKE "2f 27 81 26" },
	{ "factory command", "uc1701", AWAKE "fe" },
	{ "page out of range", "uc1701", AWAKE "b9" },
	{ "invalid argument", "uc1701", AWAKE "fa 80" },
	{ "access within 5 ms of supply", "uc1701", CYCLED "+4999999 rs=0 e3" },
	{ "supply cut without a reset", "uc1701", AWAKE "2f a5 +9000000 supply=0" },
	{ "supply cut within 3 ms of reset", "uc1701", AWAKE "2f a5 e2 +2999999 supply=0" },
	{ "", "uc1701", AWAKE "2f reset=0 +3000000 supply=0" },

	{ "reserved command", "ssd1306-spi", FRESH "d8" },
	{ "reserved command", "st7567s", AWAKE ">00ff" },
	{ "reserved command", "ssd1315-spi", FRESH "23" },
	{ "reserved command", "ssd1309-as-ssd1306", AWAKE ">008d14a3" },
	{ "reserved command", "ssd1305-spi", FRESH "d6" },
	{ "data past the last column", "ssd1315-spi", FRESH "rs=1 00*129" },
	{ "reset shorter than the libraries'", "ssd1306-spi", AWAKE "reset=0 +99999999 reset=1" },
	{ "access sooner than the libraries'", "ssd1306-spi",
	  AWAKE "reset=0 +100000000 reset=1 +99999999 ae" },
	{ "internal reference beside the board's resistor", "ssd1306-spi", FRESH "ad 30" },
	{ "pump on against the board's supply", "ssd1306-vcc", FRESH "filled 8d 14 af" },
	{ "pump set with the display on", "sh1106-spi", FRESH "filled af ad 8b" },
	{ "invalid argument", "ssd1306-spi", FRESH "a8 0e" },
	{ "", "ssd1306-spi", OLED_ON "8d a4 8d 14 26 00 00 00 07 00 ff 29 00 00 00 07 3f 2f 2e" },
	{ "address command of another mode", "ssd1306-spi", FRESH "21 00 7f" },
	{ "address command of another mode", "ssd1306-spi", FRESH "20 00 b0" },
	{ "data past the last column", "ssd1306-spi", FRESH "18 rs=1 00" },
	{ "display on over power-up noise", "ssd1306-spi", FRESH "8d 14 af" },
	{ "display on over power-up noise", "ssd1306-spi-32",
	  FRESH "a8 1f da 02 8d 14 20 00 rs=1 00*512 rs=0 af 41" },
	{ "pump switched with the display on", "ssd1306-spi", OLED_ON "8d 10" },
	{ "scroll started before its set-up", "ssd1306-spi", FRESH "2f" },
	{ "scroll set up while it runs", "ssd1306-spi", FRESH "26 00*6 2f 27 00*6" },
	{ "RAM written during a scroll", "ssd1306-spi", FRESH "26 00*6 2f rs=1 00" },
	{ "start line outside the scroll area", "ssd1306-spi", FRESH "a3 00 20 60" },
	{ "supply cut within 100 ms of display off", "ssd1306-spi",
	  OLED_ON "ae reset=0 +99999999 supply=0" },
	{ "", "ssd1306-spi", OLED_ON "noise d5 80 81 ff noise a8 3f af noise rs=1 00" },
	{ "reserved command", "sh1106-spi", FRESH "2e" },
	{ "reset shorter than 10 us", "sh1106-spi", AWAKE "reset=0 +9999 reset=1" },
	{ "pump switched with the display on", "sh1106-spi", FRESH "filled af ad 8a" },
	{ "data past the last column", "sh1106-spi", FRESH "rs=1 00*133" },
	{ "", "sh1106-spi", FRESH "e0 rs=1 00*132 rs=0 ee rs=1 00" },

	{ "", "sh1107-spi", FRESH "21 20 dc 40 bf 17 0f rs=1 00 rs=0 ad 8a e3" },
	{ "reserved command", "sh1107-spi", FRESH "40" },
	{ "reserved command", "sh1107-spi", FRESH "da" },
	{ "reserved command", "sh1107-spi", FRESH "8d" },
	{ "reserved command", "sh1107-spi", FRESH "2e" },
	{ "reserved command", "sh1107-spi", FRESH "22" },
	{ "reserved command", "sh1107-spi", FRESH "32" },
	{ "reserved command", "sh1107-spi", FRESH "18" },
	{ "invalid argument", "sh1107-spi", FRESH "ad 30" },
	{ "data past the last column", "sh1107-spi", FRESH "rs=1 00*129" },
	{ "display on over power-up noise", "sh1107-spi", FRESH "af" },
	{ "pump set with the display on", "sh1107-spi", FRESH "filled af ad 8b" },

	{ "access before the first reset", "pcd8544", AWAKE "00" },
	{ "no reset within 100 ms of supply", "pcd8544", CYCLED "+100000001 reset=0" },
	{ "reserved command", "pcd8544", FRESH "21 0c" },
	{ "page out of range", "pcd8544", FRESH "46" },
	{ "column out of range", "pcd8544", FRESH "d4" },
	{ "", "pcd8544", FRESH "21 06 cb" },
	{ "VLCD above the limit in the cold", "pcd8544", FRESH "21 06 cc" },
	{ "display on over power-up noise", "pcd8544", FRESH "21 c0 22 rs=1 00*503 rs=0 0c" },
	{ "display on over power-up noise", "clone-as-pcd8544", PCD_ON },
	{ "display off before the backlight", "pcd8544", PCD_ON "light=1 08" },

	/* A pixel flashes if it comes back, by RAM or by the start line. */
	{ "", "pcd8544", PCD_ON "mark rs=1 0f rs=0 80 rs=1 01 mark mark", .flashes = 3 },
	{ "", "ssd1306-spi", OLED_ON "mark rs=1 01 rs=0 41 mark", .flashes = 1 },
	{ "", "ssd1306-spi-32", OLED_ON "a8 1f da 02 mark b4 rs=1 01 rs=0 41 mark" },
};

KUNIT_ARRAY_PARAM_DESC(model, model_cases, violation);

static void model_send(struct kunit *test, struct model *m, char *word, int hz)
{
	const char *digits = strsep(&word, "*");
	unsigned int count;
	u8 bytes[16];

	if (*digits == '>') {
		count = strlen(++digits) / 2;
		KUNIT_ASSERT_LE(test, count, sizeof(bytes));
		KUNIT_ASSERT_EQ(test, hex2bin(bytes, digits, count), 0);
		KUNIT_EXPECT_FALSE(test, model_i2c_message(m, m->board.address ^ 1, bytes, 0, hz));
		KUNIT_EXPECT_EQ(test, model_i2c_message(m, m->board.address, bytes, count, hz),
				model_has_supply(m));
		return;
	}

	KUNIT_ASSERT_EQ(test, kstrtou8(digits, 16, bytes), 0);
	KUNIT_ASSERT_EQ(test, kstrtouint(word ?: "1", 10, &count), 0);
	while (count--)
		model_transfer(m, bytes, 1, hz);
}

static void model_play(struct kunit *test, struct model *m, char *word, int hz)
{
	char *name = strsep(&word, "=");
	int pin = match_string(model_pin_names, PIN_COUNT, name);
	u32 ns;

	if (word && *word == 'z') {
		model_release(m, pin);
	} else if (word) {
		model_drive(m, pin, *word == '1');
	} else if (*name == '+') {
		KUNIT_ASSERT_EQ(test, kstrtou32(name, 10, &ns), 0);
		m->now += ns;
	} else if (!strcmp(name, "filled")) {
		memset(m->written, 1, sizeof(m->written));
	} else if (!strcmp(name, "noise")) {
		model_scramble(m);
	} else if (!strcmp(name, "mark")) {
		model_mark(m);
	} else if (*name == '(') {
		model_enter(m);
	} else if (*name == ')') {
		model_leave(m);
	} else if (strstr(name, "plug")) {
		model_plug(m, *name == 'p');
	} else if (*name) {
		model_send(test, m, name, hz);
	}
}

static void model_objects(struct kunit *test)
{
	const struct model_case *c = test->param_value;
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	char buffer[256], *script = buffer, *word;

	KUNIT_ASSERT_NOT_NULL(test, m);
	KUNIT_ASSERT_GT(test, strscpy(buffer, c->script), 0);
	model_init(m, model_find_board(c->board), 0, 1);
	m->board.level_shifter = c->level_shifter;
	m->timed = true;

	while ((word = strsep(&script, " ")))
		model_play(test, m, word, c->hz);

	KUNIT_EXPECT_STREQ(test, m->first_violation ?: "", c->violation);
	KUNIT_EXPECT_EQ(test, m->flashes, c->flashes);
}

static struct kunit_case model_tests[] = {
	KUNIT_CASE_PARAM(model_objects, model_gen_params),
	{}
};

static struct kunit_suite model_suite = { .name = "pagelcd-model", .test_cases = model_tests };

kunit_test_suite(model_suite);
