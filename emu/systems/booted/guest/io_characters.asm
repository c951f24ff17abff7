; The console, the clock, and AUX and PRN, to which nothing is attached.

; By command: start, media check, parameters, control input, input, look ahead, input status, flush input,
; output, output and verify, output status, flush output.
console_commands:
        dw      done, done, done, done, console_input, console_look, done, console_flush
        dw      console_output, console_output, done, done
absent_commands:
        dw      done, done, done, done, absent_input, busy, done, done, done, done, done, done
clock_commands:
        dw      done, done, done, done, clock_input, busy, done, done, clock_output, clock_output, done, done

second_byte:    db 0                    ; A special key is a zero, and then its scan code.
days:           dw 0                    ; Since 1980.

console_input:
        jcxz    .done
.next:  xor     al, al
        xchg    al, [cs:second_byte]
        test    al, al
        jnz     .store
.key:   xor     ah, ah
        int     16h
        test    ax, ax                  ; Ctrl-Break leaves a zero word.
        jz      .next
        test    al, al
        jnz     .store
        mov     [cs:second_byte], ah
.store: stosb
        loop    .next
.done:  jmp     done

console_look:
        mov     al, [cs:second_byte]
        test    al, al
        jnz     .found
        mov     ah, 1
        int     16h
        jz      .none
.found: mov     [bx + answer], al
        jmp     done
.none:  jmp     busy

console_flush:
        mov     byte [cs:second_byte], 0
.next:  mov     ah, 1
        int     16h
        jz      .done
        xor     ah, ah
        int     16h
        jmp     .next
.done:  jmp     done

console_output:
        jcxz    .done
.next:  mov     al, [es:di]
        inc     di
        int     29h
        loop    .next
.done:  jmp     done

; INT 29h, DOS's short way to the screen. In: AL the character. Keeps every register.
fast_output:
        push    ax
        push    bx
        mov     ah, 0Eh
        mov     bx, 7
        int     10h
        pop     bx
        pop     ax
        iret

; INT 1Bh: Ctrl-Break counts as Ctrl-C.
break_key:
        mov     byte [cs:second_byte], 3
        iret

absent_input:
        mov     al, 1Ah
        rep stosb
        jmp     done

; A tick is 65,536 pulses of 1,193,180 Hz, which makes 5 * 65,536 / 59,659 hundredths of a second.
TICK_DIVISOR    equ 59659

; Gives the days, minutes, hours, hundredths and seconds.
clock_input:
        xor     ah, ah
        int     1Ah
        cbw
        add     [cs:days], ax
        mov     ax, [cs:days]
        stosw
        mov     ax, dx
        mov     bx, cx
        shl     ax, 1
        rcl     bx, 1
        shl     ax, 1
        rcl     bx, 1
        add     ax, dx
        adc     bx, cx
        mov     dx, bx
        mov     cx, TICK_DIVISOR
        div     cx
        xchg    ax, bx
        xor     ax, ax
        div     cx
        mov     dx, bx                  ; DX:AX the hundredths since midnight.
        mov     cx, 6000
        div     cx
        mov     cl, 60
        div     cl
        xchg    al, ah
        stosw
        xchg    ax, dx
        mov     cl, 100
        div     cl
        xchg    al, ah
        stosw
        jmp     done

clock_output:
        mov     ax, [es:di]
        mov     [cs:days], ax
        mov     al, 100
        mul     byte [es:di + 5]
        add     al, [es:di + 4]
        adc     ah, 0
        xchg    ax, bx
        mov     al, 60
        mul     byte [es:di + 3]
        add     al, [es:di + 2]
        adc     ah, 0
        mov     cx, 6000
        mul     cx
        add     ax, bx
        adc     dx, 0
        mov     bx, dx                  ; BX:AX the hundredths since midnight.
        mov     cx, TICK_DIVISOR
        mul     cx
        xchg    ax, bx
        mov     si, dx
        mul     cx
        add     bx, 0FFFFh              ; Rounded up, so that the time reads back as no earlier.
        adc     ax, si
        adc     dx, 0
        add     ax, 4
        adc     dx, 0
        xchg    ax, bx
        xchg    ax, dx
        xor     dx, dx
        mov     si, 5
        div     si
        xchg    ax, cx
        xchg    ax, bx
        div     si
        xchg    ax, dx
        mov     ah, 1
        int     1Ah
        jmp     done
