; INT 10h in the colour adapter's text modes. It does not wait for a retrace, as a card without snow need not.
;
; Each function finds the caller's registers, but DS is the data area, ES video memory, and BP a frame in which
; it leaves its results. It may change any register but BP.

saved_ax        equ 0
saved_bx        equ 2
saved_cx        equ 4
saved_dx        equ 6
saved_bp        equ 12
saved_es        equ 14

video_functions:
        dw      set_mode, set_cursor_shape, set_cursor, read_cursor, read_light_pen, show_page
        dw      scroll_up, scroll_down, read_cell, write_cells, write_characters, set_border
        dw      no_function, no_function, teletype, read_mode
        dw      no_function, no_function, no_function, write_string
VIDEO_FUNCTIONS equ ($ - video_functions) / 2

video_service:
        sti
        cmp     ah, VIDEO_FUNCTIONS     ; Programs learn that there is no later adapter from unchanged registers.
        jae     .unknown
        cld
        push    ds
        push    es
        push    bp
        push    di
        push    si
        push    dx
        push    cx
        push    bx
        push    ax
        mov     bp, sp
        use_data_area
        mov     si, VIDEO_SEGMENT
        mov     es, si
        mov     al, ah
        cbw
        xchg    ax, si
        shl     si, 1
        mov     ax, [bp + saved_ax]
        call    [cs:video_functions + si]
        pop     ax
        pop     bx
        pop     cx
        pop     dx
        pop     si
        pop     di
        pop     bp
        pop     es
        pop     ds
.unknown:
        iret

; In: AL the mode. Any but 0 to 3 gives mode 2.
set_mode:
        and     al, 7Fh
        cmp     al, 3
        jbe     .text
        mov     al, 2
.text:  mov     [video_mode], al
        mov     bx, 40
        mov     cx, 800h
        cmp     al, 2
        mov     al, 28h                 ; Video on, and blinking.
        jb      .sized
        shl     bx, 1
        shl     cx, 1
        inc     ax
.sized: mov     [columns], bx
        mov     [page_bytes], cx
        mov     [mode_register], al
        mov     word [crtc_port], CRTC
        mov     dx, CRTC_MODE
        out     dx, al
        xor     di, di
        mov     ax, 0720h
        mov     cx, 2000h
        rep stosw
        mov     bx, 14
.cursor:
        mov     [cursors + bx], cx
        sub     bx, 2
        jnc     .cursor
        mov     cx, 0607h
        call    set_cursor_shape
        xor     al, al

; In: AL the page.
show_page:
        and     al, 7
        mov     [active_page], al
        mov     bh, al
        cbw
        mul     word [page_bytes]
        and     ah, 3Fh
        mov     [page_start], ax
        shr     ax, 1
        xchg    ax, cx
        mov     al, 12
        call    write_crtc_pair
        call    cursor_of_page
        jmp     set_cursor

; In: CX the first and last scan line.
set_cursor_shape:
        mov     [cursor_shape], cx
        mov     al, 10

; Writes CH to the 6845's register AL, and CL to the next. Changes AX, DX.
write_crtc_pair:
        mov     dx, CRTC
        mov     ah, ch
        out     dx, ax
        inc     ax
        mov     ah, cl
        out     dx, ax
no_function:
        ret

; In: BH the page. Out: DX its cursor, SI the cursor's place in the data area.
cursor_of_page:
        mov     dl, bh
        and     dx, 7
        shl     dx, 1
        mov     si, dx
        add     si, cursors
        mov     dx, [si]
        ret

; In: BH the page, DH the row, DL the column. Out: DI the cell's offset. Changes AX.
cell_offset:
        mov     al, [columns]
        mul     dh
        add     al, dl
        adc     ah, 0
        shl     ax, 1
        xchg    ax, di
        test    bh, bh
        jz      .found
        mov     al, [page_bytes + 1]
        mul     bh
        xchg    al, ah
        xor     al, al
        add     di, ax
.found: and     di, 3FFFh
        ret

; In: BH the page, DH the row, DL the column. Changes AX, CX, DX, SI, DI.
set_cursor:
        mov     cx, dx
        call    cursor_of_page
        mov     [si], cx
        cmp     bh, [active_page]
        jne     no_function
        mov     dx, cx
        call    cell_offset
        mov     cx, di
        shr     cx, 1
        mov     al, 14
        cmp     ch, [cursor_high]
        mov     [cursor_high], ch
        jne     write_crtc_pair
        mov     dx, CRTC
        inc     ax
        mov     ah, cl
        out     dx, ax
        ret

; In: BH the page. Out: DX the cursor, CX its shape.
read_cursor:
        call    cursor_of_page
        mov     [bp + saved_dx], dx
        mov     ax, [cursor_shape]
        mov     [bp + saved_cx], ax
        ret

; Out: AH=0, for a pen that is not pressed.
read_light_pen:
        mov     byte [bp + saved_ax + 1], 0
        ret

; In: BH the page. Out: AL the character at the cursor, AH its attribute.
read_cell:
        call    cursor_of_page
        call    cell_offset
        mov     ax, [es:di]
        mov     [bp + saved_ax], ax
        ret

; In: AL the character, BL the attribute, BH the page, CX how many. The cursor stays.
write_cells:
        push    ax
        call    cursor_of_page
        call    cell_offset
        pop     ax
        mov     ah, bl
        rep stosw
        ret

; The same, keeping the attributes that are there.
write_characters:
        push    ax
        call    cursor_of_page
        call    cell_offset
        pop     ax
        jcxz    .done
.next:  stosb
        inc     di
        loop    .next
.done:  ret

; In: BL the colour, if BH is 0.
set_border:
        test    bh, bh
        jnz     .done
        mov     al, bl
        and     al, 1Fh
        mov     [palette], al
        mov     dx, CRTC_COLOUR
        out     dx, al
.done:  ret

; Out: AL the mode, AH the columns, BH the page.
read_mode:
        mov     al, [video_mode]
        mov     ah, [columns]
        mov     [bp + saved_ax], ax
        mov     al, [active_page]
        mov     [bp + saved_bx + 1], al
        ret
