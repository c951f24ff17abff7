; The BIOS data area at 0040:0000, where programs expect each field, and the ports.

ROM_SEGMENT     equ 0F000h
DATA_SEGMENT    equ 40h
VIDEO_SEGMENT   equ 0B800h

equipment       equ 10h
memory_kb       equ 13h
shift_keys      equ 17h
held_keys       equ 18h
typed_number    equ 19h                 ; Entered with Alt and the keypad.
key_head        equ 1Ah
key_tail        equ 1Ch
key_buffer      equ 1Eh
key_buffer_end  equ 3Eh
disk_status     equ 41h
video_mode      equ 49h
columns         equ 4Ah
page_bytes      equ 4Ch
page_start      equ 4Eh
cursors         equ 50h
cursor_shape    equ 60h
active_page     equ 62h
crtc_port       equ 63h
mode_register   equ 65h
palette         equ 66h
ticks           equ 6Ch
midnight        equ 70h
break_pressed   equ 71h
hard_disks      equ 75h
key_buffer_span equ 80h

; Ours, in a part that IBM left free. emu/devices/disk_controller.py and emu/bios/rom/__init__.py agree.
disk_command    equ 0D0h                ; AX, CX, DX, BX and ES of INT 13h, and then the answer.
disk_busy       equ 0DAh
awaiting_key    equ 0DBh                ; INT 16h is halted for want of a key.
empty_polls     equ 0DCh                ; How often it has been asked, and had none.
cursor_high     equ 0DEh                ; What the 6845's register 14 holds.

PIC_COMMAND     equ 20h
PIC_MASK        equ 21h
PIT_COUNTER     equ 40h
PIT_CONTROL     equ 43h
PPI_KEYBOARD    equ 60h
PPI_CONTROL     equ 61h
PPI_SWITCHES    equ 62h
PPI_MODE        equ 63h
DISK_PORT       equ 0E8h
MEMORY_PORT     equ 0EAh
CRTC            equ 3D4h
CRTC_MODE       equ 3D8h
CRTC_COLOUR     equ 3D9h

END_OF_INTERRUPT equ 20h
ROWS            equ 25

; Points DS at the data area. Changes no other register.
%macro  use_data_area 0
        mov     ds, [cs:data_segment]
%endmacro
