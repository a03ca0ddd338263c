"""The LaTeX around a table, and text that pdflatex takes without further packages."""

import textwrap
import unicodedata
from collections.abc import Callable, Iterable

_WRAP_ABOVE = 48
_HEAD_WIDTH = 14

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{
        letter: f"$\\{name}$"
        for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
# What pdflatex knows beyond ASCII: these, and Latin letters with any accent but the ogonek.
_KNOWN = "ŁłØøßÆæŒœ²³µ°±·“”\N{MULTIPLICATION SIGN}\N{EN DASH}\N{EM DASH}\u2018\u2019"

# Outside a document, the file makes itself one.
_OPENING = r"""% Needs booktabs; graphicx makes it fit. \input this file, or compile it alone.
\def\fwbenchend{}\expandafter\ifx\csname @nodocument\endcsname\relax\else
\documentclass{article}\usepackage[a3paper,margin=1cm]{geometry}\usepackage{booktabs,graphicx}
\def\fwbenchend{\end{document}}\begin{document}\fi"""

_SHRINK_TO_FIT = (
    r"\ifdefined\resizebox\ifdim\wd0>\linewidth"
    r"\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi\usebox0"
)


def escaped(text: str) -> str:
    def write(character: str) -> str:
        base, *accents = list(unicodedata.normalize("NFD", character))
        latin = base.isascii() and ord(character) < 0x180 and "\N{COMBINING OGONEK}" not in accents
        if (latin and character.isprintable()) or character in _KNOWN or character in _SPECIAL:
            return _SPECIAL.get(character, character)
        return (
            base if accents and base.isascii() and base.isalpha() else f"(U+{ord(character):04X})"
        )

    # An address or a checksum may break anywhere.
    words = unicodedata.normalize("NFC", text).split(" ")
    return " ".join(
        (r"\allowbreak{}" * (len(word) > _WRAP_ABOVE)).join(map(write, word)) for word in words
    )


def line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def head(names: list[str], text: Callable[[str], str], text_columns: int) -> str:
    """Long names over figures take several lines, if there are many."""

    def written(at: int, name: str) -> str:
        if at < text_columns or sum(map(len, names)) < 80 or "$" in name:
            return text(name)
        lines = textwrap.wrap(name, _HEAD_WIDTH, break_long_words=False, break_on_hyphens=False)
        stack = r"\\".join(map(text, lines))
        return rf"\begin{{tabular}}[b]{{@{{}}r@{{}}}}{stack}\end{{tabular}}" if lines[1:] else stack

    return line(written(at, name) for at, name in enumerate(names))


def column_types(widths: list[int], text_columns: int) -> str:
    wrapped = sum(width > _WRAP_ABOVE for width in widths)
    paragraph = f"p{{{0.7 / max(wrapped, 2):.2f}\\linewidth}}"
    return "".join(
        paragraph if width > _WRAP_ABOVE else "lr"[at >= text_columns]
        for at, width in enumerate(widths)
    )


def table(caption: str, label: str, columns: int, types: str, top: str, body: list[str]) -> str:
    kind = "table*" if columns == 2 else "table"
    return "\n".join(
        [
            rf"\begin{{{kind}}}\centering\footnotesize",
            rf"\caption{{{caption}}}\label{{{label}}}\smallskip",
            rf"\sbox0{{\begin{{tabular}}{{{types}}}",
            *(r"\toprule", top, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}%",
            _SHRINK_TO_FIT,
            f"\\end{{{kind}}}\n",
        ]
    )


def file(float_: str) -> str:
    return f"{_OPENING}\n{float_}\\fwbenchend\n"
