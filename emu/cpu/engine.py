"""Unicorn, set up so that it reads and writes guest memory but takes its code from a scratch area.

This is the only module that imports Unicorn. Its TLB hook sends data to the guest's megabyte, wrapping
as the 8088 does, and instruction fetches to the scratch area. That area is mapped without the right to
execute, so Unicorn calls the fetch hook before it translates anything, and the hook puts there what
should be translated. Guest memory holds no translated code, so stores to it stay on the fast path.
"""

import ctypes
import mmap
from collections.abc import Callable
from typing import Any, NamedTuple

from unicorn import unicorn_const as const
from unicorn import x86_const
from unicorn.unicorn_py3.unicorn import Uc, UcError, uclib

from emu.cpu.memory import MEGABYTE, PAGE, SEGMENT, Memory
from emu.cpu.registers import CS, FLAGS, IP, NAMES_BY_NUMBER, ZERO

# Unicorn keeps a second set of translations for when this flag is set, which has no effect in real
# mode. Single steps use that set, so that they neither run nor displace the blocks.
_ALIGNMENT_CHECK = 1 << 18
CODE_SPACE = MEGABYTE + SEGMENT + PAGE
SCRATCH = 0x400000
_SLOW = 0x600000  # the megabyte again, reached through callbacks that count the wait states
_SINK = 0x200000  # a page for the stores that miss RAM
_DATA_RIGHTS = const.UC_PROT_READ | const.UC_PROT_WRITE

REGISTER_IDS = tuple(getattr(x86_const, f"UC_X86_REG_{name.upper()}") for name in NAMES_BY_NUMBER)
_TRANSLATION_BUFFER = 64 << 20


class NativeCalls(NamedTuple):
    """What the C hook needs in order to call Unicorn without being linked to it."""

    handle: int
    reg_read: int
    reg_write: int
    emu_start: int
    emu_stop: int
    eflags_id: int
    register_ids: tuple[int, ...]


def _address_of(buffer: mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


def _new_unicorn() -> Any:
    uc: Any = Uc(const.UC_ARCH_X86, const.UC_MODE_16)
    uc.ctl_set_tcg_buffer_size(_TRANSLATION_BUFFER)
    uc.ctl_set_tlb_mode(const.UC_TLB_VIRTUAL)
    # With exits enabled and none set, no address ends a run.
    uc.ctl_exits_enabled(True)
    return uc


class Engine:
    def __init__(self, guest_memory: mmap.mmap) -> None:
        self._uc = _new_unicorn()
        self.scratch = mmap.mmap(-1, CODE_SPACE)
        self._guest_memory = guest_memory  # Unicorn holds only its address
        self._uc.mem_map_ptr(0, MEGABYTE, _DATA_RIGHTS, _address_of(guest_memory))
        self._uc.mem_map_ptr(SCRATCH, CODE_SPACE, _DATA_RIGHTS, _address_of(self.scratch))
        self._uc.mem_map(_SINK, PAGE, _DATA_RIGHTS)

    def get(self, number: int) -> int:
        return 0 if number == ZERO else int(self._uc.reg_read(REGISTER_IDS[number]))

    def set(self, number: int, value: int) -> None:
        self._uc.reg_write(REGISTER_IDS[number], value)

    def start(self) -> None:
        self._uc.emu_start((self.get(CS) << 4) + self.get(IP), 0)

    def start_step(self) -> None:
        self._uc.reg_write(x86_const.UC_X86_REG_EFLAGS, self.get(FLAGS) | _ALIGNMENT_CHECK)
        try:
            self.start()
        finally:
            self.set(FLAGS, self.get(FLAGS))

    def stop(self) -> None:
        self._uc.emu_stop()

    def forget(self, address: int) -> None:
        """Throw away every translation that covers this address."""
        self._uc.ctl_remove_cache(address, address + 1)

    def flush_tlb(self) -> None:
        self._uc.ctl(const.UC_CTL_TLB_FLUSH, const.UC_CTL_IO_WRITE)

    def native_calls(self) -> NativeCalls:
        functions = (uclib.uc_reg_read, uclib.uc_reg_write, uclib.uc_emu_start, uclib.uc_emu_stop)
        read, write, start, stop = (
            ctypes.cast(function, ctypes.c_void_p).value or 0 for function in functions
        )
        return NativeCalls(
            self._uc._uch.value, read, write, start, stop, x86_const.UC_X86_REG_EFLAGS, REGISTER_IDS
        )

    def add_native_hooks(
        self, on_block: int, on_fetch: int, on_tlb_miss: int, on_load: int, on_store: int, context: int
    ) -> None:
        """The arguments are the addresses of five C functions, and of what they are to be given."""
        if status := uclib.uc_mmio_map(self._uc._uch, _SLOW, MEGABYTE, on_load, context, on_store, context):
            raise UcError(status)
        for kind, function, first, last in self._hook_ranges(on_block, on_fetch, on_tlb_miss):
            status = uclib.uc_hook_add(
                self._uc._uch, ctypes.byref(ctypes.c_size_t()), kind, function, context, first, last
            )
            if status != const.UC_ERR_OK:
                raise UcError(status)

    def add_python_hooks(
        self,
        on_block: Callable[[int], None],
        on_fetch: Callable[[int], None],
        on_slow_access: Callable[[int], None],
        memory: Memory,
    ) -> None:
        def load(_uc: Any, address: int, size: int, _data: None) -> int:
            on_slow_access(size)
            return int.from_bytes(memory.data[address : address + size], "little")

        def store(_uc: Any, address: int, size: int, value: int, _data: None) -> None:
            on_slow_access(size)
            memory.data[address : address + size] = value.to_bytes(8, "little")[:size]

        def block(_uc: Any, address: int, _size: int, _data: None) -> None:
            on_block(address)

        def fetch(_uc: Any, _access: int, address: int, _size: int, _value: int, _data: None) -> bool:
            on_fetch(address - SCRATCH)
            return True

        def tlb_miss(_uc: Any, address: int, access: int, entry: Any, _data: None) -> bool:
            if access == const.UC_MEM_FETCH:
                entry.paddr, entry.perms = SCRATCH + address, const.UC_PROT_EXEC
            elif address in memory.slow:
                entry.paddr, entry.perms = _SLOW + address, _DATA_RIGHTS
            elif not memory.is_fixed(address):
                entry.paddr, entry.perms = address % MEGABYTE, _DATA_RIGHTS
            elif access == const.UC_MEM_WRITE:
                entry.paddr, entry.perms = _SINK, const.UC_PROT_WRITE
            else:
                entry.paddr, entry.perms = address % MEGABYTE, const.UC_PROT_READ
            return True

        self._uc.mmio_map(_SLOW, MEGABYTE, load, None, store, None)
        for kind, function, first, last in self._hook_ranges(block, fetch, tlb_miss):
            self._uc.hook_add(kind, function, None, first, last)

    @staticmethod
    def _hook_ranges(
        on_block: object, on_fetch: object, on_tlb_miss: object
    ) -> list[tuple[int, object, int, int]]:
        everywhere = (1, 0)
        return [
            (const.UC_HOOK_BLOCK, on_block, *everywhere),
            (const.UC_HOOK_MEM_FETCH_PROT, on_fetch, SCRATCH, SCRATCH + CODE_SPACE),
            (const.UC_HOOK_TLB_FILL, on_tlb_miss, *everywhere),
        ]
