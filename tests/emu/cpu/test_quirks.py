"""Where an 8088 differs from the later processor that Unicorn is."""

import pytest

from emu.cpu.registers import AF, CF, TF
from emu.errors import MachineError
from tests.emu.cpu.helpers import BASE, finish, run, set_handler, start

RECORD_RETURN = "89E5 8B5E00 F4"  # a handler: mov bp, sp; mov bx, [bp]; hlt


@pytest.mark.parametrize(
    ("code", "before", "after"),
    [
        ("54 58", {}, {"ax": 0xFFFC}),  # push sp
        ("FFF4 58", {}, {"ax": 0xFFFC}),
        ("50 9D 9C 58", {"ax": 0}, {"ax": 0xF002}),  # the flags' top bits cannot be cleared
        ("D3E0", {"ax": 1, "cx": 32}, {"ax": 0}),  # shl: the count is not masked
        ("D2D0", {"ax": 1, "cx": 37}, {"ax": 2}),  # rcl: 37 is four turns of nine bits, and one
        ("D3C1", {"cx": 36}, {"cx": 0x240}),  # rol cx, cl
        ("37", {"ax": 0x00FF}, {"ax": 0x0105}),  # aaa
        ("3F", {"ax": 0x0200, "flags": AF}, {"ax": 0x010A}),  # aas
        ("27", {"ax": 0x9A, "flags": AF}, {"ax": 0xA0}),  # daa
        ("F3F6FB", {"ax": 7, "bx": 2}, {"ax": 0x01FD}),  # rep idiv negates the quotient
        ("F3F6EB", {"ax": 7, "bx": 2}, {"ax": 0xFFF2}),  # rep imul, the product
        ("38C4 E1FC 9C 5A", {"ax": 0x4142, "cx": 1}, {"dx": 0xF097}),  # the flags outlast LOOPE
        ("38C4 E0FC 9C 5A", {"ax": 0x4142, "cx": 1}, {"dx": 0xF097}),
        ("D0F0", {}, {"ax": 0xFF}),  # setmo
        ("D3F0", {"cx": 0}, {"ax": 0}),
        ("D3F0", {"cx": 1}, {"ax": 0xFFFF}),
        ("D6", {"flags": CF}, {"ax": 0xFF}),  # salc
        ("31C0 6401 40", {}, {"ax": 0}),  # 64 is jz
        ("E80200 EB02 40 C1", {}, {"ax": 1}),  # C1 is ret
        ("C7F83412", {}, {"ax": 0x1234}),  # mov ignores its field
        ("8CF8", {}, {"ax": 0x1000}),  # segment register 7 is DS
        ("F0F1F2 40", {}, {"ax": 1}),  # lock, on anything
        ("26" * 300 + "40", {}, {"ax": 1}),
        ("9B DBE3 DD3E0020 A10020", {"ax": 1}, {"ax": 0}),  # no 8087 stores its status
    ],
)
def test_results(code, before, after, native):
    regs = run(code, regs=before, native=native).regs
    assert {name: getattr(regs, name) for name in after} == after


@pytest.mark.parametrize(
    ("code", "regs"),
    [("F6F3", {"bx": 0}), ("F6FB", {"ax": -256, "bx": 2}), ("D400", {}), ("F7FB", {"dx": 0x8000, "bx": -1})],
)
def test_a_divide_error_returns_to_the_next_instruction(code, regs, native):
    cpu = start(code + "F4", regs=regs, native=native)
    set_handler(cpu, 0, RECORD_RETURN)
    assert finish(cpu).regs.bx == 0x102


@pytest.mark.parametrize(("code", "vector"), [("CD77", 0x77), ("90CC", 3), ("B07F40 0401 B07F FEC0 CE", 4)])
def test_interrupts_go_through_the_vector_table(code, vector, native):
    cpu = start(code + "F4", regs={"flags": 0x200}, native=native)
    set_handler(cpu, vector, RECORD_RETURN)
    regs = finish(cpu).regs
    assert (regs.bx, regs.sp, regs.flags & 0x200) == (0x100 + len(bytes.fromhex(code)), 0xFFF8, 0)


def test_the_trap_flag_traps_after_each_instruction_but_a_segment_load(native):
    # push ax; popf; nop; mov ds, dx; nop; rep lodsb; push bx; popf; nop
    cpu = start("50 9D 90 8EDA 90 F3AC 53 9D 90 F4", regs={"ax": TF, "cx": 2}, native=native)
    set_handler(cpu, 1, "CF")
    returns = []
    cpu.add_trap(BASE + 0x8000, lambda: returns.append(cpu.read_word(BASE + cpu.regs.sp)))
    finish(cpu)
    assert returns == [0x103, 0x106, 0x106, 0x108, 0x109, 0x10A]


@pytest.mark.parametrize("segment", [0x3000, 0x9000])  # past the second one's end there is no RAM
def test_a_word_stored_at_the_end_of_a_segment_wraps(segment, native):
    cpu = run("8907 FF07", regs={"ax": 0x12FF, "bx": 0xFFFF, "ds": segment}, native=native)
    base = segment * 16
    assert cpu.read(base + 0xFFFF, 1) + cpu.read(base, 1) == b"\x00\x13"
    assert cpu.read(base + 0x10000, 1) == (b"\xff" if segment == 0x9000 else b"\0")


@pytest.mark.parametrize("code", ["8B07", "A1FFFF"])
def test_a_word_loaded_at_ffff_wraps(code, native):
    cpu = start(code + "F4", regs={"bx": 0xFFFF, "ds": 0x3000}, native=native)
    cpu.write(0x3FFFF, b"\x11\x33")
    cpu.write(0x30000, b"\x22")
    assert finish(cpu).regs.ax == 0x2211


def test_a_repeated_store_wraps_in_its_segment(native):
    cpu = run("F3AB", regs={"ax": 0x2211, "cx": 3, "di": 0xFFFD, "es": 0x3000}, native=native)
    assert cpu.read(0x3FFFD, 4) + cpu.read(0x30000, 4) == bytes.fromhex("11221100 22112200")


def test_addresses_wrap_at_one_megabyte(native):
    cpu = run("A31005 8B1E1005", regs={"ax": 0x1234, "ds": 0xFFFF}, native=native)
    assert cpu.read_word(0x500) == cpu.regs.bx == 0x1234


def test_code_wraps_at_the_end_of_its_segment(native):
    cpu = start("", regs={"ip": 0xFFFE}, native=native)
    cpu.write(BASE + 0xFFFE, bytes.fromhex("B834"))
    cpu.write(BASE, bytes.fromhex("12 F4"))
    assert (finish(cpu).regs.ax, cpu.regs.ip) == (0x1234, 1)


def test_a_far_return_from_two_pages_of_stack(native):
    cpu = start("CB", regs={"ss": 0x3000, "sp": 0x0FFE}, native=native)
    cpu.write(0x30FFE, bytes.fromhex("0500 0020"))
    cpu.write(0x20005, b"\xf4")
    assert (finish(cpu).regs.cs, cpu.regs.ip) == (0x2000, 5)


def test_a_far_return_wraps_between_its_words(native):
    cpu = start("CB", regs={"ss": 0x3000, "sp": 0xFFFE}, native=native)
    cpu.write(0x3FFFE, bytes.fromhex("0500 FFFF"))
    cpu.write(0x30000, bytes.fromhex("0020"))
    cpu.write(0x20005, b"\xf4")
    assert (finish(cpu).regs.cs, cpu.regs.ip) == (0x2000, 5)


def test_push_sp_keeps_bp_even_where_the_stack_is_no_ram(native):
    assert run("54", regs={"ss": 0xD000, "bp": 0x1234}, native=native).regs.bp == 0x1234


def test_pop_cs_runs_what_was_fetched_and_then_the_new_segment(native):
    cpu = start("50 0F" + "40" * 8, regs={"ax": 0x2000}, native=native)
    cpu.write(0x20102, bytes.fromhex("43" * 8 + "F4"))
    regs = finish(cpu).regs
    assert 0 < regs.ax - 0x2000 == 8 - regs.bx <= 4


def test_loading_ss_and_sti_do_not_disturb_what_follows(native):
    cpu = run("B90300 16 17 40 40 FB 40 40 8ED2 40 E2F4", regs={"dx": 0x1000}, native=native)
    assert (cpu.regs.ax, cpu.instructions) == (15, 31)


@pytest.mark.parametrize("code", ["FFD8", "FFE8", "FE17", "8DC0", "C4C0"])
def test_an_instruction_without_a_defined_result_is_named(code, native):
    with pytest.raises(
        MachineError, match=f"1000:0101: the instruction {code[:2]} {code[2:]} has no defined"
    ):
        run("90" + code, native=native)


def test_a_segment_of_prefixes_is_an_error_and_not_a_hang():
    cpu = start("")
    cpu.write(BASE, b"\x26" * 0x10000)
    with pytest.raises(MachineError, match="nothing but prefixes"):
        cpu.run()
