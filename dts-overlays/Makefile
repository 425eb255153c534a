# SPDX-License-Identifier: GPL-2.0

O ?= .
DTC ?= dtc

overlays := $(patsubst %.dts,$(O)/%.dtbo,$(wildcard pagelcd-*.dts))

all: $(overlays)

# Helper nodes have a unit address only to keep their names apart, and dtc
# mistakes parameters such as dc-gpio for GPIO specifiers.
DTC_FLAGS := -@ -Wno-unit_address_vs_reg -Wno-gpios_property

$(O)/%.dtbo: %.dts $(wildcard *.dtsi) Makefile
	@mkdir -p $(O)
	cpp -nostdinc -undef -x assembler-with-cpp -o $@.tmp $<
	$(DTC) $(DTC_FLAGS) -I dts -O dtb -o $@ $@.tmp
	@rm $@.tmp

clean:
	rm -f $(overlays) $(overlays:=.tmp)

.PHONY: all clean
