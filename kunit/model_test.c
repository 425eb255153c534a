// SPDX-License-Identifier: GPL-2.0
/*
 * The models object to what the datasheets forbid.
 */

#include <kunit/test.h>

#include "model.h"

/*
 * A script is words: "PIN=LEVEL", "PIN=z" to let go of it, "+NS" to wait, and
 * two hexadecimal digits for an SPI byte.
 */
#define AWAKE	"+20 d0=0 d1=1 d2=1 d3=1 d4=1 d5=1 d6=0 d7=0 rs=0 +9000000 "
#define STROBE	"e=1 +500 e=0 +500 "
#define LET_GO	"d0=z d1=z d2=z d3=z d4=z d5=z d6=z d7=z "

static const struct model_case {
	const char *violation, *module, *script;
	bool level_shifter;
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
	{ "contention: host and module drive the bus", "gb1286433", AWAKE "rw=1", true },
	{ "contention: two chips drive the bus", "bg12864a", AWAKE LET_GO "rw=1 +140 e=1", true },
	{ "a high line feeds the module while its supply is off", "gb1286433", AWAKE "supply=0" },
	{ "reset shorter than 5 us", "gy12864", AWAKE "reset=0 +4999 reset=1" },
	{ "access too soon after reset", "12864c042", AWAKE "reset=0 +5000 reset=1 +5999999 e3" },
	{ "power circuits started out of order", "gy12864", AWAKE "e3 e3 2f" },
	{ "V0 above the glass's limit", "gy12864", AWAKE "e3 e3 a4 24 81 28 2c 2e 2f" },
	{ "V0 above the glass's limit", "gy12864", AWAKE "e3 e3 a4 24 81 20 2c 2e 2f 25 81 00" },
	{ "access too soon after reset", "gy12864", AWAKE "reset=0 +5000 reset=1 +5000 e3" },
	{ "a high line feeds the module while its supply is off", "gy12864",
	  AWAKE "cs1=1 supply=0" },
	{ "display on over power-up noise", "gy12864", AWAKE "e3 e3 af" },
	{ "the ST7567 has no indicator", "gy12864", AWAKE "e3 e3 ac" },
	{ "data past the last column", "gy12864", AWAKE "e3 e3 18 03 rs=1 00 00" },
	{ "backlight on before the glass", "gy12864", AWAKE "light=1" },
	{ "supply cut within 250 ms of power save", "gy12864",
	  AWAKE "e3 e3 a4 20 2c 2e 2f a5 +249999999 supply=0" },
};

KUNIT_ARRAY_PARAM_DESC(model, model_cases, violation);

static void model_play(struct kunit *test, struct model *m, char *word)
{
	const char *name = strsep(&word, "=");
	int pin = match_string(model_pin_names, PIN_COUNT, name);
	u32 ns;
	u8 byte;

	if (word && *word == 'z') {
		model_release(m, pin);
	} else if (word) {
		model_drive(m, pin, *word == '1');
	} else if (*name == '+') {
		KUNIT_ASSERT_EQ(test, kstrtou32(name, 10, &ns), 0);
		m->now += ns;
	} else if (*name) {
		KUNIT_ASSERT_EQ(test, kstrtou8(name, 16, &byte), 0);
		model_transfer(m, &byte, 1, 0);
	}
}

static void model_objects(struct kunit *test)
{
	const struct model_case *c = test->param_value;
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	char buffer[256], *script = buffer, *word;

	KUNIT_ASSERT_NOT_NULL(test, m);
	KUNIT_ASSERT_GT(test, strscpy(buffer, c->script), 0);
	model_init(m, model_find_module(c->module), 0, 1);
	m->module.level_shifter = c->level_shifter;
	m->timed = true;

	while ((word = strsep(&script, " ")))
		model_play(test, m, word);

	KUNIT_EXPECT_STREQ(test, m->first_violation ?: "", c->violation);
}

static struct kunit_case model_tests[] = {
	KUNIT_CASE_PARAM(model_objects, model_gen_params),
	{}
};

static struct kunit_suite model_suite = { .name = "pagelcd-model", .test_cases = model_tests };

kunit_test_suite(model_suite);
