; A record's text, in the mixed code of corpus/text/mixedcode.py, into UTF-8.
; Both routines keep SI, DI and BP, and change AX to DX.

        cpu     8086
        global  _sound_parity, _decode_text
        extern  _glyphs, _letters, _letter_count

LETTER_UPPER    equ 2                   ; struct letter, of 8 bytes.
LETTER_LOW      equ 6
ESCAPE          equ 77o

        section .text

; int sound_parity(bytes, count)
_sound_parity:
        mov     bx, sp
        mov     dx, si
        mov     si, [bx+2]
        mov     cx, [bx+4]
.next:  lodsb
        test    al, al
        js      .bad
        jpe     .bad
        loop    .next
        inc     cx
        jmp     short .done
.bad:   xor     cx, cx
.done:  xchg    ax, cx
        mov     si, dx
        ret

; unsigned decode_text(to, codes, count). In the loop: SI the codes, DI the text, CX the codes left.
_decode_text:
        push    bp
        mov     bp, sp
        push    si
        push    di
        mov     di, [bp+4]
        mov     si, [bp+6]
        mov     cx, [bp+8]
        jcxz    .done
.next:  lodsb
        and     ax, 3Fh
        mov     bx, ax
        or      ah, [_glyphs+bx]
        jz      .coded
        mov     al, ah
.store: stosb
        loop    .next
.done:  xchg    ax, di
        sub     ax, [bp+4]
.return:
        pop     di
        pop     si
        pop     bp
        ret
.bad:   mov     ax, -1
        jmp     .return

.coded: cmp     al, ESCAPE
        je      .escape
        sub     al, 17o                 ; The leads 17, 37 and 57 become 0, 16 and 32.
        test    al, 0Fh
        jnz     .bad
        dec     cx
        jz      .bad
        shl     al, 1
        shl     al, 1
        mov     bl, al
        lodsb
        and     al, 3Fh
        or      bl, al
        cmp     bx, [_letter_count]
        jae     .bad
        shl     bx, 1
        shl     bx, 1
        shl     bx, 1
        add     bx, [_letters]
        mov     dx, [bx+LETTER_UPPER]
        mov     bl, [bx+LETTER_LOW]

; The code point's six-bit groups are DH, DL and BL.
.point: mov     al, bl
        test    dx, 0FFFEh
        jnz     .wide
        ror     dl, 1
        shr     dl, 1
        or      al, dl
        jmp     .store
.wide:  cmp     dx, 20h
        jae     .three
        mov     al, dl
        or      al, 0C0h
        jmp     short .last
.three: mov     al, dh
        or      al, 0E0h
.middle:
        stosb
        mov     al, dl
        or      al, 80h
.last:  stosb
        mov     al, bl
        or      al, 80h
        jmp     .store

.escape:
        sub     cx, 4
        jbe     .bad
        lodsw
        and     ax, 3F3Fh
        mov     bh, al
        mov     dh, ah
        lodsw
        and     ax, 3F3Fh
        mov     dl, al
        mov     bl, ah
        test    bh, bh
        jnz     .four
        cmp     dh, 10h
        jb      .point
.four:  mov     al, bh
        or      al, 0F0h
        stosb
        mov     al, dh
        or      al, 80h
        jmp     .middle
