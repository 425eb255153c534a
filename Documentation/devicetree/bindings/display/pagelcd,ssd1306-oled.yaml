# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/pagelcd,ssd1306-oled.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: OLED boards with an SSD1305, SSD1306, SSD1309, SSD1315, SH1106 or SH1107

maintainers:
  - Pagelcd maintainers <maintainers@users.noreply.pagelcd.example>

description:
  The controllers can be on I2C, or on 4-wire SPI with dc-gpios. White is lit.
  The defaults given here are the SH1106's; each board has its own, and so has
  each common smaller size. The SSD1306, SSD1309 and SSD1315 have 128
  columns in place of 132. The SH1107 has 128 by 128 pixels, of which either
  side may be fewer, or both 96. Its COM lines run along the shorter side, or
  across a square display.

allOf:
  - $ref: pagelcd-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          pattern: ssd13(06|09|15)|sh1107
    then:
      properties:
        pagelcd,width:
          maximum: 128
  - if:
      not:
        properties:
          compatible:
            pattern: ssd13(06|15)
    then:
      properties:
        pagelcd,internal-iref: false
  - if:
      properties:
        compatible:
          pattern: sh1107
    then:
      properties:
        pagelcd,height:
          maximum: 128
        pagelcd,start-line:
          maximum: 127
        pagelcd,column-offset: false
        pagelcd,com-sequential: false
    else:
      properties:
        pagelcd,height:
          maximum: 64
        pagelcd,start-line:
          maximum: 63
        pagelcd,page-offset: false

properties:
  compatible:
    enum:
      - pagelcd,adafruit-2in23-oled
      - pagelcd,sh1106-oled
      - pagelcd,sh1107-oled
      - pagelcd,ssd1305-oled
      - pagelcd,ssd1306-oled
      - pagelcd,ssd1309-oled
      - pagelcd,ssd1315-oled
      - pagelcd,waveshare-1in3-oled
      - pagelcd,waveshare-2in23-oled

  reg:
    maxItems: 1

  spi-cpha: true
  spi-cpol: true

  dc-gpios:
    description: The D/C pin, active for display data and inactive for commands.
    maxItems: 1

  pagelcd,width:
    maximum: 132

  pagelcd,height:
    minimum: 16

  pagelcd,contrast:
    description: The current through a lit pixel.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    default: 127

  pagelcd,column-offset:
    description: First RAM column that the display shows.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 131
    default: 2

  pagelcd,page-offset:
    description:
      First RAM page that the display shows, on an SH1107. It is 2 for 96 by 96
      pixels, and otherwise 0.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 1

  pagelcd,start-line:
    description: How far the picture must move along the COM lines to be in its place.
    $ref: /schemas/types.yaml#/definitions/uint32
    default: 0

  pagelcd,seg-reverse:
    description: Whether the SEG lines, as a rule the columns, are scanned in reverse.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1

  pagelcd,com-reverse:
    description: Whether the COM lines, as a rule the rows, are scanned in reverse.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1

  pagelcd,com-sequential:
    description: Whether the rows are all wired to one side of the chip.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0

  pagelcd,external-vcc:
    description: The board makes the high voltage, so the chip's pump stays off.
    type: boolean

  pagelcd,internal-iref:
    description: The board has no resistor for the reference current.
    type: boolean

required:
  - compatible
  - reg

dependencies:
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]
  spi-max-frequency: [dc-gpios]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3c {
            compatible = "pagelcd,ssd1306-oled";
            reg = <0x3c>;
            pagelcd,height = <32>;
        };
    };

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "pagelcd,sh1106-oled";
            reg = <0>;
            spi-max-frequency = <4000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
        };
    };
