; Our IO.SYS for MS-DOS 2: the drivers that each computer's maker had to write, over the BIOS.
; It follows Microsoft's DEVDRIV.DOC. `make firmware` builds io.bin from it.

        cpu     8086
        org     0

        jmp     start

%include "io_requests.asm"
%include "io_characters.asm"
%include "io_disks.asm"

        align   16, db 0
resident_end:

%include "io_start.asm"
