; Chooses a word's reading by its neighbours; see morph_tables.h. host/choosing.c is the twin.

        cpu     8086
        global  _choose_reading
        extern  _pair_costs, _weights
%include "morph_tables.inc"

        section .text

; Points BX at the costs of what follows the context AL. Changes AX.
costs_after:
        mul     byte [_weights+WEIGHTS_CONTEXTS]
        add     ax, [_pair_costs]
        xchg    ax, bx
        ret

; const Reading *choose_reading(before, choices, following). Keeps SI, DI and BP; changes AX to DX.
; In the loop: SI the reading, CX its cost onwards, DX the least cost so far.
_choose_reading:
        mov     bx, sp
        mov     bx, [bx+4]
        lea     ax, [bx+CHOICES_READINGS]
        lea     cx, [bx+CHOICES_READINGS+READING_BYTES]
        cmp     cx, [bx+CHOICES_READINGS_END]
        jne     .several
        ret
.several:
        push    bp
        mov     bp, sp
        push    si
        push    di
        push    ax                      ; [bp-6] is the chosen one.
        xchg    ax, si
        mov     dx, 0FFFFh
.reading:
        mov     al, [si+READING_CONTEXT]
        call    costs_after
        mov     cl, [bx]                ; The edge is context 0.
        xor     ch, ch
        mov     di, [bp+8]
        test    di, di
        jz      .weigh
        push    bp
        mov     bp, [di+CHOICES_READINGS_END]
        add     di, CHOICES_READINGS
        mov     cx, 0FFFFh
.next:  mov     al, [di+READING_CONTEXT]
        xlatb
        xor     ah, ah
        add     ax, [di+READING_COST]
        cmp     ax, cx
        jae     .dearer
        xchg    ax, cx
.dearer:
        add     di, READING_BYTES
        cmp     di, bp
        jne     .next
        pop     bp
.weigh: mov     al, [bp+4]
        call    costs_after
        mov     al, [si+READING_CONTEXT]
        xlatb
        xor     ah, ah
        add     ax, cx
        add     ax, [si+READING_COST]
        cmp     ax, dx
        jae     .passed
        xchg    ax, dx
        mov     [bp-6], si
.passed:
        add     si, READING_BYTES
        mov     bx, [bp+6]
        cmp     si, [bx+CHOICES_READINGS_END]
        jne     .reading
        pop     ax
        pop     di
        pop     si
        pop     bp
        ret
