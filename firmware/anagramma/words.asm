; Makes a word of its chosen reading: its part of the row, its lemma and its tags; see morph_tables.h.
; host/words.c is the twin. Throughout, BP is the reading and DI is the end of the row's text in `text`.

        cpu     8086
        global  _add_word, _make_morphemes
        extern  _word_count
        extern  _words, _morpheme_count, _word_classes, _suffix_records, _suffix_offsets, _allocate, _row_put
%include "morph_tables.inc"

HIT             equ     READING_HIT
START           equ     READING_START
MOST_INCLUDED   equ     4
TEXT_BYTES      equ     48
SUFFIX_TEXT     equ     11              ; a plus, a length, a label, and the sign before the lemma

        section .text

; Writes the length in AL, which is below 100. Changes AX.
put_length:
        cmp     al, 10
        jb      .digit
        aam
        xchg    al, ah
        add     al, '0'
        stosb
        mov     al, ah
.digit: add     al, '0'
        stosb
        ret

; Adds the text so far to the row, in one call, since a call costs as much as several characters.
; Changes AX to DX.
flush:  mov     ax, text
        sub     di, ax
        push    di
        push    ax
        mov     di, ax
        call    _row_put
        add     sp, 4
        ret

; Begins the text, the tag and the lemma with the stem, whose layer's letter is in DL. Returns SI at the count
; of its included suffixes. Changes AX to DX.
take_stem:
        mov     bx, [bp+READING_CUT]
        mov     ch, [bx+CUT_POSITION]
        mov     ax, [bp+HIT+HIT_LEMMA_DROPS]    ; and the tail's bytes in AH
        neg     al
        add     al, ch
        mov     [lemma_end], ax
        mov     al, [bp+START+START_POSITION]
        test    al, al
        jz      .stem
        sub     ch, al
        call    put_length
        mov     al, '&'
        stosb
.stem:  mov     al, ch
        call    put_length
        xchg    ax, dx
        stosb
        mov     al, [bp+HIT+HIT_CLASS]
        class_of si
        mov     ax, [si]                ; the category and the sides
        mov     [stem_tag], al
        mov     [stem_tag+TAG_SIDES], ah
        add     si, CLASS_LABEL
        lodsb
.label: stosb
        lodsb
        test    al, al
        jnz     .label
        mov     al, [bp+HIT+HIT_COST]
        and     al, IS_NAME
        mov     [is_name], al
        lea     si, [bp+HIT+HIT_TAIL]
        mov     [tail], si
        mov     al, [bp+HIT+HIT_TAIL_BYTES]
        cbw
        add     si, ax
        push    si
        lodsb
        add     si, ax                  ; at the tag's details
        mov     dx, di
        mov     di, stem_tag + TAG_CONCEPT
        movsw
        movsw
        movsb
        mov     di, dx
        sub     si, TAG_SIDES - TAG_CONCEPT
        mov     al, [bp+HIT+HIT_VALUE_BYTES]
        lea     cx, [bp+HIT+HIT_GIVES]
        add     cx, ax
        sub     cx, si
        jbe     .done
        mov     al, '.'
        stosb
        mov     bx, hex_digits
.detail:
        lodsb
        mov     ah, al
        shr     al, 1
        shr     al, 1
        shr     al, 1
        shr     al, 1
        xlatb
        xchg    al, ah
        and     al, 15
        xlatb
        xchg    al, ah
        stosw
        loop    .detail
.done:  pop     si
        ret

; Takes in the suffix at offset BX of the records, which is DL bytes long and ends at DH. Changes AX to DX.
take_suffix:
        push    si
        add     bx, [_suffix_records]
        cmp     di, text + TEXT_BYTES - SUFFIX_TEXT
        jbe     .text
        push    bx
        push    dx
        call    flush
        pop     dx
        pop     bx
.text:  mov     al, '+'
        stosb
        mov     al, dl
        call    put_length
        lea     si, [bx+SUFFIX_LABEL]
        mov     cl, [bx+SUFFIX_LABEL_BYTES]
        mov     ch, 0
        rep     movsb
        mov     ah, [bx+SUFFIX_DERIVES]
        dec     ah
        js      .tag
        mov     al, dh
        mov     [lemma_end], ax
        mov     [tail], si
        mov     [is_name], cl
.tag:   mov     al, [bx+TAG_SIDES]
        test    al, CLOSED_LEFT
        jnz     .merge
        cmp     [bx+SUFFIX_LABEL_BYTES], cl
        je      .done
        mov     si, [ending_bytes]
        mov     [endings+si], bx
        add     word [ending_bytes], 2
.done:  pop     si
        ret
.merge: mov     [ending_bytes], cx
        mov     si, stem_tag
        mov     [si+TAG_SIDES], al
        mov     ax, [bx]                ; the category and the concept
        mov     [si], al
        test    ah, ah
        jz      .frame
        mov     [si+TAG_CONCEPT], ah
.frame: mov     ax, [bx+TAG_FRAME]      ; and the agreement
        mov     [si+TAG_AGREEMENT], ah
        test    al, al
        jz      .marks
        mov     [si+TAG_FRAME], al
.marks: mov     ax, [bx+TAG_MARKS]
        or      [si+TAG_MARKS], ax
        jmp     .done

; void add_word(choices, reading). Changes AX to DX.
_add_word:
        mov     bx, sp
        push    si
        push    di
        push    bp
        mov     bp, [bx+4]
        mov     bx, [bx+2]
        push    bx
        mov     bx, [bx+CHOICES_WORD]
        mov     di, text
        cmp     bx, [_words]
        je      .layer
        mov     al, ' '
        stosb
.layer: mov     al, [bp+HIT+HIT_CLASS]
        rol     al, 1
        rol     al, 1
        and     ax, 3
        xchg    ax, si
        mov     dl, [layers+si]
        mov     ah, [bx+WORD_FLAGS]     ; so far, the role of the first character
        mov     al, NUMERIC
        test    ah, DIGIT
        jnz     .flags
        mov     al, 0
        test    ah, LETTER
        jz      .flags
        cmp     [bp+READING_GUESSED], al
        je      .flags
        mov     al, GUESSED
        mov     dl, 'U'
.flags: mov     [bx+WORD_FLAGS], al
        mov     word [ending_bytes], 0
        call    take_stem

        lodsb
        cbw
        xchg    ax, cx
        jcxz    .stripped
.included:
        push    cx
        mov     bx, [bp+READING_CUT]
        mov     dh, [bx+CUT_POSITION]
        mov     dl, 0
        lodsb
        mov     ah, 0
        shl     ax, 1
        add     ax, [_suffix_offsets]
        xchg    ax, bx
        mov     bx, [bx]
        call    take_suffix
        pop     cx
        loop    .included
.stripped:
        mov     si, [bp+READING_CUT]
        jmp     .cut
.suffix:
        mov     bx, [bx+RULE_SUFFIX_AT]
        mov     al, [si+CUT_POSITION]
        mov     si, [si+CUT_RIGHT]
        mov     dh, [si+CUT_POSITION]
        mov     dl, dh
        sub     dl, al
        call    take_suffix
.cut:   mov     bx, [si+CUT_RULE]
        test    bx, bx
        jnz     .suffix

        ; The lemma is spelled from the key (SI), unless it keeps the capitals or digits of the text.
        pop     bx
        push    di
        mov     di, [bx+CHOICES_WORD]
        lea     si, [bx+CHOICES_KEY]
        mov     al, [bx+CHOICES_STYLE]
        test    al, al
        jz      .name
        or      byte [di+WORD_FLAGS], CAPITALIZED
        cmp     al, INSIDE
        jne     .hyphen
        test    byte [bp+HIT+HIT_COST], NAMES_INSIDE
        jnz     .as_typed
.hyphen:
        mov     ax, [bp+START+START_POSITION]   ; and what the first parts want, which after a hyphen is nothing
        test    ah, ah
        jnz     .name
        test    al, al
        jnz     .as_typed
.name:  mov     al, [di+WORD_FLAGS]
        and     al, NUMERIC
        or      al, [is_name]
        jnz     .as_typed
        ; The row leaves out a lemma that is just the key up to the stem's end. DL is zero for such a one.
        mov     bx, [bp+READING_CUT]
        mov     dx, [lemma_end]         ; and the tail's bytes in DH
        xor     dl, [bx+CUT_POSITION]
        or      dl, dh
        or      dl, [bp+START+START_LEMMA_START]
        or      dl, [bp+READING_GUESSED]
        jmp     .sizes
.as_typed:
        mov     si, [di+WORD_TEXT]
        mov     dl, 1
.sizes: mov     [shows_lemma], dl
        mov     al, [bp+START+START_LEMMA_START]
        cbw
        add     si, ax
        sub     [lemma_end], al
        mov     bx, [ending_bytes]
        mov     ax, bx
        shr     ax, 1
        inc     ax
        mov     [di+WORD_MORPHEME_COUNT], al
        add     [_morpheme_count], ax
        mov     al, [lemma_end]
        add     al, [tail_bytes]
        mov     [di+WORD_LEMMA_BYTES], al
        add     ax, bx
        add     ax, TAG_BYTES
        push    ax
        call    _allocate
        pop     cx
        mov     [di+WORD_LEMMA], ax
        mov     bp, di
        xchg    ax, di
        mov     ch, 0
        mov     cl, [lemma_end]
        rep     movsb
        mov     si, [tail]
        mov     cl, [tail_bytes]
        rep     movsb
        mov     si, stem_tag            ; and the endings after it
        mov     cx, [ending_bytes]
        add     cx, TAG_BYTES
        rep     movsb
        pop     di
        cmp     byte [shows_lemma], 0
        jne     .lemma
        call    flush
        jmp     .done
.lemma: mov     al, '='
        stosb
        call    flush
        mov     al, [bp+WORD_LEMMA_BYTES]
        cbw
        push    ax
        push    word [bp+WORD_LEMMA]
        call    _row_put
        add     sp, 4
.done:  pop     bp
        pop     di
        pop     si
        ret

; void make_morphemes(morpheme). In the loop: BX the word, DI the morpheme, BP the next ending's pointer.
_make_morphemes:
        mov     bx, sp
        push    si
        push    di
        push    bp
        mov     di, [bx+2]
        mov     bx, [_words]
        mov     dx, [_word_count]
        xor     cx, cx
.word:  mov     cl, [bx+WORD_LEMMA_BYTES]
        mov     si, [bx+WORD_LEMMA]
        add     si, cx
        lea     bp, [si+TAG_BYTES]
        mov     cl, [bx+WORD_MORPHEME_COUNT]
        mov     ax, bx
        jmp     short .tag
.ending:
        mov     si, [bp]
        inc     bp
        inc     bp
.tag:   movsw
        movsw
        movsw
        movsb
        inc     di
        stosw
        loop    .ending
        add     bx, WORD_BYTES
        dec     dx
        jnz     .word
        pop     bp
        pop     di
        pop     si
        ret

        section .data

hex_digits:     db      "0123456789ABCDEF"
layers:         db      "GCAS"
; The lemma is the word up to lemma_end, and then a tail.
lemma_end:      db      0
tail_bytes:     db      0
tail:           dw      0
ending_bytes:   dw      0
is_name:        db      0
shows_lemma:    db      0
stem_tag:       times TAG_BYTES db 0
endings:        times MOST_CUTS + MOST_INCLUDED dw 0
text:           times TEXT_BYTES db 0
