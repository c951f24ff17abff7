; INT 13h, for floppy drives and hard disks alike. The controller is emu/devices/disk_controller.py.

; INT 1Eh points here. DOS copies and edits the table, but this controller has no use for it.
floppy_parameters:
        db      0CFh, 2, 37, 2, 9, 2Ah, 0FFh, 50h, 0F6h, 15, 2

; In: AH the function, DL the drive; for a transfer also AL sectors, CX and DH the place, ES:BX the memory.
; Out: AH the status, with the carry if it is not zero. AL the sectors moved. Function 8 changes CX and DX.
disk_service:
        sti
        push    ds
        use_data_area
        cmp     ah, 1
        je      .last_status
        push    ax
        call    command_disk
        pop     ax
        cmp     ah, 8
        mov     ax, [disk_command]
        jne     .answer
        test    ah, ah
        jnz     .answer
        mov     cx, [disk_command + 2]
        mov     dx, [disk_command + 4]
        test    al, al                  ; The type of a floppy drive; zero for a hard disk.
        jz      .answer
        mov     bx, ax
        xor     al, al
        push    cs
        pop     es
        mov     di, floppy_parameters
.answer:
        mov     [disk_status], ah
.done:  pop     ds
        cmp     ah, 1
        cmc
        retf    2
.last_status:
        mov     ah, [disk_status]
        mov     al, ah
        jmp     .done

; Hands the registers to the controller, and halts until it has finished. In: DS the data area.
command_disk:
        mov     [disk_command], ax
        mov     [disk_command + 2], cx
        mov     [disk_command + 4], dx
        mov     [disk_command + 6], bx
        mov     [disk_command + 8], es
        out     DISK_PORT, al
.check: cli
        cmp     byte [disk_busy], 0
        je      .finished
        sti                             ; No interrupt comes before the HLT, so none is missed.
        hlt
        jmp     .check
.finished:
        sti
        ret

; Notes how many drives of each kind there are. In: DS the data area. Changes AX, CX, DX.
count_drives:
        mov     ah, 8
        mov     dl, 80h
        call    command_disk
        mov     al, [disk_command + 4]
        mov     [hard_disks], al
        xor     dl, dl
        call    command_disk
        mov     al, [disk_command + 4]
        dec     al
        mov     cl, 6
        shl     al, cl
        or      [equipment], al
        ret
