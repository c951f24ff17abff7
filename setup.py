"""The one thing that pyproject.toml does not yet declare stably: the C extension."""

import os
from pathlib import Path

from setuptools import Extension, setup

NATIVE = Path("emu/cpu/native")

setup(
    ext_modules=[
        Extension(
            "emu.cpu._hook",
            sources=sorted(path.as_posix() for path in NATIVE.glob("*.c")),
            depends=sorted(path.as_posix() for path in NATIVE.glob("*.h")),
            # GCC would pair the clock's two lanes in a vector register, which slows the interpreter.
            extra_compile_args=[] if os.name == "nt" else ["-fno-tree-slp-vectorize", "-fvisibility=hidden"],
            # Without a compiler the installation goes on, and the Python hook does the counting.
            optional=True,
        )
    ]
)
