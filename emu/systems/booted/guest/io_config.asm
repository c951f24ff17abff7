; CONFIG.SYS, of which BUFFERS and FILES are obeyed. It is part of io_start.asm.

; Sets `buffers` and `files`. A later line overrides an earlier one.
read_configuration:
        mov     dx, configuration_name
        mov     ax, 3D00h
        int     21h
        jc      .done
        xchg    ax, bx
        mov     dx, scratch
        mov     cx, SCRATCH_BYTES - 1
        mov     ah, 3Fh
        int     21h
        xchg    ax, si
        mov     byte [scratch + si], 0
        mov     ah, 3Eh
        int     21h
        push    cs
        pop     es
        mov     si, scratch
.line:  mov     di, buffers
        call    take_setting
        mov     di, files
        call    take_setting
.skip:  lodsb
        cmp     al, 10
        je      .line
        test    al, al
        jnz     .skip
.done:  ret

; In: SI a line, DI a setting: its value, its name's length, and its name. Keeps SI.
take_setting:
        push    si
        mov     bx, di
        mov     cl, [di + 1]
        xor     ch, ch
        inc     di
        inc     di
        repe cmpsb
        jne     .done
        xor     ah, ah
.digit: lodsb
        sub     al, "0"
        cmp     al, 9
        ja      .taken
        aad
        mov     ah, al
        jmp     .digit
.taken: test    ah, ah
        jz      .done
        mov     [bx], ah
.done:  pop     si
        ret

; DOS starts with five open files and one buffer. The others go into a block of its own.
add_tables:
        mov     bx, 0FFFFh
        mov     ah, 48h
        int     21h
        mov     ah, 48h
        int     21h
        push    ax
        xchg    ax, dx                  ; The next free segment.
        mov     al, [files]
        sub     al, OWN_FILES
        jbe     .buffer
        xor     ah, ah
        les     di, [dos_lists]
        les     di, [es:di + file_tables]
        mov     word [es:di], 0
        mov     [es:di + 2], dx
        mov     es, dx
        mov     word [es:0], -1
        mov     [es:4], ax
        mov     ah, FILE_BYTES
        mul     ah
        mov     cx, ax
        mov     di, 6
        xor     al, al
        rep stosb
        call    pass_table
.buffer:
        dec     byte [buffers]
        jz      .trim
        mov     es, dx
        xor     di, di
        push    ds
        lds     bx, [dos_lists]
        lea     si, [bx + first_buffer]
        movsw
        movsw
        mov     ax, 00FFh               ; It holds no drive's sector, and is clean.
        stosw
        mov     word [bx + first_buffer], 0
        mov     [bx + first_buffer + 2], dx
        mov     di, [bx + largest_sector]
        pop     ds
        add     di, BUFFER_HEADER
        call    pass_table
        jmp     .buffer
.trim:  pop     ax
        mov     es, ax
        mov     bx, dx
        sub     bx, ax
        dec     ax
        push    ax
        mov     ah, 4Ah
        int     21h
        pop     es
        mov     word [es:1], OWNED_BY_DOS
        ret

; Moves the segment DX past DI bytes. Changes CL, DI.
pass_table:
        add     di, 15
        mov     cl, 4
        shr     di, cl
        add     dx, di
        ret
