# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/avant,sbn0064g.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Avant SBN0064G and Samsung KS0108 LCD boards on GPIO lines

maintainers:
  - Pagelcd maintainers <maintainers@users.noreply.pagelcd.example>

description:
  One to four column drivers, with 64 columns each, share an 8-bit 6800-style
  bus. There are as many as avant,chip-select-codes has entries or, without it,
  as cs-gpios has. The boards run at 5 V, and so does their side of a read.

allOf:
  - $ref: pagelcd-common.yaml#

properties:
  compatible:
    enum:
      - avant,sbn0064g
      - bolymin,bg12864a
      - genda,gs-gb1286433
      - samsung,ks0108

  pagelcd,height:
    maximum: 64

  data-gpios:
    description: DB0 to DB7.
    minItems: 8
    maxItems: 8

  enable-gpios:
    description: The E strobe.
    maxItems: 1

  rs-gpios:
    description: The RS or D/I pin, active for display data.
    maxItems: 1

  rw-gpios:
    description: The R/W pin, active for a read. Omit it if R/W is grounded.
    maxItems: 1

  cs-gpios:
    description:
      The select lines, with their polarity in the flags. Unless they are
      encoded, there is one per chip, from left to right.
    minItems: 1
    maxItems: 4

  avant,chip-select-codes:
    description:
      For encoded selects, the pattern that selects each chip, from left to
      right. Bit n is the logical level of line n of cs-gpios.
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 4
    items:
      maximum: 15

  avant,busy-time-ns:
    description:
      How long a chip is busy after a write, which is three periods of the
      board's clock.
    minimum: 1000
    maximum: 1000000
    default: 20000

  avant,interleave:
    description:
      A chip completes a write after it has been deselected, so another can be
      written meanwhile.
    type: boolean

  avant,poll-busy:
    description:
      The data lines can take the board's output level, so the busy flag can be
      read.
    type: boolean

required:
  - compatible
  - data-gpios
  - enable-gpios
  - rs-gpios
  - cs-gpios

dependencies:
  avant,poll-busy: [rw-gpios]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display {
        compatible = "bolymin,bg12864a";
        data-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>, <&gpio 6 GPIO_ACTIVE_HIGH>,
                     <&gpio 12 GPIO_ACTIVE_HIGH>, <&gpio 13 GPIO_ACTIVE_HIGH>,
                     <&gpio 16 GPIO_ACTIVE_HIGH>, <&gpio 19 GPIO_ACTIVE_HIGH>,
                     <&gpio 20 GPIO_ACTIVE_HIGH>, <&gpio 21 GPIO_ACTIVE_HIGH>;
        enable-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
        rs-gpios = <&gpio 27 GPIO_ACTIVE_HIGH>;
        cs-gpios = <&gpio 22 GPIO_ACTIVE_LOW>, <&gpio 23 GPIO_ACTIVE_LOW>;
        reset-gpios = <&gpio 26 GPIO_ACTIVE_LOW>;
    };

  - |
    /* 192x64 with encoded selects, behind a level shifter */
    display {
        compatible = "samsung,ks0108";
        data-gpios = <&gpio 5 0>, <&gpio 6 0>, <&gpio 12 0>, <&gpio 13 0>,
                     <&gpio 16 0>, <&gpio 19 0>, <&gpio 20 0>, <&gpio 21 0>;
        enable-gpios = <&gpio 17 0>;
        rs-gpios = <&gpio 27 0>;
        rw-gpios = <&gpio 18 0>;
        cs-gpios = <&gpio 22 0>, <&gpio 23 0>;
        avant,chip-select-codes = <0 1 2>;
        avant,poll-busy;
    };
