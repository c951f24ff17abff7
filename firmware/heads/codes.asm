; The inner loops of weighing; see heads.h. Arguments are on the stack and the result is in AX.
; Each changes BX, CX and DX, and keeps SI, DI and BP.
cpu 8086

extern _subjects

; BX = 263 * BX + AX, where AH is 0.
%macro mix_byte 0
        add ah, bl
        sub ax, bx
        shl bx, 1
        shl bx, 1
        shl bx, 1
        add bx, ax
%endmacro

section .text
global _text_code, _name_code, _answer_atoms, _make_key

_text_code:
        mov bx, sp
        mov dx, si
        mov si, [bx+2]
        mov cx, [bx+4]
        xor bx, bx
        jcxz coded
.next:  xor ax, ax
        lodsb
        mix_byte
        loop .next
coded:  mov si, dx
        xchg ax, bx
        ret

_name_code:
        mov bx, sp
        mov dx, si
        mov si, [bx+2]
        xor bx, bx
.next:  xor ax, ax
        lodsb
        test al, al
        jz coded
        mix_byte
        jmp .next

_answer_atoms:
        push bp
        mov bp, sp
        push si
        push di
        mov si, [bp+4]
        mov dx, [bp+6]
        mov di, [bp+8]
        mov bp, [bp+10]
        xor cx, cx
        test dx, dx
        jz finish
.atom:  lodsw                   ; The subject, and the number of steps.
        mov cl, ah
        cbw
        xchg ax, bx
        shl bx, 1
        mov bx, [_subjects+bx]
        inc cx
.field: lodsb
        cbw
        shl ax, 1
        add bx, ax
        mov ax, [bx]
        mov bx, bp
        add bx, ax
        loop .field
        stosw
        dec dx
        jnz .atom
finish: xchg ax, si
        pop di
        pop si
        pop bp
        ret

_make_key:
        push bp
        mov bp, sp
        push si
        push di
        mov si, [bp+4]
        mov di, [bp+8]
        mov bp, [bp+6]
        mov al, 0FFh
        stosb
        lodsw                   ; The template's number, and how many atoms it has.
        mov [di+2], al
        mov cl, ah
        xor ch, ch
        lodsb
        cbw
        shl ax, 1
        add ax, bp
        xchg ax, bx
        mov ax, [bx]
        stosw
        xor dx, dx
        dec cx
        jz .done
.atom:  lodsb
        cbw
        shl ax, 1
        add ax, bp
        xchg ax, bx
        mov ax, 9E37h
        mul dx
        add ax, [bx]
        xchg ax, dx
        loop .atom
.done:  mov [di+1], dx
        jmp finish
