; The time of day.

TICKS_A_DAY     equ 1800B0h

; INT 08h: counts a tick, and calls the user's hook. Keeps every register.
timer_tick:
        sti
        push    ds
        push    ax
        push    dx
        use_data_area
        add     word [ticks], 1
        adc     word [ticks + 2], 0
        cmp     word [ticks + 2], TICKS_A_DAY >> 16
        jb      .counted
        cmp     word [ticks], TICKS_A_DAY & 0FFFFh
        jb      .counted
        xor     ax, ax
        mov     [ticks], ax
        mov     [ticks + 2], ax
        mov     byte [midnight], 1
.counted:
        int     1Ch
        cli                             ; Or a fast timer could nest its ticks without end.
        mov     al, END_OF_INTERRUPT
        out     PIC_COMMAND, al
        pop     dx
        pop     ax
        pop     ds
        iret

; INT 1Ah. AH=0 gives the ticks in CX:DX, and in AL whether midnight has passed. AH=1 sets them.
; An XT has no battery clock, so any other function sets the carry.
clock_service:
        sti
        push    ds
        use_data_area
        cmp     ah, 1
        ja      .refuse
        cli
        je      .set
        mov     dx, [ticks]
        mov     cx, [ticks + 2]
        mov     al, [midnight]
.done:  mov     byte [midnight], 0
        pop     ds
        iret
.set:   mov     [ticks], dx
        mov     [ticks + 2], cx
        jmp     .done
.refuse:
        pop     ds
        stc
        retf    2
