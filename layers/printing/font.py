"""Embedding the Japanese font so that any reader can select its text.

fpdf2 numbers the glyphs of an OpenType font afresh and embeds a table of those numbers, which pypdf and pdfminer
cannot read. Here each glyph keeps the font's own number, so the standard Identity-H encoding serves.
"""

from typing import Any

import pylopdf_fonts_jp
from fpdf import FPDF
from fpdf.fonts import Glyph, SubsetMap, TTFFont
from fpdf.output import OutputProducer
from fpdf.syntax import Name


class _OwnNumbers(SubsetMap):
    def __init__(self, font: TTFFont) -> None:
        super().__init__(font)
        self._char_id_per_glyph.clear()

    def pick_glyph(self, glyph: Glyph | None) -> int | None:
        if glyph is None:
            return None
        return self._char_id_per_glyph.setdefault(glyph, int(glyph.glyph_name.removeprefix("cid")))


class Producer(OutputProducer):
    def _add_fonts(self, *resources: Any) -> dict[int, Any]:
        fonts: dict[int, Any] = super()._add_fonts(*resources)
        for font in fonts.values():
            font.encoding = Name("Identity-H")
        return fonts


def use_font(pdf: FPDF) -> TTFFont:
    """The document must then be written by `Producer`."""
    pdf.add_font("sans", fname=pylopdf_fonts_jp.sans_path())
    pdf.set_font("sans")
    font = pdf.current_font
    assert isinstance(font, TTFFont)
    font.subset = _OwnNumbers(font)
    return font
