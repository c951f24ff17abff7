; What the assembly routines need of rules.h and symbols.h.

SYMBOL_NEXT     equ 0
SYMBOL_PREV     equ 2
SYMBOL_BEFORE   equ 4
SYMBOL_LINKS    equ 6
SYMBOL_WORD     equ 8
SYMBOL_NUMBER   equ 10
SYMBOL_FIRST    equ 12
SYMBOL_LAST     equ 14
SYMBOL_CATEGORY equ 16
SYMBOL_LINKED   equ 17
SYMBOL_FEATURES equ 18
BUILT_IN_BYTE   equ 3
EMPTY_MASK      equ 80h
INNER_MASK      equ 40h
CATEGORY_FIELD  equ 2

LINK_NEXT       equ 0
LINK_FILLER     equ 2
LINK_ROLE       equ 4
LINK_BYTES      equ 6
MOST_LINKS      equ 800

PACKAGE_GATE    equ 1
PACKAGE_BYTES   equ 3
PACKAGE_RULES   equ 5
CYCLE           equ 2
PAGED           equ 3
PAGE_KEY_BYTES  equ 2

TEST_ENDS       equ 0FFh

RULE_KEYS       equ 1
RULE_STEPS      equ 7
STEP_OPERAND    equ 1
STEP_TEST       equ 2
STEP_BYTES      equ 4
STEPS_END       equ 0FFh
NEIGHBOUR_ONLY  equ 0FFh
MODE_EACH       equ 40h
MODE_NO         equ 80h
MOTION_BITS     equ 38h
MOTION_NEAR     equ 3 * 8
MOTION_IS       equ 5 * 8

ACTION_BYTES    equ 3
OPERATION_COPY  equ 2 * 16
OPERATION_COVER equ 3 * 16
OPERATION_LINK  equ 5 * 16
