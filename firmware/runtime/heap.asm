; The heap: one pointer that moves up. harness/toolkit/memory.py simulates it.

        cpu     8086
        global  _allocate, _heap_release, _heap_end_segment, _heap_top, _heap_high
        extern  _cache_yield, _segment_full

SEGMENT_LIMIT   equ 0FFF0h

        section .text

; void *allocate(bytes). Changes AX to DX.
_allocate:
        mov     bx, sp
        mov     cx, [bx+2]
        mov     bx, [_heap_top]
        mov     ax, bx
        add     ax, cx
        jc      .full
        mov     [_heap_top], ax
        cmp     ax, [_heap_high]
        ja      .grow
.clear: mov     dx, di
        mov     di, bx
        xor     ax, ax
        shr     cx, 1
        rep stosw
        jnc     .done
        stosb
.done:  mov     di, dx
        xchg    ax, bx
        ret
.grow:  cmp     ax, SEGMENT_LIMIT
        ja      .full
        mov     [_heap_high], ax
        push    bx
        push    cx
        call    _cache_yield
        pop     cx
        pop     bx
        jmp     .clear
.full:  jmp     _segment_full

; void heap_release(mark). Changes AX, BX.
_heap_release:
        mov     bx, sp
        mov     ax, [bx+2]
        mov     [_heap_top], ax
        ret

; unsigned heap_end_segment(void). Changes AX, CX.
_heap_end_segment:
        mov     ax, [_heap_high]
        add     ax, 15
        mov     cl, 4
        shr     ax, cl
        mov     cx, ds
        add     ax, cx
        ret

        section .data
_heap_top:      dw 0
_heap_high:     dw 0
