"""Record layouts: COBOL copybooks, tables of columns, FORTRAN formats and DDI codebooks."""

from corpus.copybook.load import bundled_layouts, load_layout, parse_layout
from corpus.copybook.model import CopybookError, Item, Layout, Literal, Usage
from corpus.copybook.picture import Category, Picture

__all__ = [
    "Category",
    "CopybookError",
    "Item",
    "Layout",
    "Literal",
    "Picture",
    "Usage",
    "bundled_layouts",
    "load_layout",
    "parse_layout",
]
