; The boot sector of the floppy that is made from a folder with MS-DOS 2.
;
; As on the period's system disks, IO.SYS and MSDOS.SYS are the first two files and lie in one piece. Both are
; read to 0070:0000, and IO.SYS is entered with the segment of MSDOS.SYS in AX.

        cpu     8086
        org     7C00h

IO_SEGMENT      equ 70h
DIRECTORY       equ 500h
ENTRY_BYTES     equ 32
FILE_SIZE       equ 28

        jmp     short start
        nop
        times   8 db 0                  ; The host fills in the name and the parameters of the disk.
sector_bytes:   dw 0
cluster_sectors: db 0
reserved:       dw 0
fats:           db 0
root_entries:   dw 0
                dw 0
                db 0
fat_sectors:    dw 0
track_sectors:  dw 0
heads:          dw 0
        times   3Eh - ($ - $$) db 0

start:  cli
        xor     ax, ax
        mov     ds, ax
        mov     es, ax
        mov     ss, ax
        mov     sp, 7C00h
        sti
        cld
        mov     al, [fats]
        mul     word [fat_sectors]
        add     ax, [reserved]
        mov     bx, DIRECTORY
        call    read_sector
        mov     dx, [root_entries]
        mov     cl, 4
        shr     dx, cl
        add     ax, dx
        push    ax                      ; The first sector of the files.

        mov     si, io_name
        mov     di, DIRECTORY
        call    sectors_of_file
        xchg    ax, bp
        mov     di, DIRECTORY + ENTRY_BYTES
        call    sectors_of_file
        add     ax, bp
        xchg    ax, si
        pop     ax
        mov     di, IO_SEGMENT
        xor     bx, bx
.next:  mov     es, di
        call    read_sector
        inc     ax
        add     di, 512 / 16
        dec     si
        jnz     .next
        xchg    ax, bp
        mov     cl, 5
        shl     ax, cl
        add     ax, IO_SEGMENT
        jmp     IO_SEGMENT:0

; In: SI a name, DI a directory entry. Out: AX the sectors of its whole clusters, SI past the name.
sectors_of_file:
        mov     ax, [di + FILE_SIZE]
        mov     cx, 11
        repe cmpsb
        jne     no_system
        dec     ax
        mov     cl, 9
        shr     ax, cl
        mov     cl, [cluster_sectors]
        dec     cx
        or      ax, cx
        inc     ax
        ret

; In: AX the sector, ES:BX the memory. Changes CX, DX.
read_sector:
        push    ax
        xor     dx, dx
        div     word [track_sectors]
        mov     cl, dl
        inc     cx
        xor     dx, dx
        div     word [heads]
        mov     ch, al
        mov     dh, dl
        xor     dl, dl
        mov     ax, 0201h
        int     13h
        pop     ax
        jc      no_system
        ret

no_system:
        mov     si, message
.next:  lodsb
        test    al, al
        jz      .stop
        mov     ah, 0Eh
        int     10h
        jmp     .next
.stop:  int     18h

io_name:        db "IO      SYS", "MSDOS   SYS"
message:        db "The system files cannot be read", 13, 10, 0

        times   510 - ($ - $$) db 0
        dw      0AA55h
