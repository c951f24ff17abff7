; The rows of stages 2 to 4; see spelling.h. host/writing.c is the twin.
; Text gathers in a buffer, since a call of row_put costs as much as several characters.
; Throughout, BP is the symbol and DI is the end of the text. The C entry points keep SI, DI and BP.

        cpu     8086
        global  _write_categories, _write_phrases, _write_link_groups
        extern  _first_symbol, _labels, _role_labels, _row_put
%include "rules.inc"

; The buffer is emptied once it holds more than FULL bytes. A label has at most 40 letters of 4 bytes, so a
; longer one than SHORT_LABEL goes straight to the row. Two numbers and their signs may follow a label.
FULL            equ 32
SHORT_LABEL     equ 12
TEXT_BYTES      equ FULL + SHORT_LABEL + 20

        section .text

_write_categories:
        mov     ax, put_category
        jmp     short each_symbol
_write_phrases:
        mov     ax, put_phrase
        jmp     short each_symbol
_write_link_groups:
        mov     byte [has_group], 0
        mov     ax, put_links
; Calls AX for each symbol of the string.
each_symbol:
        push    si
        push    di
        push    bp
        mov     [writer], ax
        mov     di, text
        mov     bp, [_first_symbol]
        jmp     short .check
.symbol:
        call    [writer]
        mov     bp, [bp+SYMBOL_NEXT]
.check: test    bp, bp
        jnz     .symbol
        call    flush
        pop     bp
        pop     di
        pop     si
        ret

; Changes AX to DX.
flush:  mov     ax, text
        sub     di, ax
        push    di
        push    ax
        mov     di, ax
        call    _row_put
        add     sp, 4
        ret

put_category:
        mov     al, [bp+SYMBOL_FEATURES+BUILT_IN_BYTE]
        mov     bl, [bp+SYMBOL_CATEGORY]
        xor     bh, bh
        shl     al, 1                   ; EMPTY_MASK is the top bit.
        rcl     bx, 1
; Writes label BX. Changes AX to DX, SI.
put_label:
        shl     bx, 1
        mov     si, [_labels]
        add     si, [bx+si]
        cmp     di, text + FULL
        jbe     .room
        call    flush
.room:  lodsb
        xor     ah, ah
        cmp     al, SHORT_LABEL
        ja      .long
        xchg    ax, cx
        rep     movsb
        ret
.long:  push    ax
        push    si
        call    flush
        call    _row_put
        add     sp, 4
        ret

put_phrase:
        call    put_category
        mov     al, ':'
        stosb
        mov     ax, [bp+SYMBOL_FIRST]
        cmp     ax, [bp+SYMBOL_LAST]
        je      put_number
        call    put_number
        mov     al, '-'
        stosb
        mov     ax, [bp+SYMBOL_LAST]
; Writes AX in decimal. Changes AX, CX, DX.
put_number:
        cmp     ax, 10
        jb      .digit
        xor     dx, dx
        mov     cx, 10
        div     cx
        push    dx
        call    put_number
        pop     ax
.digit: add     al, '0'
        stosb
        ret

; Writes the word's number of the symbol BX, with an apostrophe if the symbol is empty. Changes AX, CX, DX.
put_place:
        mov     ax, [bx+SYMBOL_NUMBER]
        call    put_number
        test    byte [bx+SYMBOL_FEATURES+BUILT_IN_BYTE], EMPTY_MASK
        jz      .done
        mov     al, "'"
        stosb
.done:  ret

put_links:
        cmp     word [bp+SYMBOL_LINKS], 0
        je      .done
        mov     al, ','
        xchg    al, [has_group]
        test    al, al
        jz      .head
        stosb
.head:  mov     bx, bp
        call    put_place
        mov     si, [bp+SYMBOL_LINKS]
.link:  push    si
        mov     bl, [si+LINK_ROLE]
        xor     bh, bh
        add     bx, [_role_labels]
        call    put_label
        pop     si
        mov     bx, [si+LINK_FILLER]
        call    put_place
        mov     si, [si+LINK_NEXT]
        test    si, si
        jnz     .link
.done:  ret

        section .data

writer:         dw      0
; The comma between groups of links, once one has been written.
has_group:      db      0
text:           times TEXT_BYTES db 0
