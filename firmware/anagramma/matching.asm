; Runs packages of rules, and finds where their left sides match; see rules.h. The C entry points keep SI, DI and BP.

        cpu     8086
        global  _passes, _first_passing, _run_packages
        extern  _tests, _barriers, _variables, _first_symbol, _present, _skipping
        extern  _act, _same_name, _rule_applied, _fetch_rules
%include "rules.inc"

; What is left of TEST_ENDS when it is read as a forbidding pair.
NO_OFFSET       equ 63

        section .text

; Sets CF if the symbol DI passes the test at offset SI. Changes AX, BX, SI.
symbol_passes:
        lea     bx, [di+SYMBOL_FEATURES]
; The same for the features at BX.
features_pass:
        add     si, [_tests]
; The same for the pairs from the address SI on.
pairs_pass:
        lodsw
        shr     al, 1
        jc      .other
        xlatb
        test    al, ah
        jnz     pairs_pass
        ret                             ; TEST has cleared CF.
.skip:  lodsw
        shr     al, 1
        jc      .skip
        jmp     pairs_pass
.other: shr     al, 1
        jc      .forbid
        xlatb
        test    al, ah
        jz      pairs_pass
        jmp     .skip
.allowed:
        lodsw
        shr     al, 1
        shr     al, 1
.forbid:
        cmp     al, NO_OFFSET
        je      .passed
        xlatb
        test    al, ah
        jz      .allowed
        ret
.passed:
        stc
        ret

; int passes(features, test). Changes AX to DX.
_passes:
        mov     bx, sp
        mov     cx, si
        mov     si, [bx+4]
        mov     bx, [bx+2]
        call    features_pass
        sbb     ax, ax
        mov     si, cx
        ret

; Moves DI on to the first symbol that passes the test at offset CX, or to 0. Changes AX, BX, DX, SI.
; Nearly all symbols fail the first requirement, so if that takes one mask or two, they stay in registers.
scan:
        test    di, di
        jz      .done
.again: mov     si, cx
        add     si, [_tests]
        xor     bx, bx
        lodsw
        mov     bl, al
        shr     bl, 1
        jc      .several
.one:   test    [bx+di+SYMBOL_FEATURES], ah
        jnz     .rest
%rep 2                                  ; A jump that is taken empties the queue.
        mov     di, [di+SYMBOL_NEXT]
        test    di, di
        jz      .done
        test    [bx+di+SYMBOL_FEATURES], ah
        jnz     .rest
%endrep
        mov     di, [di+SYMBOL_NEXT]
        test    di, di
        jnz     .one
.done:  ret
.several:
        shr     bl, 1
        jc      .whole
        mov     dx, [si]
        shr     dl, 1
        jc      .whole
        xchg    dl, bl
        mov     si, bx
        mov     bl, dl
.two:   test    [bx+di+SYMBOL_FEATURES], ah
        jnz     .whole
        xchg    bx, si
        xchg    ah, dh
        test    [bx+di+SYMBOL_FEATURES], ah
        jnz     .whole
        mov     di, [di+SYMBOL_NEXT]
        test    di, di
        jnz     .two
        ret
.whole: mov     si, cx
        add     si, [_tests]
.rest:  lea     bx, [di+SYMBOL_FEATURES]
        call    pairs_pass
        jc      .done
        mov     di, [di+SYMBOL_NEXT]
        test    di, di
        jnz     .again
        ret

; Symbol *first_passing(symbol, test). Changes AX to DX.
_first_passing:
        mov     bx, sp
        push    si
        push    di
        mov     di, [bx+2]
        mov     cx, [bx+4]
        call    scan
        xchg    ax, di
        pop     di
        pop     si
        ret

; int run_packages(package). Changes AX to DX. In the loop, BP is the package and then its rule.
_run_packages:
        mov     bx, sp
        push    si
        push    di
        push    bp
        mov     bp, [bx+2]
        mov     byte [applied], 0       ; A refusal may have left it set.
        jmp     short .package
.paged: cmp     [_skipping], ah
        je      .fetch
        lea     si, [bp+PACKAGE_RULES+PAGE_KEY_BYTES]
        mov     cx, [bp+PACKAGE_BYTES]
        shr     cx, 1
        shr     cx, 1
        dec     cx                      ; The count of its rules, since the head is between 4 and 7 bytes long.
.keys:  lodsw                           ; The page stays where it is unless one of its rules could apply.
        xlatb
        test    al, ah
        lodsw
        loopz   .keys
        jz      .next_package
        xlatb
        test    al, ah
        jnz     .fetch
        jcxz    .next_package
        jmp     .keys
.fetch: push    bp
        call    _fetch_rules
        pop     cx
        jmp     short .first
.ended: jmp     .return
.next_package:
        add     bp, [bp+PACKAGE_BYTES]
.package:
        mov     bx, _present
        mov     al, [bp]
        cbw
        cmp     al, PAGED
        je      .paged
        test    al, al
        jz      .ended
        cmp     [_skipping], ah
        je      .enter
        mov     si, [bp+PACKAGE_GATE]
        call    features_pass
        jnc     .next_package
.enter: lea     ax, [bp+PACKAGE_RULES]
.first: mov     [package], bp
        mov     byte [pass_applied], 0
        xchg    ax, bp
.rule:  xor     cx, cx
        mov     bx, _present
        cmp     [_skipping], cl
        jne     .skip
        cmp     [bp], cl
        jne     .try
.passed:
        mov     bp, [package]
        cmp     byte [bp], CYCLE
        jne     .next_package
        cmp     byte [pass_applied], 0
        jne     .package
        jmp     .next_package
.skip:  add     bp, cx
        mov     cl, [bp]
        jcxz    .passed
        mov     ax, [bp+RULE_KEYS]
        xlatb
        test    al, ah
        jz      .skip
        mov     ax, [bp+RULE_KEYS+2]
        xlatb
        test    al, ah
        jz      .skip
.try:   mov     di, [_first_symbol]
.scan:  mov     cx, [bp+RULE_STEPS+STEP_TEST]
        call    scan
        test    di, di
        jz      .scanned
        mov     [rule], bp
        mov     [_variables], di
        add     bp, RULE_STEPS+STEP_BYTES
        call    match
        mov     bp, [rule]
        mov     di, [_variables]        ; Absorbing puts the head there.
        mov     di, [di+SYMBOL_NEXT]
        jmp     .scan
.scanned:
        shr     byte [applied], 1       ; Tests and clears it.
        jc      .applied
.next_rule:
        mov     al, [bp]
        xor     ah, ah
        add     bp, ax
        jmp     .rule
.applied:
        mov     byte [pass_applied], 1
        push    bp
        call    _rule_applied
        pop     cx
        test    ax, ax
        jz      .next_rule
.return:
        pop     bp
        pop     di
        pop     si
        ret

; Acts on the rule for each way in which the steps from BP on succeed. Keeps only BP.
match:
        mov     al, [bp]
        cmp     al, STEPS_END
        je      .act
        mov     bx, ax
        and     bx, 7
        shl     bx, 1
        mov     di, [_variables+bx]
        and     ax, MOTION_BITS
        cmp     al, MOTION_NEAR
        je      .near
        ja      .stay
        shr     ax, 1
        shr     ax, 1
        xchg    cx, ax
.walk:  call    walk
.tried: jc      .done
.none:  test    byte [bp], MODE_NO
        jz      .done
        add     bp, STEP_BYTES
        call    match
        sub     bp, STEP_BYTES
.done:  ret
.near:  push    di
        mov     cx, SYMBOL_PREV
        call    walk
        pop     di
        mov     cx, SYMBOL_NEXT
        jnc     .walk
        ret
.stay:  cmp     al, MOTION_IS
        jb      .links
        ja      .like
        mov     si, [bp+STEP_TEST]
        call    symbol_passes
        jnc     .none
.self:  call    found
        jmp     .tried
.like:  mov     bl, [bp+STEP_OPERAND]
        shl     bx, 1
        push    word [_variables+bx]
        push    di
        call    _same_name
        add     sp, 4
        test    ax, ax
        jz      .none
        jmp     .self
.act:   mov     byte [applied], 1
        mov     bx, [rule]
        mov     al, [bx]
        xor     ah, ah
        add     ax, bx
        push    ax
        lea     ax, [bp+1]
        push    ax
        call    _act
        add     sp, 4
        ret
.links: mov     cx, [di+SYMBOL_LINKS]
.link:  jcxz    .none
        mov     bx, cx
        mov     al, [bx+LINK_ROLE]
        cmp     al, [bp+STEP_OPERAND]
        jne     .other
        mov     di, [bx+LINK_FILLER]
        mov     si, [bp+STEP_TEST]
        call    symbol_passes
        mov     bx, cx
        jnc     .other
        push    bx
        call    found
        pop     bx
        jc      .ended
.other: mov     cx, [bx+LINK_NEXT]
        jmp     .link
.ended: ret

; Searches from DI along the pointer at offset CX, for the step at BP. Sets CF if the step is settled.
; Keeps only BP.
; Where the test begins with one mask, and the barrier is one mask or none, both stay in registers.
walk:
        mov     bl, [bp+STEP_OPERAND]
        cmp     bl, NEIGHBOUR_ONLY
        je      .step
        mov     si, [bp+STEP_TEST]
        add     si, [_tests]
        mov     dx, [si]
        shr     dl, 1
        jc      .step
        xor     ax, ax
        mov     bh, al
        shl     bx, 1
        jz      .masks
        add     bx, [_barriers]
        mov     si, [bx]
        add     si, [_tests]
        lodsw
        shr     al, 1
        jc      .step
        cmp     byte [si], TEST_ENDS
        jne     .step
.masks: mov     bx, di
        mov     si, dx
        and     si, 0FFh
        mov     di, ax
        and     di, 0FFh
.quick: add     bx, cx
        mov     bx, [bx]
        test    bx, bx
        jz      .done
        test    [bx+si+SYMBOL_FEATURES], dh
        jnz     .likely
        test    [bx+di+SYMBOL_FEATURES], ah
        jz      .quick
        ret
.likely:
        mov     di, bx
        jmp     short .test
.step:  mov     bx, cx
        mov     di, [bx+di]
        test    di, di
        jz      .done
.test:  mov     si, [bp+STEP_TEST]
        call    symbol_passes
        jnc     .barrier
        push    cx
        push    di
        call    found
        pop     di
        pop     cx
        jc      .done
.barrier:
        mov     bl, [bp+STEP_OPERAND]
        cmp     bl, NEIGHBOUR_ONLY
        je      .done
        and     bx, 0FFh
        jz      .again
        shl     bx, 1
        add     bx, [_barriers]
        mov     si, [bx]
        call    symbol_passes
        jnc     .again
        clc
.done:  ret
.again: jmp     walk

; The step at BP has found DI: goes on with the next step. Sets CF if this one is settled. Keeps only BP.
found:
        test    byte [bp], MODE_NO
        jnz     .settled
        lea     bx, [bp-RULE_STEPS]
        sub     bx, [rule]
        shr     bx, 1
        mov     [_variables+bx], di
        add     bp, STEP_BYTES
        call    match
        sub     bp, STEP_BYTES
        test    byte [bp], MODE_EACH
        jnz     .done
.settled:
        stc
.done:  ret

        section .data
rule:           dw 0
package:        dw 0
applied:        db 0
pass_applied:   db 0
