// SPDX-License-Identifier: GPL-2.0
/*
 * A serial chip's RAM, and the count of writes that show.
 */

#include "chips.h"

void ram_scramble(struct model *m)
{
	int page, column;

	for (page = 0; page < MODEL_PAGES; page++)
		for (column = 0; column < MODEL_COLUMNS; column++)
			m->ram[page][column] = model_random(m);
}

void ram_write(struct model *m, int page, int column, __u8 byte, bool shown)
{
	__u8 toggled = m->ram[page][column] ^ byte;

	if (m->pass != PASS_REAL)
		m->written[page][column] = 1;

	if (m->pass == PASS_REHEARSAL)
		return;

	m->ram[page][column] = byte;
	m->changes += shown && toggled;
	m->frame.toggled[page][column] |= toggled;
}

void ram_look_changed(struct model *m)
{
	if (m->pass == PASS_REHEARSAL)
		return;

	m->changes++;
	flashes_sample(m);
}
