; The disks: the floppy drives from A: on, and then the hard disks. No disk is ever changed while DOS runs.

MOST_UNITS      equ 6

; A unit: its BIOS parameter block as in the boot sector, and then its drive.
track_sectors   equ 13
heads           equ 15
hidden_sectors  equ 17
drive           equ 19
UNIT_BYTES      equ 20

disk_commands:
        dw      disk_start, disk_check, disk_parameters, done, disk_input, busy, done, done
        dw      disk_output, disk_output, done, done

unit_count:     db 0
unit_pointers:
%assign index 0
%rep MOST_UNITS
        dw      units + index * UNIT_BYTES
%assign index index + 1
%endrep
units:          times MOST_UNITS * UNIT_BYTES db 0
function:       db 0

; Pairs of the BIOS's status and DOS's error. Any other is a general failure.
errors:         db 03h, 0, 80h, 2, 10h, 4, 40h, 6, 04h, 8, 0, 12

disk_start:
        mov     al, [cs:unit_count]
        mov     [bx + answer], al
        mov     si, unit_pointers
        jmp     short give_pointer

disk_check:
        mov     byte [bx + media_changed], 1
        jmp     done

disk_parameters:
        call    find_unit
give_pointer:
        mov     [bx + parameters], si
        mov     [bx + parameters + 2], cs
        jmp     done

; In: DS:BX the request. Out: SI its unit. Changes AX.
find_unit:
        mov     al, [bx + unit]
        cbw
        shl     ax, 1
        xchg    ax, si
        mov     si, [cs:unit_pointers + si]
        ret

disk_output:
        mov     byte [cs:function], 3
        jmp     short transfer
disk_input:
        mov     byte [cs:function], 2

; A track at a time, since the BIOS of a floppy goes no further in one call.
transfer:
        call    find_unit
        mov     ax, [bx + first_sector]
        push    cs
        pop     ds
        add     ax, [si + hidden_sectors]
        mov     bx, di
        mov     bp, cx                  ; The sectors that are left.
        xchg    ax, di                  ; The next of them.
.track: test    bp, bp
        jz      .done
        mov     ax, di
        xor     dx, dx
        div     word [si + track_sectors]
        mov     cx, [si + track_sectors]
        sub     cx, dx
        cmp     cx, bp
        jbe     .sized
        mov     cx, bp
.sized: push    cx
        inc     dx
        mov     cl, dl
        xor     dx, dx
        div     word [si + heads]
        mov     ch, al
        ror     ah, 1
        ror     ah, 1
        or      cl, ah
        mov     dh, dl
        mov     dl, [si + drive]
        pop     ax
        push    ax
        mov     ah, [function]
        int     13h
        pop     cx
        jc      .failed
        add     di, cx
        sub     bp, cx
        add     bh, cl
        add     bh, cl
        jmp     .track
.done:  jmp     done
.failed:
        mov     si, errors - 2
.find:  inc     si
        inc     si
        cmp     byte [si], 0
        je      .found
        cmp     [si], ah
        jne     .find
.found: mov     al, [si + 1]
        mov     ah, FAILED >> 8
        lds     bx, [request]
        sub     [bx + count], bp
        ret
