; Starting MS-DOS 2: what Microsoft's SYSINIT module did for other makers, as SYSINIT.DOC describes it.
; This part runs at the top of memory, and is then forgotten.

DOS_SEGMENT     equ IO_SEGMENT + (resident_end - $$) / 16
DOS_BYTES       equ 5000h
SCRATCH_BYTES   equ 1024
STACK_BYTES     equ 256
TOP_BYTES       equ (scratch - $$) + SCRATCH_BYTES + STACK_BYTES

; What DOS gives back when it has started, and the entries of two of its lists.
file_tables     equ 4
largest_sector  equ 11h
first_buffer    equ 13h
OWN_FILES       equ 5
FILE_BYTES      equ 28h
BUFFER_HEADER   equ 16
OWNED_BY_DOS    equ 8

; In: AX the segment at which the boot sector left MSDOS.SYS.
start:  xchg    ax, bp
        int     12h
        mov     cl, 6
        shl     ax, cl
        push    cs
        pop     ds
        mov     [memory_top], ax
        sub     ax, (TOP_BYTES + 15) / 16
        mov     es, ax
        cli
        mov     ss, ax
        mov     sp, TOP_BYTES & ~1
        sti
        xor     si, si
        xor     di, di
        mov     cx, scratch
        rep movsb
        push    es
        mov     ax, .moved
        push    ax
        retf
.moved: call    find_disks
        xor     ax, ax
        mov     ds, ax
        mov     word [29h * 4], fast_output
        mov     word [29h * 4 + 2], IO_SEGMENT
        mov     word [1Bh * 4], break_key
        mov     word [1Bh * 4 + 2], IO_SEGMENT

        mov     ds, bp
        mov     ax, DOS_SEGMENT
        mov     es, ax
        xor     si, si
        xor     di, di
        mov     cx, DOS_BYTES / 2
        rep movsw
        mov     ax, IO_SEGMENT
        mov     ds, ax
        mov     si, console
        mov     dx, [cs:memory_top]
        call    DOS_SEGMENT:0
        sti
        cld
        mov     [cs:dos_lists], di
        mov     [cs:dos_lists + 2], es

        mov     bx, cs                  ; DOS has made us a PSP in free memory, which is about to be used.
        sub     bx, 10h
        mov     es, bx
        xor     si, si
        xor     di, di
        mov     cx, 80h
        rep movsw
        mov     ah, 50h
        int     21h
        push    cs
        pop     ds
        call    read_configuration
        call    add_tables
        call    open_handles

        push    cs
        pop     es
        mov     bx, exec_block
        mov     [bx + 4], cs
        mov     [bx + 8], cs
        mov     [bx + 12], cs
        mov     dx, shell_name
        mov     ax, 4B00h
        int     21h
        push    cs
        pop     ds
        mov     dx, no_shell
        mov     ah, 9
        int     21h
        int     18h

; Opens the five standard handles. The three that DOS starts with serve only its character functions.
open_handles:
        mov     bx, 2
.close: mov     ah, 3Eh
        int     21h
        dec     bx
        jns     .close
        mov     dx, console_name
        mov     ax, 3D02h
        int     21h
        xchg    ax, bx
        mov     ah, 45h
        int     21h
        mov     ah, 45h
        int     21h
        mov     dx, auxiliary_name
        mov     ax, 3D02h
        int     21h
        mov     dx, printer_name
        mov     ax, 3D01h
        int     21h
        ret

; Fills in the resident table of units from each disk's boot sector. Keeps BP.
find_disks:
        push    cs
        pop     ds
        mov     di, units
        int     11h
        rol     al, 1
        rol     al, 1
        and     ax, 3
        jnz     .floppies
        inc     ax                      ; A: and B: are always there.
.floppies:
        inc     ax
        xchg    ax, cx
        xor     dx, dx
.floppy:
        push    cx
        mov     cx, 1
        call    add_unit
        pop     cx
        inc     dx
        loop    .floppy
        mov     dx, 80h
.hard:  mov     cx, 1
        call    read_scratch
        jc      .done
        mov     si, scratch + 1BEh
.partition:
        cmp     byte [si + 4], 1        ; DOS 2 knows only the 12-bit FAT.
        je      .found
        add     si, 16
        cmp     si, scratch + 1FEh
        jb      .partition
        jmp     .next
.found: push    word [si + 8]
        mov     dh, [si + 1]
        mov     cx, [si + 2]
        call    add_unit
        pop     word [es:di - UNIT_BYTES + hidden_sectors]
.next:  xor     dh, dh
        inc     dx
        cmp     dl, 82h
        jb      .hard
.done:  ret

; In: CX and DX a boot sector's place, DI the unit. Out: ES:DI the next unit. Changes AX, BX, CX, SI.
add_unit:
        mov     si, old_formats + 2 * hidden_sectors
        call    read_scratch
        jc      .copy
        mov     si, scratch + 11
        cmp     word [si], 512
        je      .copy
        inc     cx                      ; A disk of DOS 1 tells its format only by its FAT's first byte.
        call    read_scratch
        mov     al, [scratch]
        not     al
        and     al, 3
        mov     ah, hidden_sectors
        mul     ah
        add     ax, old_formats
        xchg    ax, si
.copy:  mov     ax, IO_SEGMENT
        mov     es, ax
        mov     cx, hidden_sectors
        rep movsb
        xor     ax, ax
        stosw
        mov     al, dl
        stosb
        inc     byte [es:unit_count]
        ret

; In: CX and DX the sector's place. Out: the carry if it failed. Changes AX, BX, ES.
read_scratch:
        push    cs
        pop     es
        mov     bx, scratch
        mov     ax, 0201h
        int     13h
        ret

%include "io_config.asm"

; Arguments: sectors a cluster, root entries, sectors, media, FAT sectors, sectors a track, heads.
%macro  format 7
        dw      512
        db      %1
        dw      1
        db      2
        dw      %2, %3
        db      %4
        dw      %5, %6, %7
%endmacro

old_formats:
        format  2, 112, 640, 0FFh, 1, 8, 2
        format  1, 64, 320, 0FEh, 1, 8, 1
        format  2, 112, 720, 0FDh, 2, 9, 2
        format  1, 64, 360, 0FCh, 2, 9, 1

memory_top:         dw 0
dos_lists:          dd 0
buffers:            db 2, 8, "BUFFERS="
files:              db 8, 6, "FILES="
configuration_name: db "\CONFIG.SYS", 0
console_name:       db "\DEV\CON", 0
auxiliary_name:     db "\DEV\AUX", 0
printer_name:       db "\DEV\PRN", 0
shell_name:         db "\COMMAND.COM", 0
shell_tail:         db 2, "/P", 13
no_name:            db 0, "           "
exec_block:         dw 0, shell_tail, 0, no_name, 0, no_name, 0
no_shell:           db "COMMAND.COM cannot be started", 13, 10, "$"
scratch:
