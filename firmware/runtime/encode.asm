; UTF-8 text into the open record, in the mixed code of corpus/text/mixedcode.py.
; The entry points keep SI, DI and BP, and change AX to DX.

        cpu     8086
        global  _row_put, _row_string, _row_char, _row_number
        extern  _output_at, _output_end, _continue_row
        extern  _single_codes, _ascii_pairs, _with_parity, _letters_by_low_bits

LETTER_UPPER    equ 2                   ; struct letter; its `next` comes first.
LETTER_CODES    equ 4
ESCAPE_BYTE     equ 7Fh                 ; Octal 77 with its parity.
MOST_DIGITS     equ 8

        section .text

; void row_number(value, width)
_row_number:
        mov     bx, sp
        mov     ax, [bx+2]
        push    si
        mov     si, [bx+4]
        mov     bx, digits + MOST_DIGITS
        mov     cx, 10
.digit: xor     dx, dx
        cmp     ax, cx
        jae     .divide
        xchg    ax, dx                  ; Most numbers are small, and DIV takes 150 clocks.
        jmp     short .store
.divide:
        div     cx
.store: add     dl, '0'
        dec     bx
        mov     [bx], dl
        dec     si
        jg      .digit
        test    ax, ax
        jnz     .digit
        pop     si
        mov     cx, digits + MOST_DIGITS
        sub     cx, bx
        xchg    ax, bx
        jmp     put_text

; void row_string(text)
_row_string:
        mov     bx, sp
        mov     dx, di
        mov     di, [bx+2]
        mov     cx, -1
        xor     al, al
        repne scasb
        not     cx
        dec     cx
        mov     di, dx
        mov     ax, [bx+2]
        jmp     put_text

; void row_char(character)
_row_char:
        mov     bx, sp
        mov     al, [bx+2]
        mov     bx, _single_codes
        xlatb
        test    al, al
        jz      .as_text
        mov     bx, [_output_at]
        cmp     bx, [_output_end]
        je      .as_text
        mov     [bx], al
        inc     bx
        mov     [_output_at], bx
        ret
.as_text:
        mov     ax, sp
        inc     ax
        inc     ax
        mov     cx, 1
        jmp     put_text

; void row_put(text, bytes)
_row_put:
        mov     bx, sp
        mov     ax, [bx+2]
        mov     cx, [bx+4]

; Writes the CX bytes at AX. In the loop: SI the text, DI the record, DX the record's last byte,
; BX the table of single codes.
put_text:
        jcxz    .return
        push    si
        push    di
        xchg    ax, si
        mov     di, [_output_at]
        mov     dx, [_output_end]
        dec     dx
        mov     bx, _single_codes
.next:  lodsb
        xlatb
        test    al, al
        jz      .coded
        cmp     di, dx
        ja      .single_full
.store: stosb
        loop    .next
.done:  mov     [_output_at], di
        pop     di
        pop     si
.return:
        ret
.single_full:
        call    next_record
        jmp     .store
.pair_full:
        call    next_record
        jmp     short .pair
.coded: xor     bh, bh
        mov     bl, [si-1]
        shl     bl, 1
        jc      .wide
        mov     ax, [_ascii_pairs+bx]
        test    ax, ax
        jz      .control
.pair:  cmp     di, dx
        jae     .pair_full
        stosw
        mov     bx, _single_codes
        loop    .next
        jmp     .done
.control:
        mov     al, bl
        rol     al, 1
        and     ax, 1
        jmp     short .escape

; UTF-8 also cuts a code point into six-bit groups. The last stays at [SI-1]; AX gets the two above it.
.wide:  mov     al, [si-1]
        cmp     al, 0E0h
        jae     .three
        and     ax, 1Fh
        jmp     short .last
.three: cmp     al, 0F0h
        jae     .four
        mov     ah, al
        lodsb
        dec     cx
        and     ax, 0F3Fh
.last:  mov     bl, [si]
        inc     si
        dec     cx
        and     bl, 3Fh
        shl     bl, 1
        add     bx, _letters_by_low_bits
.chain: mov     bx, [bx]
        test    bx, bx
        jz      .escape
        cmp     ax, [bx+LETTER_UPPER]
        jne     .chain
        mov     ax, [bx+LETTER_CODES]
        jmp     .pair
.four:  and     al, 7
        mov     bl, al
        lodsw
        xchg    al, ah
        and     ax, 3F3Fh
        inc     si
        sub     cx, 3
        jmp     short .groups

; The escape and four groups: BL, AH, AL and the low bits of [SI-1].
.escape:
        xor     bx, bx
.groups:
        sub     dx, 4
        cmp     di, dx
        jbe     .room
        call    next_record
        sub     dx, 4
.room:  add     dx, 4
        push    ax
        mov     al, ESCAPE_BYTE
        mov     ah, [_with_parity+bx]
        stosw
        pop     ax
        mov     bx, _with_parity
        xlatb
        xchg    al, ah
        xlatb
        stosw
        mov     al, [si-1]
        and     al, 3Fh
        xlatb
        mov     bx, _single_codes
        jmp     .store

; Continues the row in a new record. Sets DI and DX for it, and keeps the other registers.
next_record:
        push    ax
        push    bx
        push    cx
        mov     [_output_at], di
        call    _continue_row
        mov     di, [_output_at]
        mov     dx, [_output_end]
        dec     dx
        pop     cx
        pop     bx
        pop     ax
        ret

        section .data
digits: times MOST_DIGITS db 0
