; Finding and searching one lexicon page. harness/toolkit/lexicon/pages.py describes the page.

        cpu     8086
        global  _cache_page, _scan_page
        extern  _map_segment, _cache_load

PAGE_REFERENCED equ 2
PAGE_HEAD_BYTES equ 4

        section .text

; unsigned cache_page(number). Keeps SI, DI, BP, ES; changes AX to DX.
_cache_page:
        mov     bx, sp
        mov     bx, [bx+2]
        shl     bx, 1
        mov     dx, es
        mov     es, [_map_segment]
        mov     cx, [es:bx]
        jcxz    .missing
        mov     es, cx
        mov     [es:PAGE_REFERENCED], cx
        mov     es, dx
        xchg    ax, cx
        ret
.missing:
        mov     es, dx
        jmp     _cache_load

; unsigned scan_page(segment, query, length, hits). Keeps SI, DI, BP, DS; changes AX to DX.
; In the loop: DS:SI the page, ES:DI the query's unmatched part, BP the next hit, BX the entry's size,
; DL the bytes matched, DH the query's length.
_scan_page:
        mov     bx, sp
        push    bp
        push    si
        push    di
        mov     di, [bx+4]
        mov     dh, [bx+6]
        mov     bp, [bx+8]
        mov     ds, [bx+2]
        mov     si, PAGE_HEAD_BYTES
        xor     bx, bx
        mov     cx, bx
        mov     dl, bl
.next:  lodsw
        mov     bl, ah
        add     si, bx
        cmp     al, dl
        ja      .next                   ; It shares more with its forerunner than the query does.
        jb      .stop
        test    bl, bl
        jz      .stop
        mov     ax, si                  ; AX = the entry's end.
        sub     si, bx
        mov     cl, [si]
        inc     si
        jcxz    .hit
.byte:  cmp     dl, dh
        je      .past
        cmpsb
        jne     .differs
        inc     dx
        loop    .byte
.hit:   test    bp, bp
        jz      .skip
        mov     cx, ax
        sub     cx, si
        xchg    di, bp
        mov     al, dl
        mov     ah, cl
        stosw
        rep movsb
        xchg    di, bp
        jmp     .next
.differs:
        ja      .past
        dec     di
.skip:  xchg    ax, si
        jmp     .next
.past:  xchg    ax, si
.stop:  sub     si, bx
        mov     ax, [si-4]              ; The last word of the entry before.
        test    bp, bp
        jz      .done
        mov     [bp], bh
.done:  push    ss
        pop     ds
        pop     di
        pop     si
        pop     bp
        ret
