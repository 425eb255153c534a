/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Between the module and its chips.
 */

#ifndef CHIPS_H
#define CHIPS_H

#include "model.h"

__u8 model_random(struct model *m);
void model_require(struct model *m, bool condition, const char *violation);
void model_require_age(struct model *m, enum model_pin pin, __u64 ns, const char *violation);
void model_require_awake(struct model *m);

void sitronix_power_up(struct model *m);
void sitronix_edge(struct model *m, enum model_pin pin, bool level);
void sitronix_scramble(struct model *m);
bool sitronix_is_on(const struct model *m);
bool sitronix_is_dark(const struct model *m, int x, int y);

void ks0108_power_up(struct model *m);
void ks0108_edge(struct model *m, enum model_pin pin, bool level);
void ks0108_check_bus(struct model *m);
bool ks0108_sense(struct model *m, int bit);
void ks0108_scramble(struct model *m);
int ks0108_chips(const struct model *m);
int ks0108_chips_on(const struct model *m);
bool ks0108_is_dark(const struct model *m, int x, int y);

#endif
