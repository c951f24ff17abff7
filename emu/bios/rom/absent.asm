; The services of adapters that are not fitted. Each answers as if its device had timed out.

; INT 14h. Out: AH the status.
serial_service:
        mov     ah, 80h
        iret

; INT 17h. Out: AH the status.
printer_service:
        mov     ah, 01h
        iret

; INT 15h. Programs tell an XT from an AT by this refusal. Out: AH=86h and the carry.
system_service:
        sti
        mov     ah, 86h
        stc
        retf    2
