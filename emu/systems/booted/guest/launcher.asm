; PROPER16.COM, which AUTOEXEC.BAT starts. It makes whatever DOS call the host has put in its registers.
; launcher.py knows the table at its start.

        cpu     8086
        org     100h

HOST_PORT       equ 0ECh

        jmp     short report
        dw      make_call, ctrl_c, critical_error, free_space

make_call:
        int     21h
report: out     HOST_PORT, al           ; The host stops the machine here, and reads the result.
        jmp     report

; INT 23h: end the program, without the interpreter's question about the batch file.
ctrl_c: stc
        retf

; INT 24h. The host has a trap here, and ends the run with a message.
critical_error:
        mov     al, 2
        iret

        align   2, db 0
free_space:
