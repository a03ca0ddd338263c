"""A table of text, and its Markdown and LaTeX. Every cell is escaped, so users' text stays text."""

import re
import unicodedata
from dataclasses import dataclass

_WRAP_ABOVE = 48
_LATEX_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}

# Outside a document, the file makes itself one.
_LATEX_OPENING = r"""% Needs booktabs. \input this file, or run pdflatex on it alone.
\def\fwbenchend{}\expandafter\ifx\csname @nodocument\endcsname\relax\else
\documentclass{article}\usepackage[a3paper,landscape,margin=1cm]{geometry}\usepackage{booktabs}
\def\fwbenchend{\end{document}}\begin{document}\fi"""


@dataclass(frozen=True)
class Table:
    # The stem of its files.
    name: str
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    # The leading columns that hold words; the others hold figures.
    text_columns: int = 1
    # The last rows, which stand apart below a rule.
    apart: int = 0

    def markdown(self) -> str:
        figures = len(self.header) - self.text_columns
        lines = [_markdown_row(self.header), "|" + "---|" * self.text_columns + "--:|" * figures]
        for at, row in enumerate(self.rows):
            lines.append(_markdown_row(row, "*" if at >= len(self.rows) - self.apart else ""))
        parts = f"**{markdown_text(self.title)}**", "\n".join(lines), markdown_text(self.note)
        return "\n\n".join(filter(None, parts)) + "\n"

    def latex(self) -> str:
        widest = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        wrapped = sum(width > _WRAP_ABOVE for width in widest)
        columns = "".join(
            f"p{{{0.7 / max(wrapped, 2):.2f}\\linewidth}}"
            if width > _WRAP_ABOVE
            else "lr"[at >= self.text_columns]
            for at, width in enumerate(widest)
        )
        head, *body = (
            " & ".join(map(_latex_text, row)) + r" \\" for row in (self.header, *self.rows)
        )
        if self.apart:
            body.insert(-self.apart, r"\midrule")
        caption = _latex_text(f"{self.title}. {self.note}".strip())
        return "\n".join(
            [
                _LATEX_OPENING,
                rf"\begin{{table*}}\centering\footnotesize\caption{{{caption}}}",
                rf"\begin{{tabular}}{{{columns}}}",
                *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
                r"\end{tabular}\end{table*}",
                "\\fwbenchend\n",
            ]
        )


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(text.split()))


def _markdown_row(cells: list[str], emphasis: str = "") -> str:
    written = (f"{emphasis}{markdown_text(cell)}{emphasis}" if cell else "" for cell in cells)
    return f"| {' | '.join(written)} |"


def _latex_text(text: str) -> str:
    def write(character: str) -> str:
        # pdflatex knows the accented letters of Latin-1, and stops at most other characters.
        accented = character.isalpha() and unicodedata.normalize("NFD", character)[0].isascii()
        if character.isprintable() and (character.isascii() or (accented and ord(character) < 256)):
            return _LATEX_SPECIAL.get(character, character)
        return f"(U+{ord(character):04X})"

    return "".join(map(write, " ".join(text.split())))
