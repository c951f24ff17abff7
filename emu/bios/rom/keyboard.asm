; The keyboard: INT 09h turns scan codes into keys, and INT 16h hands them out.

SHIFTS          equ 03h
CONTROL         equ 04h
ALT             equ 08h
NUM_LOCK        equ 20h
CAPS_LOCK       equ 40h
FIRST_FUNCTION  equ 3Bh
SCROLL_LOCK_KEY equ 46h
FIRST_KEYPAD    equ 47h
LAST_KEY        equ 53h
NOTHING         equ 0FFh

; In the order of their bits in shift_keys. The last three are locks.
modifier_keys:  db 36h, 2Ah, 1Dh, 38h, SCROLL_LOCK_KEY, 45h, 3Ah

; By scan code, from 1 to 39h.
plain_keys:     db 27, "1234567890-=", 8, 9, "qwertyuiop[]", 13, NOTHING, "asdfghjkl;'`", NOTHING
                db "\zxcvbnm,./", NOTHING, "*", NOTHING, " "
shifted_keys:   db 27, "!@#$%^&*()_+", 8, 0, "QWERTYUIOP{}", 13, NOTHING, 'ASDFGHJKL:"~', NOTHING
                db "|ZXCVBNM<>?", NOTHING, NOTHING, NOTHING, " "
; From FIRST_KEYPAD on: the characters, and the scan codes that Ctrl gives.
keypad_keys:    db "789-456+1230."
keypad_control: db 77h, 0, 84h, 0, 73h, 0, 74h, 0, 75h, 0, 76h, 0, 0

; INT 09h. Keeps every register.
key_interrupt:
        sti
        push    ax
        push    bx
        push    cx
        push    ds
        use_data_area
        in      al, PPI_KEYBOARD
        mov     ah, al
        in      al, PPI_CONTROL
        or      al, 80h                 ; A pulse here lets the keyboard send its next byte.
        out     PPI_CONTROL, al
        and     al, 7Fh
        out     PPI_CONTROL, al
        call    take_scan_code
        cli
        mov     al, END_OF_INTERRUPT
        out     PIC_COMMAND, al
        pop     ds
        pop     cx
        pop     bx
        pop     ax
        iret

; In: AH the scan code, DS the data area. Changes AX, BX, CX.
take_scan_code:
        mov     al, ah
        and     al, 7Fh
        mov     ch, [shift_keys]
        cmp     ah, SCROLL_LOCK_KEY
        jne     .find
        test    ch, CONTROL
        jnz     .break
.find:  xor     bx, bx
        mov     cl, 1
.next:  cmp     al, [cs:modifier_keys + bx]
        je      .modifier
        inc     bx
        shl     cl, 1
        jns     .next
        cmp     ah, LAST_KEY            ; A release has the top bit set.
        ja      .done
        test    ah, ah
        jz      .done
        call    translate
        cmp     al, NOTHING
        jne     store_key
.done:  ret
.break: mov     ax, [key_tail]
        mov     [key_head], ax
        mov     byte [break_pressed], 80h
        int     1Bh
        xor     ax, ax
        jmp     store_key
.modifier:
        test    ah, 80h
        jnz     .released
        cmp     cl, ALT
        ja      .lock
        or      [shift_keys], cl
        ret
.lock:  xor     [shift_keys], cl
        ret
.released:
        cmp     cl, ALT
        ja      .done
        not     cl
        and     [shift_keys], cl
        cmp     cl, ~ALT & 0FFh
        jne     .done
        xor     ax, ax
        xchg    al, [typed_number]
        test    al, al
        jz      .done

; Puts the key in AX into the buffer, unless that is full. In: DS the data area. Changes BX.
store_key:
        mov     bx, [key_tail]
        mov     [bx], ax
        call    next_place
        cmp     bx, [key_head]
        je      .full
        mov     [key_tail], bx
.full:  ret

; Moves BX on by one key, round the buffer.
next_place:
        inc     bx
        inc     bx
        cmp     bx, [key_buffer_span + 2]
        jb      .inside
        mov     bx, [key_buffer_span]
.inside:
        ret

; In: AH a scan code, CH the shift keys. Out: AX the key, or AL=NOTHING. Changes BX.
translate:
        mov     bl, ah
        xor     bh, bh
        cmp     ah, FIRST_KEYPAD
        jae     translate_keypad
        cmp     ah, FIRST_FUNCTION
        jae     translate_function
        mov     al, [cs:plain_keys - 1 + bx]
        cmp     al, " "
        je      .done
        test    ch, ALT
        jnz     .alt
        test    ch, CONTROL
        jnz     .control
        test    ch, SHIFTS
        jz      .caps
        mov     al, [cs:shifted_keys - 1 + bx]
.caps:  test    ch, CAPS_LOCK
        jz      .done
        call    is_letter
        jnc     .done
        xor     al, 20h
.done:  ret
.alt:   call    is_letter
        mov     al, 0
        jc      .done
        cmp     ah, 2                   ; The top row, from 1 to =, becomes 78h to 83h.
        jb      .nothing
        cmp     ah, 0Dh
        ja      .nothing
        add     ah, 76h
        ret
.control:
        cmp     al, 27
        je      .done
        mov     bl, al
        mov     al, 10
        cmp     bl, 13
        je      .done
        mov     al, 7Fh
        cmp     bl, 8
        je      .done
        mov     al, bl
        cmp     al, "["                 ; These keys have their control character's sign above them.
        jae     .lettered
        mov     bl, ah
        mov     al, [cs:shifted_keys - 1 + bx]
        cmp     al, "@"
        jb      .nothing
.lettered:
        cmp     al, "`"
        je      .nothing
        cmp     al, "z"
        ja      .nothing
        and     al, 1Fh
        ret
.nothing:
        mov     al, NOTHING
        ret

; Out: the carry if AL is a letter.
is_letter:
        push    ax
        or      al, 20h
        sub     al, "a"
        cmp     al, 26
        pop     ax
        ret

translate_function:
        xor     al, al
        test    ch, ALT
        jnz     .alt
        test    ch, CONTROL
        jnz     .control
        test    ch, SHIFTS
        jnz     .shift
        ret
.alt:   add     ah, 10
.control:
        add     ah, 10
.shift: add     ah, 25
        ret

translate_keypad:
        mov     al, [cs:keypad_keys - FIRST_KEYPAD + bx]
        test    ch, ALT
        jnz     .alt
        test    ch, CONTROL
        jnz     .control
        cmp     al, "."
        jb      .done                   ; Plus and minus are never anything else.
        test    ch, SHIFTS
        jz      .lock
        xor     ch, NUM_LOCK
.lock:  test    ch, NUM_LOCK
        jnz     .done
        cmp     al, "5"
        je      .nothing
        xor     al, al
.done:  ret
.control:
        mov     ah, [cs:keypad_control - FIRST_KEYPAD + bx]
        xor     al, al
        test    ah, ah
        jnz     .done
        jmp     .nothing
.alt:   sub     al, "0"
        jb      .nothing
        mov     ah, [typed_number]
        aad
        mov     [typed_number], al
.nothing:
        mov     al, NOTHING
        ret

; INT 16h. AH=0 waits for a key, and gives it in AX. AH=1 gives it without taking it, or sets ZF if there is
; none. AH=2 gives the shift keys in AL. Functions 10h to 12h, of later keyboards, do the same.
keyboard_service:
        push    ds
        push    bx
        use_data_area
        mov     bl, ah
        and     bl, ~10h & 0FFh
        cmp     bl, 1
        jb      .read
        je      .check
        cmp     bl, 2
        jne     .done
        mov     al, [shift_keys]
.done:  pop     bx
        pop     ds
        iret
.wait:  mov     byte [awaiting_key], 1
        sti
        hlt
        cli
.read:  mov     bx, [key_head]
        cmp     bx, [key_tail]
        je      .wait
        mov     byte [awaiting_key], 0
        mov     ax, [bx]
        call    next_place
        mov     [key_head], bx
        jmp     .done
.check: mov     bx, [key_head]
        mov     ax, [bx]
        cmp     bx, [key_tail]
        jne     .checked
        inc     word [empty_polls]
        cmp     bx, bx
.checked:
        sti
        pop     bx
        pop     ds
        retf    2
