; Power-on and the bootstrap.

data_segment:   dw DATA_SEGMENT

; The handlers of INT 08h to 1Eh.
vectors:
        dw      timer_tick, key_interrupt, end_interrupt, end_interrupt
        dw      end_interrupt, end_interrupt, end_interrupt, end_interrupt
        dw      video_service, equipment_service, memory_service, disk_service
        dw      serial_service, system_service, keyboard_service, printer_service
        dw      no_system, bootstrap, clock_service, only_return
        dw      only_return, only_return, floppy_parameters
VECTOR_COUNT    equ ($ - vectors) / 2

power_on:
        cli
        cld
        xor     ax, ax
        mov     es, ax
        mov     ss, ax
        mov     sp, 7C00h
        xor     di, di
        mov     cx, 500h / 2
        rep stosw

        xor     di, di
        mov     cx, 8
.processor_vector:
        mov     ax, only_return
        stosw
        mov     ax, cs
        stosw
        loop    .processor_vector
        mov     si, vectors
        mov     cl, VECTOR_COUNT
.bios_vector:
        cs movsw
        stosw
        loop    .bios_vector

        mov     al, 13h                 ; The 8259: edges, alone, vectors from 8, an 8088.
        out     PIC_COMMAND, al
        mov     al, 8
        out     PIC_MASK, al
        mov     al, 9
        out     PIC_MASK, al
        mov     al, 0BCh                ; The timer, the keyboard and the disk.
        out     PIC_MASK, al
        mov     al, 36h                 ; A square wave of 65,536 pulses: 18.2 ticks a second.
        out     PIT_CONTROL, al
        xor     al, al
        out     PIT_COUNTER, al
        out     PIT_COUNTER, al

        use_data_area
        mov     al, 99h
        out     PPI_MODE, al
        mov     al, 40h                 ; The keyboard's clock runs. Show the low switches, then the high.
        out     PPI_CONTROL, al
        in      al, PPI_SWITCHES
        and     al, 0Fh
        mov     ah, al
        mov     al, 48h
        out     PPI_CONTROL, al
        in      al, PPI_SWITCHES
        mov     cl, 4
        shl     al, cl
        or      al, ah
        mov     [equipment], al
        in      ax, MEMORY_PORT
        mov     [memory_kb], ax

        mov     ax, key_buffer
        mov     [key_head], ax
        mov     [key_tail], ax
        mov     [key_buffer_span], ax
        mov     word [key_buffer_span + 2], key_buffer_end
        mov     ax, 3
        int     10h
        sti
        call    count_drives
        int     19h

; INT 19h: runs the first sector of floppy drive A, or else of the first hard disk, with the drive in DL.
bootstrap:
        sti
        xor     dx, dx
        mov     es, dx
        call    read_boot_sector
        jnc     .start
        mov     dl, 80h
        call    read_boot_sector
        jc      .none
        cmp     word [es:7DFEh], 0AA55h
        jne     .none
.start: jmp     0:7C00h
.none:  int     18h

; In: DX the drive, ES zero. Out: carry if it failed. Changes AX, BX, CX.
read_boot_sector:
        mov     ax, 0201h
        mov     bx, 7C00h
        mov     cx, 1
        int     13h
        ret

; INT 18h, where IBM had BASIC.
no_system:
        mov     si, .text
.next:  cs lodsb
        test    al, al
        jz      .stop
        mov     ah, 0Eh
        int     10h
        jmp     .next
.stop:  cli
        hlt
        jmp     .stop
.text:  db      "No system to boot", 13, 10, 0

; INT 11h. Out: AX the equipment list.
equipment_service:
        sti
        push    ds
        use_data_area
        mov     ax, [equipment]
        pop     ds
        iret

; INT 12h. Out: AX the RAM in KB.
memory_service:
        sti
        push    ds
        use_data_area
        mov     ax, [memory_kb]
        pop     ds
        iret

; A hardware interrupt that needs no work. The disk's only has to end a HLT.
end_interrupt:
        push    ax
        mov     al, END_OF_INTERRUPT
        out     PIC_COMMAND, al
        pop     ax
only_return:
        iret
