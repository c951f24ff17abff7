"""A DOS program that adds 5% to each balance of a master file, and a build of it that fails to round."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from tests.emu.guest import install
from tests.harness.replay.workshop import cli

LAYOUT = "01 MASTER.\n  05 ACCOUNT PIC 9(6).\n  05 OWNER PIC X(8).\n  05 BALANCE PIC 9(2)V99.\n"
BALANCES = {417: "11.90", 418: "20.00", 502: "3.33", 977: "0.01"}
SOURCE = """
        mov ax, 3D02h
        mov dx, name
        int 21h
        mov [handle], ax
next:   mov ah, 3Fh
        call whole
        cmp ax, 18
        jne done
        mov si, balance
        mov cx, 4
        xor ax, ax
parse:  mul word [ten]
        mov dl, [si]
        sub dl, '0'
        add ax, dx
        inc si
        loop parse
        mov cx, 105
        mul cx
        add ax, HALF
        adc dx, 0
        mov cx, 100
        div cx
        mov cx, 4
spell:  xor dx, dx
        div word [ten]
        add dl, '0'
        dec si
        mov [si], dl
        loop spell
        mov ax, 4201h
        mov cx, -1
        mov dx, -18
        int 21h
        mov ah, 40h
        call whole
        jmp next
done:   mov ah, 3Eh
        int 21h
        ret
whole:  mov bx, [handle]
        mov cx, 18
        mov dx, record
        int 21h
        ret
name:   db "MASTER.DAT", 0
ten:    dw 10
handle: dw 0
record: times 14 db 0
balance:
"""


def build(folder, name="POST.COM", half=50):
    return install(folder, SOURCE.replace("HALF", str(half)), name)


def master(balances):
    return "".join(f"{key:06}<i>OWNER{text.replace('.', ''):0>4}" for key, text in balances.items()).encode()


def rounding_faults(balances):
    """Worked out in decimal arithmetic: key, right, wrong."""
    for key, text in balances.items():
        right, wrong = (
            (Decimal(text) * Decimal("1.05")).quantize(Decimal("0.01"), way)
            for way in (ROUND_HALF_UP, ROUND_DOWN)
        )
        if right != wrong:
            yield f"{key:06}", str(right), str(wrong)


def recorded_posting(folder, balances=BALANCES, *options):
    (folder / "books").mkdir()
    (folder / "books/MASTER.DAT").write_bytes(master(balances))
    (folder / "master.cpy").write_text(LAYOUT)
    layout = f"master.dat={folder / 'master.cpy'}:ACCOUNT"
    done = cli(
        "record",
        build(folder),
        "--drive",
        folder / "books",
        "--output-layout",
        layout,
        "--out",
        folder / "posting",
        *options,
    )
    assert done.status == 0, done.err
    return folder / "posting"
