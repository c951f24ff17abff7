; The chain of devices, and the way in and out that all of them share.

; A request's fields.
unit            equ 1
command         equ 2
status          equ 3
answer          equ 13                  ; The number of units, or a character that is waiting.
media_changed   equ 14
address         equ 14
count           equ 18
parameters      equ 18
first_sector    equ 20

DONE            equ 0100h
BUSY            equ 0300h
FAILED          equ 8100h
LAST_COMMAND    equ 11

; Arguments: the next device, the attributes, the entry and the name.
%macro  device 4
        dw      %1, IO_SEGMENT, %2, strategy, %3
        db      %4
%endmacro

IO_SEGMENT      equ 70h

console:        device auxiliary, 8013h, console_entry, "CON     "
auxiliary:      device printer, 8000h, absent_entry, "AUX     "
printer:        device clock, 8000h, absent_entry, "PRN     "
clock:          device disks, 8008h, clock_entry, "CLOCK$  "
disks:          dw -1, -1, 0, strategy, disk_entry
                times 8 db 0

request:        dd 0

; In: ES:BX the request.
strategy:
        mov     [cs:request], bx
        mov     [cs:request + 2], es
        retf

console_entry:
        push    si
        mov     si, console_commands
        jmp     short dispatch
absent_entry:
        push    si
        mov     si, absent_commands
        jmp     short dispatch
clock_entry:
        push    si
        mov     si, clock_commands
        jmp     short dispatch
disk_entry:
        push    si
        mov     si, disk_commands

; A command finds DS:BX the request, ES:DI its address and CX its count. It may change any register, and
; returns the status in AX.
dispatch:
        push    ax
        push    bx
        push    cx
        push    dx
        push    di
        push    bp
        push    ds
        push    es
        cld
        lds     bx, [cs:request]
        mov     al, [bx + command]
        cmp     al, LAST_COMMAND
        ja      .unknown
        cbw
        shl     ax, 1
        add     si, ax
        les     di, [bx + address]
        mov     cx, [bx + count]
        call    [cs:si]
.leave: lds     bx, [cs:request]
        mov     [bx + status], ax
        pop     es
        pop     ds
        pop     bp
        pop     di
        pop     dx
        pop     cx
        pop     bx
        pop     ax
        pop     si
        retf
.unknown:
        mov     ax, FAILED + 3
        jmp     .leave

done:   mov     ax, DONE
        ret

busy:   mov     ax, BUSY
        ret
