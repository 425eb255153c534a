# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/sitronix,st7567-spi.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: LCD boards with a Sitronix ST7567 or ST7565R, or a UC1701

maintainers:
  - Pagelcd maintainers <maintainers@users.noreply.pagelcd.example>

description:
  These controllers drive up to 132x64 pixels and make the voltage for the
  display themselves, from the regulation ratio and the contrast. Nothing can be
  read back. The defaults given here are those of the two chip compatibles; each
  board has its own. With at most 32 rows, and neither sitronix,contrast nor
  sitronix,regulation-ratio, they give a lower voltage. pagelcd,st7567-i2c is an
  ST7567S on I2C and pagelcd,st7567a-i2c an ST7567A; the others are on 4-wire
  SPI.

allOf:
  - $ref: pagelcd-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          pattern: -i2c$
    then:
      properties:
        dc-gpios: false
    else:
      required:
        - dc-gpios
  - if:
      properties:
        compatible:
          const: pagelcd,uc1701-lcd
    then:
      properties:
        sitronix,booster: false

properties:
  compatible:
    enum:
      - displayvisions,dogm128
      - displayvisions,dogm132
      - generic,12864c042
      - genyu,gy12864-1489
      - pagelcd,adafruit-250-lcd
      - pagelcd,st7567-i2c
      - pagelcd,st7567a-i2c
      - pagelcd,uc1701-lcd
      - pimoroni,gfx-hat
      - sitronix,st7565r
      - sitronix,st7567-spi
      - tailorpixels,tww12864h4

  reg:
    maxItems: 1

  spi-cpha: true
  spi-cpol: true

  dc-gpios:
    description: The A0 pin, active for display data and inactive for commands.
    maxItems: 1

  pagelcd,width:
    maximum: 132

  pagelcd,height:
    maximum: 64

  sitronix,bias:
    description:
      Denominator of the bias ratio. 8 and 6 are for displays of at most 54
      rows, and 5 for at most 32. On any display, 9 and 7 select the chip's
      weaker and stronger bias.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [5, 6, 7, 8, 9]
    default: 9

  sitronix,regulation-ratio:
    description: Gain of the voltage regulator, in tenths.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [30, 35, 40, 45, 50, 55, 60, 65]
    default: 50

  sitronix,contrast:
    description: Electronic volume.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 63
    default: 31

  sitronix,booster:
    description: Multiplier of the charge pump.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [4, 5, 6]
    default: 4

  sitronix,max-lcd-microvolt:
    description: Highest voltage that the display may be given.
    minimum: 3850000
    maximum: 13650000
    default: 10000000

  sitronix,column-offset:
    description:
      First RAM column that the display shows. With the width it must not exceed
      132.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 131
    default: 0

  sitronix,start-line:
    description: Start line at which the top row shows RAM line 0.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 63
    default: 0

  sitronix,seg-reverse:
    description:
      Whether columns are scanned in reverse. It has a value so that it can
      override a board's default either way.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0

  sitronix,com-reverse:
    description: Whether rows are scanned in reverse.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1

required:
  - compatible
  - reg

# The chips sample on the rising edge: SPI modes 0 and 3.
dependencies:
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "genyu,gy12864-1489";
            reg = <0>;
            spi-max-frequency = <4000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
        };

        display@1 {
            compatible = "sitronix,st7565r";
            reg = <1>;
            spi-max-frequency = <4000000>;
            dc-gpios = <&gpio 23 GPIO_ACTIVE_HIGH>;
            backlight = <&backlight>;
            power-supply = <&lcd_3v3>;
            rotation = <180>;
            pagelcd,height = <32>;
            sitronix,bias = <7>;
            sitronix,regulation-ratio = <40>;
            sitronix,contrast = <24>;
            sitronix,max-lcd-microvolt = <7000000>;
            sitronix,seg-reverse = <1>;
            sitronix,column-offset = <4>;
        };
    };
