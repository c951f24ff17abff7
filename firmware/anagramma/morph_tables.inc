; The constants and offsets of morph_tables.h and morphology.h that the assembly routines need.

LOWER               equ 1
LETTER              equ 3
DIGIT               equ 4
BLANK               equ 128
ASCII_FOLDS         equ 128
WIDE_CHARACTERS     equ 256
WIDE_ROLE           equ 3
WIDE_SMALL          equ 4
WIDE_BYTES          equ 7

WEIGHTS_KINDS       equ 0
WEIGHTS_SHAPES      equ 2
WEIGHTS_WORD_END    equ 4
WEIGHTS_GUESS       equ 7
WEIGHTS_SURE        equ 19
WEIGHTS_CONTEXTS        equ     22
ANY_HARMONY         equ 0C000h
INSIDE              equ 2
STYLES              equ 4

CLASS_TRAITS        equ 2
CLASS_REACH         equ 6
CLASS_LABEL         equ 8

TAG_CONCEPT         equ 1
TAG_FRAME           equ 2
TAG_AGREEMENT       equ 3
TAG_MARKS           equ 4
TAG_SIDES           equ 6
TAG_BYTES           equ 7
CLOSED_LEFT         equ 1

SUFFIX_CONTEXT      equ 7
SUFFIX_TRAITS       equ 8
SUFFIX_DERIVES      equ 9
SUFFIX_LABEL_BYTES  equ 10
SUFFIX_LABEL        equ 11

ALLOMORPH_RULE      equ 2
ALLOMORPH_LENGTH    equ 3
ALLOMORPH_BYTES     equ 4
RULE_NEEDS          equ 0
RULE_SUFFIX_AT      equ 2
RULE_COST           equ 4
RULE_GUESSED_COST   equ 5
MOST_RESIDENT_BYTES equ 4

; A stem, from the start of its hit.
HIT_VALUE_BYTES     equ 1
HIT_GIVES           equ 2
HIT_CLASS           equ 4
HIT_COST            equ 5
HIT_CONTEXT         equ 6
HIT_LEMMA_DROPS     equ 7
HIT_TAIL_BYTES      equ 8
HIT_TAIL            equ 9
OMITTED_ZEROS       equ 8
FIVE_BITS           equ 1Fh
IS_NAME             equ 20h
NAMES_INSIDE        equ 40h
COMPOUNDS           equ 80h

CUT_POSITION        equ 0
CUT_COST            equ 1
CUT_NEEDS           equ 2
CUT_RULE            equ 4
CUT_RIGHT           equ 6
CUT_BYTES           equ 8
MOST_CUTS           equ 40
MOST_CHAIN_COST     equ 100

START_COST          equ 0
START_POSITION      equ 2
START_WANTS         equ 3
START_LEMMA_START   equ 4

READING_COST        equ 0
READING_CUT         equ 2
READING_CONTEXT     equ 4
READING_GUESSED     equ 5
READING_START       equ 6
READING_HIT         equ 12
READING_BYTES       equ 70
MOST_READINGS       equ 4
NO_READING          equ 10000

CHOICES_WORD        equ 0
CHOICES_READINGS_END    equ     2
CHOICES_READINGS        equ     74
CHOICES_STYLE       equ 4
CHOICES_KEY         equ 6

WORD_TEXT           equ 0
WORD_LEMMA          equ 2
WORD_LEMMA_BYTES    equ 5
WORD_FLAGS          equ 6
WORD_MORPHEME_COUNT equ 7
WORD_BYTES              equ     8
CAPITALIZED         equ 1
GUESSED             equ 2
NUMERIC             equ 4

; Points the register at the class of the stem whose class byte is in AL. Changes AX.
%macro  class_of 1
        and     ax, 3Fh
        shl     ax, 1
        shl     ax, 1
        shl     ax, 1
        shl     ax, 1
        add     ax, [_word_classes]
        xchg    ax, %1
%endmacro
