; try_work(work) and give_up(reason); see workspace.h. The result is in AX, and SI, DI and BP are kept.
cpu 8086

extern _refuse

section .text
global _try_work, _give_up
_try_work:
        mov bx, sp
        push bp
        push si
        push di
        mov [way_out], sp
        call [bx+2]
        xor ax, ax
ended:  mov sp, [way_out]
        mov word [way_out], 0
        pop di
        pop si
        pop bp
        ret

_give_up:
        mov bx, sp
        mov ax, [bx+2]
        cmp word [way_out], 0
        jne ended
        jmp _refuse

section .data
way_out: dw 0
