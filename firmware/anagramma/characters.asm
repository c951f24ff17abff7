; The loops over a line's characters; see morph_tables.h. All keep SI, DI and BP. host/characters.c is the twin.

        cpu     8086
        global  _role_at, _run_end, _lower_case, _make_key
        extern  _characters, _line_end, _next_character
%include "morph_tables.inc"

        section .text

; Looks up the character beyond ASCII at SI, and moves SI past it. Returns its role in AL, and its entry in BX,
; or there the list's closing zero if it is not listed. Changes AH.
find_wide:
        mov     bx, [_characters]
        add     bx, WIDE_CHARACTERS - WIDE_BYTES
        lodsw
        cmp     al, 0E0h
        jae     .long
.short: add     bx, WIDE_BYTES
        cmp     [bx], ax
        je      .found
        cmp     byte [bx], 0
        jne     .short
.none:  mov     al, LOWER
        ret
.long:  inc     si
        cmp     al, 0F0h
        jb      .next
        inc     si
.next:  add     bx, WIDE_BYTES
        cmp     byte [bx], 0
        je      .none
        cmp     [bx], ax
        jne     .next
        push    ax
        mov     al, [si-1]
        cmp     [bx+2], al
        pop     ax
        jne     .next
.found: mov     al, [bx+WIDE_ROLE]
        ret

; unsigned role_at(at). Changes AX, BX, DX.
_role_at:
        mov     bx, sp
        mov     dx, si
        mov     si, [bx+2]
        mov     al, BLANK
        cmp     si, [_line_end]
        jae     .done
        lodsb
        test    al, al
        js      .wide
        mov     bx, [_characters]
        xlatb
.done:  mov     [_next_character], si
        mov     si, dx
        mov     ah, 0
        ret
.wide:  dec     si
        call    find_wide
        jmp     .done

; const u8 *run_end(at, roles, limit). Changes AX to DX.
_run_end:
        mov     bx, sp
        push    si
        mov     si, [bx+2]
        mov     cl, [bx+4]
        mov     dx, [bx+6]
.table: mov     bx, [_characters]
.next:  cmp     si, dx
        jae     .done
        lodsb
        test    al, al
        js      .wide
        xlatb
        test    al, cl
        jnz     .next
        dec     si
.done:  xchg    ax, si
        pop     si
        ret
.wide:  dec     si
        push    si
        call    find_wide
        pop     bx
        test    al, cl
        jnz     .table
        mov     si, bx
        jmp     .done

; void make_key(key, text, bytes). Changes AX to DX.
_make_key:
        mov     bx, sp
        mov     bx, [bx+4]
        mov     al, [bx]
        test    al, al
        js      _lower_case
        mov     bx, [_characters]
        xlatb
        test    al, DIGIT
        jz      _lower_case
        mov     bx, sp
        push    word [bx+6]
        push    word [bx+4]
        push    word [bx+2]
        call    _lower_case
        add     sp, 6
        mov     bx, sp
        mov     cx, [bx+6]
        mov     bx, [bx+2]
.shape: mov     al, [bx]
        sub     al, '0'
        cmp     al, 9
        ja      .other
        mov     byte [bx], '0'
.other: inc     bx
        loop    .shape
        ret

; void lower_case(to, from, bytes). Changes AX to DX.
_lower_case:
        mov     bx, sp
        push    si
        push    di
        mov     di, [bx+2]
        mov     si, [bx+4]
        mov     dx, [bx+6]
        add     dx, si
.table: mov     bx, [_characters]
        add     bx, ASCII_FOLDS
.next:  cmp     si, dx
        jae     .done
        lodsb
        test    al, al
        js      .wide
        xlatb
        stosb
        jmp     .next
.done:  pop     di
        pop     si
        ret
.wide:  dec     si
        mov     cx, si
        call    find_wide
        push    si
        xchg    cx, si
        sub     cx, si
        cmp     byte [bx], 0
        je      .copy
        lea     si, [bx+WIDE_SMALL]
.copy:  rep     movsb
        pop     si
        jmp     .table
