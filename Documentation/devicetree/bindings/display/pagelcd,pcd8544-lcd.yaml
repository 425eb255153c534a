# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/pagelcd,pcd8544-lcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: LCD boards with a Philips PCD8544

maintainers:
  - Pagelcd maintainers <maintainers@users.noreply.pagelcd.example>

description:
  The 84x48 display of the Nokia 5110 and 3310, on SPI. The chip may be harmed
  unless reset is low within 100 ms of power.

allOf:
  - $ref: pagelcd-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

properties:
  compatible:
    enum:
      - pagelcd,pcd8544-lcd

  reg:
    maxItems: 1

  spi-cpha: true
  spi-cpol: true

  dc-gpios:
    description: The D/C pin, active for display data and inactive for commands.
    maxItems: 1

  pagelcd,width:
    maximum: 84

  pagelcd,height:
    maximum: 48

  pagelcd,contrast:
    description: The voltage for the display, in steps of 0.06 V above 3.06 V.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 127
    default: 56

  pagelcd,bias:
    description: Denominator of the bias ratio.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 4
    maximum: 11
    default: 7

  pagelcd,max-lcd-microvolt:
    description: Highest voltage that the display may be given.
    minimum: 3120000
    maximum: 8448000
    default: 8448000

required:
  - compatible
  - reg
  - dc-gpios
  - reset-gpios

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
            compatible = "pagelcd,pcd8544-lcd";
            reg = <0>;
            spi-max-frequency = <4000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
        };
    };
