; Links between symbols, and the string's passage from parsing to evaluation; see symbols.h.
; host/linking.c is the twin. All keep SI, DI and BP, and change AX to DX.

        cpu     8086
        global  _add_link, _list_symbols, _keep_passing
        extern  _first_symbol, _paragraph_end, _spare, _link_count, _first_role_bit
        extern  _allocate, _refuse_growth, _passes, mark
%include "rules.inc"

        section .text

; void add_link(symbol, role, filler). In the loop: DI where the pointer to the link BX is, SI the filler.
_add_link:
        push    bp
        mov     bp, sp
        push    si
        push    di
        mov     di, [bp+4]
        add     di, SYMBOL_LINKS
        mov     si, [bp+8]
        mov     cx, [si+SYMBOL_NUMBER]
        mov     dl, [bp+6]
.link:  mov     bx, [di]
        test    bx, bx
        jz      .make
        mov     ax, bx
        mov     bx, [bx+LINK_FILLER]
        cmp     [bx+SYMBOL_NUMBER], cx
        ja      .make
        xchg    ax, di                  ; LINK_NEXT is 0.
        cmp     bx, si
        jne     .link
        cmp     [di+LINK_ROLE], dl
        jne     .link
        jmp     short .done
.full:  call    _refuse_growth
.make:  cmp     word [_link_count], MOST_LINKS
        je      .full
        inc     word [_link_count]
        mov     ax, LINK_BYTES
        push    ax
        call    _allocate
        pop     cx
        mov     bx, ax
        xchg    ax, [di]
        mov     [bx+LINK_NEXT], ax
        mov     [bx+LINK_FILLER], si
        mov     byte [si+SYMBOL_LINKED], 1
        mov     al, [bp+6]
        mov     [bx+LINK_ROLE], al
        add     al, [_first_role_bit]
        xor     ah, ah
        xchg    ax, bx
        mov     dx, [bp+4]
        call    mark
.done:  pop     di
        pop     si
        pop     bp
        ret

; Symbol **list_symbols(void). SYMBOL_NEXT is 0, so the string's head passes for a symbol.
_list_symbols:
        mov     bx, _first_symbol
        xor     ax, ax
.count: inc     ax
        mov     bx, [bx]
        test    bx, bx
        jnz     .count
        shl     ax, 1
        push    ax
        call    _allocate
        pop     cx
        mov     dx, di
        mov     di, ax
        xchg    ax, cx
        mov     bx, _first_symbol
.list:  mov     ax, [bx]
        stosw
        xchg    ax, bx
        test    bx, bx
        jnz     .list
        mov     di, dx
        xchg    ax, cx
        ret

; void keep_passing(symbols, test). In the loop: SI the list, DI the symbol, BP the last one kept.
_keep_passing:
        mov     bx, sp
        push    si
        push    di
        push    bp
        mov     si, [bx+2]
        push    word [bx+4]
        xor     bp, bp
        mov     [_first_symbol], bp
.symbol:
        lodsw
        test    ax, ax
        jz      .done
        mov     di, ax
        add     ax, SYMBOL_FEATURES
        push    ax
        call    _passes
        pop     cx
        test    ax, ax
        jz      .discard
        mov     word [di+SYMBOL_NEXT], 0
        mov     [di+SYMBOL_PREV], bp
        mov     ax, di
        xchg    ax, [_paragraph_end]
        mov     [di+SYMBOL_BEFORE], ax
        test    bp, bp
        jnz     .chain
        mov     bp, _first_symbol
.chain: mov     [bp+SYMBOL_NEXT], di
        mov     bp, di
        jmp     .symbol
.discard:
        mov     [di+SYMBOL_PREV], ax
        mov     [di+SYMBOL_BEFORE], ax
        cmp     [di+SYMBOL_LINKED], al
        jne     .apart
        mov     ax, di
        xchg    ax, [_spare]
.apart: mov     [di+SYMBOL_NEXT], ax
        jmp     .symbol
.done:  pop     cx
        pop     bp
        pop     di
        pop     si
        ret
