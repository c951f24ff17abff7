; The video functions that move text: scrolling and the teletype. They are called as those of video.asm are.

; In: CX the top left corner, DX the bottom right, AL the lines (0 for all), BH the blank lines' attribute.
scroll_down:
        mov     bl, 1
        jmp     scroll
scroll_up:
        xor     bl, bl
scroll:
        cmp     dh, ROWS
        jb      .rows_fit
        mov     dh, ROWS - 1
.rows_fit:
        cmp     dl, [columns]
        jb      .columns_fit
        mov     dl, [columns]
        dec     dl
.columns_fit:
        cmp     dh, ch
        jb      .done
        cmp     dl, cl
        jb      .done
        push    bp
        push    ds
        push    ax
        push    bx
        push    dx
        mov     bp, [columns]           ; From one row to the next.
        shl     bp, 1
        mov     dl, cl
        test    bl, bl
        jz      .from_top
        neg     bp
        jmp     .corner
.from_top:
        mov     dh, ch
.corner:
        mov     bh, [active_page]
        call    cell_offset
        pop     dx
        pop     bx
        pop     ax
        sub     dx, cx
        add     dx, 0101h               ; DH the height, DL the width.
        dec     al
        cmp     al, dh
        jb      .some
        mov     al, dh
        dec     al
.some:  inc     al
        mov     bl, al                  ; The rows to blank.
        sub     dh, al                  ; The rows to move.
        push    dx
        cbw
        mul     bp
        pop     dx
        add     ax, di
        xchg    ax, si
        xor     cx, cx
        mov     cl, dl
        sub     bp, cx
        sub     bp, cx
        push    es
        pop     ds
        test    dh, dh
        jz      .blank
.move:  mov     cl, dl
        rep movsw
        add     si, bp
        add     di, bp
        dec     dh
        jnz     .move
.blank: mov     ah, bh
        mov     al, " "
        mov     cl, dl
        rep stosw
        add     di, bp
        dec     bl
        jnz     .blank
        pop     ds
        pop     bp
.done:  ret

; In: AL the character. Bell, backspace, line feed and return are obeyed.
teletype:
        mov     bh, [active_page]
        call    cursor_of_page
        cmp     al, 13
        jbe     .control
.plain: mov     cl, al
        call    cell_offset
        mov     [es:di], cl
        inc     dl
        cmp     dl, [columns]
        jb      .place
        xor     dl, dl
.feed:  inc     dh
        cmp     dh, ROWS
        jb      .place
        mov     dh, ROWS - 1
        push    bx
        push    dx
        call    cell_offset
        mov     bh, [es:di + 1]
        mov     al, 1
        xor     cx, cx
        mov     dl, 0FFh
        call    scroll_up
        pop     dx
        pop     bx
.place: jmp     set_cursor
.control:
        je      .return
        cmp     al, 10
        je      .feed
        cmp     al, 7
        je      .place
        cmp     al, 8
        jne     .plain
        sub     dl, 1
        jnc     .place
.return:
        xor     dl, dl
        jmp     .place

; In: ES:BP the text, CX its length, DX the place, BL the attribute. AL bit 0: the cursor stays after it.
; AL bit 1: each character is followed by its attribute.
write_string:
        mov     bh, [active_page]
        push    dx
        call    cursor_of_page
        pop     ax
        push    dx
        push    cx
        xchg    ax, dx
        call    set_cursor
        pop     cx
        mov     si, [bp + saved_bp]
        jcxz    .written
.next:  push    ds
        mov     ds, [bp + saved_es]
        lodsb
        test    byte [bp + saved_ax], 2
        jz      .fetched
        mov     bl, [si]
        inc     si
.fetched:
        pop     ds
        push    si
        push    cx
        push    bx
        cmp     al, 13
        jbe     .type
        mov     cx, 1
        call    write_cells
.type:  call    teletype
        pop     bx
        pop     cx
        pop     si
        loop    .next
.written:
        pop     dx
        test    byte [bp + saved_ax], 1
        jnz     .done
        jmp     set_cursor
.done:  ret
