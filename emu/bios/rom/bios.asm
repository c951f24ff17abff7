; Our BIOS for the XT: 8 KB at F000:E000. `make firmware` builds bios.bin from it.
;
; Left out: the power-on tests, graphics, the serial port, the printer, the cassette and ROM BASIC.

        cpu     8086
        org     0E000h

%include "data.inc"

; The host finds the video service here, so as to copy the screen's text to its standard output.
        dw      video_service

%include "start.asm"
%include "timer.asm"
%include "keyboard.asm"
%include "video.asm"
%include "teletype.asm"
%include "disk.asm"
%include "absent.asm"

; The assembler refuses a negative count, so the build fails if the code outgrows its place.
        times   1FF0h - ($ - $$) db 0FFh
        jmp     ROM_SEGMENT:power_on
        db      "01/01/86", 0
        db      0FEh                    ; The model: an XT.
        db      0
