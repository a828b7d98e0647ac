# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/onnn,ccb-lcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Sanyo/onsemi LCD drivers on the Computer Control Bus

maintainers:
  - The ccb-panel developers <developers@ccb-panel.invalid>

description:
  Segment LCD drivers, some with a key matrix and output ports. Segments are
  the datasheets' D numbers, counted from 1. The duty, ports and key rows must
  match the panel's wiring, since a wrong value puts DC on the glass.

properties:
  compatible:
    oneOf:
      - enum:
          - onnn,lc75808
          - onnn,lc75822
          - onnn,lc75823
          - onnn,lc75824
          - onnn,lc75826
          - onnn,lc75847
          - onnn,lc75852
          - onnn,lc75853
          - onnn,lc75854
          - onnn,lc75857
          - onnn,lc75874
          - onnn,lc75878
          - onnn,lc75883
      - items:
          - enum:
              - princeton,pt6523
              - silan,sc75823
          - const: onnn,lc75823
      - items:
          - const: princeton,pt6524
          - const: onnn,lc75824
      - description: Any chip that onnn,frame-layout alone describes.
        const: onnn,ccb-lcd

  reg:
    description: The CCB write address.
    items:
      - maximum: 0xff

  label:
    description: The panel's name, in at most 64 bytes.

  reset-gpios:
    description: The RES or INH pin, which is active low. Displays may share it.
    maxItems: 1

  detect-gpios:
    description:
      Active while a detachable faceplate is on. Displays may share it, and must
      if they share their reset line.
    maxItems: 1

  vdd-supply:
    description: The logic supply, which is turned on first and off last.

  vlcd-supply:
    description: The LCD supply.

  onnn,duty:
    description:
      The duty's denominator, 1 for static drive. The default is the one whose
      control bits are 0.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16

  onnn,bias:
    description: The bias's denominator. The default is 3 where there is a choice.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3, 4]

  onnn,ports:
    description:
      How many pins are outputs. The default is none, except that the LC75808W
      and LC75878 always have four.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 12

  onnn,key-rows:
    description:
      How many key rows scan, counted back from KS6. Too many put DC on a glass
      that uses the first rows' pins as segments. The default is 6, except that
      onnn,ccb-lcd has keys only if this is given.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 6

  onnn,external-clock:
    description: The OSC pin is fed a clock, and has no RC network.
    type: boolean

  onnn,all-segment-pins:
    description: The LC75826's S51 and S52 go to the glass.
    type: boolean

  onnn,oscillator-hz:
    description:
      The oscillator's frequency, if it is known. The time of a key scan can be
      measured from the chip, so this is only a first estimate. The default is
      the datasheet's typical value.

  onnn,contrast:
    description:
      The contrast step that the glass needs. Step 0 drives it at 0.94 VLCD,
      and each step takes off 0.03 VLCD. Any step needs a VLCD of 7 V or more.
      By default the contrast circuit is off, and the glass gets all of VLCD.
      On the LC75847, step 0 is the default and each step takes off 0.05 VLCD.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 10

  onnn,frame-divider:
    description:
      The oscillator periods in an LCD frame. Fewer give a higher frame rate.
      The default is the chip's highest.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [192, 288, 384, 576, 768]

  onnn,ghost-filter:
    description: The key matrix has no diodes, so some chords show a ghost key.
    type: boolean

  onnn,frame-layout:
    description:
      One string per transfer, listing the bits after the address in wire
      order. D7 and D1-42 are display bits; 0, 1 and 0*4 are fixed bits; a name
      such as SC is that control bit. It replaces the chip's built-in layout.
    $ref: /schemas/types.yaml#/definitions/non-unique-string-array
    minItems: 1
    maxItems: 8

  onnn,cells:
    description: |
      Up to 64 character cells from left to right. Each is a count and then
      that many segments, with 0 for one that the glass lacks:
        7: a b c d e f g
        14: a b c d e f g1 g2 ul uc ur ll lc lr
        16: a1 a2 b c d1 d2 e f g1 g2 ul uc ur ll lc lr
        35: 5 by 7 dots, row by row from the top left
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 8
    maxItems: 2304
    items:
      maximum: 960

  onnn,boot-message:
    description: What the character cells show at first, in at most 256 bytes.
    $ref: /schemas/types.yaml#/definitions/string

  linux,keymap:
    description:
      The row is KS - 1 and the column KI - 1. Without a keymap, KD1 to KD30
      are KEY_MACRO1 to KEY_MACRO30.
    minItems: 1
    maxItems: 30

  autorepeat: true

  wakeup-source:
    type: boolean

  gpio-controller: true

  "#gpio-cells":
    description: Line 0 is port P1.
    const: 2

  gpio-line-names:
    minItems: 1
    maxItems: 12

patternProperties:
  "^led(-[0-9a-z-]+)?$":
    description: An icon that is switched as an LED. There may be 128.
    type: object
    $ref: /schemas/leds/common.yaml#
    unevaluatedProperties: false

    properties:
      onnn,segments:
        description: The segments that light together.
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 960
        items:
          minimum: 1
          maximum: 960

      default-state:
        enum: ["on", "off"]

    required:
      - onnn,segments

  "-hog(-[0-9]+)?$":
    type: object
    required:
      - gpio-hog

required:
  - compatible
  - reg

dependencies:
  onnn,boot-message: ["onnn,cells"]

allOf:
  - $ref: /schemas/input/input.yaml#
  - $ref: /schemas/input/matrix-keymap.yaml#

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75808
    then:
      properties:
        reg:
          items:
            - const: 0x42
        onnn,duty:
          enum: [8, 9, 10]
        onnn,bias:
          const: 4
        onnn,ports:
          const: 4

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75822
    then:
      properties:
        reg:
          items:
            - const: 0xa2
        onnn,duty:
          enum: [1, 2]
        onnn,bias: false

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75823
    then:
      properties:
        reg:
          items:
            - const: 0x41
        onnn,duty:
          const: 3
        onnn,bias:
          enum: [2, 3]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75824
    then:
      properties:
        reg:
          items:
            - const: 0x41
        onnn,duty:
          const: 4
        onnn,bias:
          enum: [2, 3]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75852
    then:
      properties:
        onnn,duty:
          const: 2
        onnn,bias:
          const: 2

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75853
              - onnn,lc75883
    then:
      properties:
        onnn,duty:
          const: 3
        onnn,bias:
          enum: [2, 3]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75854
    then:
      properties:
        onnn,duty:
          const: 4
        onnn,bias:
          enum: [2, 3]

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75852
              - onnn,lc75853
              - onnn,lc75854
              - onnn,lc75883
    then:
      properties:
        reg:
          items:
            - const: 0x42
        onnn,ports:
          enum: [0, 2, 3, 4]
        onnn,key-rows:
          enum: [4, 5, 6]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75857
    then:
      properties:
        reg:
          items:
            - const: 0x42
        onnn,duty:
          enum: [3, 4]
        onnn,bias:
          enum: [2, 3]
        onnn,ports:
          enum: [0, 1, 2, 3, 4]
        onnn,key-rows:
          enum: [3, 4, 5, 6]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75826
    then:
      properties:
        reg:
          items:
            - const: 0x41
        onnn,duty:
          const: 4

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75847
    then:
      properties:
        reg:
          items:
            - const: 0x85
        onnn,duty:
          enum: [3, 4]
        onnn,contrast:
          maximum: 6
        onnn,frame-divider:
          enum: [192, 384]

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75874
    then:
      properties:
        reg:
          items:
            - const: 0x45
        onnn,duty:
          const: 4

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75826
              - onnn,lc75847
              - onnn,lc75874
    then:
      properties:
        onnn,bias:
          enum: [2, 3]
        onnn,ports:
          maximum: 8

  - if:
      properties:
        compatible:
          contains:
            const: onnn,lc75878
    then:
      properties:
        reg:
          items:
            - const: 0x4b
        onnn,duty:
          const: 8
        onnn,bias:
          const: 4
        onnn,ports:
          const: 4

  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - onnn,lc75808
                - onnn,lc75847
                - onnn,lc75878
    then:
      properties:
        onnn,contrast: false

  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - onnn,lc75847
                - onnn,lc75857
    then:
      properties:
        onnn,frame-divider: false

  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - onnn,lc75826
                - onnn,lc75857
    then:
      properties:
        onnn,external-clock: false

  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - onnn,lc75826
    then:
      properties:
        onnn,all-segment-pins: false

  - if:
      properties:
        compatible:
          contains:
            const: onnn,ccb-lcd
    then:
      properties:
        onnn,bias: false
      required:
        - onnn,frame-layout
      dependencies:
        onnn,ghost-filter: ["onnn,key-rows"]
        linux,keymap: ["onnn,key-rows"]
        autorepeat: ["onnn,key-rows"]
        wakeup-source: ["onnn,key-rows"]

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75808
              - onnn,lc75852
              - onnn,lc75854
    then:
      properties:
        onnn,oscillator-hz:
          minimum: 25000
          maximum: 100000

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75853
              - onnn,lc75857
              - onnn,lc75883
    then:
      properties:
        onnn,oscillator-hz:
          minimum: 19000
          maximum: 76000

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,ccb-lcd
              - onnn,lc75822
              - onnn,lc75823
    then:
      properties:
        onnn,ports:
          const: 0
        gpio-controller: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - onnn,lc75822
              - onnn,lc75823
              - onnn,lc75824
              - onnn,lc75826
              - onnn,lc75847
              - onnn,lc75874
              - onnn,lc75878
    then:
      properties:
        onnn,key-rows: false
        onnn,ghost-filter: false
        linux,keymap: false
        autorepeat: false
        wakeup-source: false

additionalProperties: false

examples:
  - |
    ccb {
        #address-cells = <1>;
        #size-cells = <0>;

        display@44 {
            compatible = "onnn,ccb-lcd";
            reg = <0x44>;
            onnn,frame-layout = "D1-36 0*7 1 SC BU 0 0",
                                "D37-72 0*10 0 1";
        };
    };
