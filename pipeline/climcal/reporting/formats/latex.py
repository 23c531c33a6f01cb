"""booktabs tables that pdfLaTeX compiles, whatever text they hold."""

import re
import textwrap
import unicodedata

from climcal.reporting.blocks import Grid, Symbol, Table
from climcal.reporting.formats.cells import caption, typeset

_MOST_FLOATING_LINES = 34
# At \footnotesize, about this many characters fill a line of an article.
_LINE_CHARACTERS = 85
_CHARACTERS_BY_SIZE = {"footnotesize": 78, "scriptsize": 84, "tiny": 98}

_COMMANDS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the end of a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
    '"': "''",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
    "°": r"\textdegree{}",
    "†": r"\dag{}",
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
    "ı": r"\i{}",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßæÆøØłŁœŒ", "ss ae AE o O l L oe OE".split(), strict=True)  # noqa: SIM905
    },
}
_SYMBOLS = {
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "≠": r"\neq",
    "∞": r"\infty",
    "→": r"\rightarrow",
    "√": r"\surd",
    "∂": r"\partial",
    "ℓ": r"\ell",
    "ϱ": r"\varrho",
    "ϑ": r"\vartheta",
    "ϕ": r"\phi",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].lower()
        for letter in "αβγδεζηθικμνξπρστυφχψω"
    },
    **{letter: "\\" + unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΦΨΩ"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_MATH_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}
_GREEK = {name[1:]: letter for letter, name in _SYMBOLS.items() if letter.isalpha()}
_SCRIPTS = {"_": "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼ", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ"}
_PLAIN = re.compile(r"[A-Za-z0-9 .,:;()'/+-]*")
_MATH_TOKEN = re.compile(
    r"(?P<script>[_^])(?:\((?P<a>[^()]*)\)|\{(?P<b>[^{}]*)\}|(?P<c>(?:[^\W_]|,(?=\w))+|[*∞]))"
    rf"|(?P<small>[{_SCRIPTS['_']}]+|[{_SCRIPTS['^']}]+)|(?P<word>[A-Za-z]{{3,}})|."
)


def greek(text: str) -> str:
    """Replace the names of Greek letters, as in "psi1" or "\\alpha", by the letters."""
    return re.sub(r"\\?([A-Za-z]+)", lambda word: _GREEK.get(word[1], word[0]), text)


def mathematics(symbol: str) -> str:
    """Return the LaTeX, without dollar signs, for a symbol such as "K_d,0", "φ₀" or "gσ"."""
    symbol = greek(" ".join(symbol.strip("$").split()))
    return _formula(re.sub(r"^([^\W\d_])(\d+|[α-ω∞])$", r"\1_\2", symbol))


def _formula(text: str) -> str:
    pieces: list[str] = []
    scripts = ""
    for token in _MATH_TOKEN.finditer(unicodedata.normalize("NFD", text)):
        plain, script = token[0], token["script"]
        if token["small"]:
            script = "_" if plain[0] in _SCRIPTS["_"] else "^"
        if script:
            inner = token["a"] or token["b"] or token["c"] or token["small"] or ""
            # LaTeX refuses a second subscript on one letter.
            gap = "{}" if script in scripts else ""
            pieces.append(f"{gap}{script}{{{_formula(unicodedata.normalize('NFKC', inner))}}}")
        elif token["word"]:
            pieces.append(f"\\mathrm{{{plain}}}")
        elif plain in _MATH_ACCENTS and pieces and not scripts:
            pieces[-1] = f"\\{_MATH_ACCENTS[plain]}{{{pieces[-1].strip()}}}"
        elif plain in _SYMBOLS:
            pieces.append(f"{_SYMBOLS[plain]} ")
        elif re.fullmatch(r"[A-Za-z0-9 +\-*/=(),.<>]", plain):
            pieces.append(plain)
        else:
            pieces.append(f"\\mbox{{{escape(plain)}}}")
        scripts = scripts + script if script else ""
    return re.sub(r" +([ _^}]|$)", r"\1", "".join(pieces))


def escape(text: str) -> str:
    """Return ASCII LaTeX that prints `text`. A character that it lacks prints as its code point."""
    text = " ".join(text.split())
    if _PLAIN.fullmatch(text):
        return text
    letters: list[str] = []
    for character in unicodedata.normalize("NFD", text):
        if character in _ACCENTS and letters:
            letters[-1] = f"\\{_ACCENTS[character]}{{{letters[-1]}}}"
        else:
            letters.append(_character(character))
    joined = "".join(letters)
    for _ in range(3):
        joined = re.sub(r"(\\textsu(?:b|per)script\{)((?:[^{}]|\{-\})*)\}\1", r"\1\2", joined)
    return joined


def to_latex(table: Table, name: str, mark: str = "") -> str:
    """Return a table ready for `\\input`, labelled `tab:<name>`."""
    printed = typeset(table)
    columns, size = _columns(printed)
    head = [r"\toprule", _row(printed.header, printed), r"\midrule"]
    body = [_row(row, printed) for row in printed.rows]
    title = f"\\caption{{{escape(caption(table, mark))}}}\\label{{tab:{name}}}"
    ending = r"\par\smallskip\raggedright\noindent "
    note = [f"{ending}{escape(printed.note)}\\par"] if printed.note else []
    style = rf"\{size}\setlength{{\tabcolsep}}{{3pt}}"
    # Wrapped columns fill about half of each line.
    wrapped = 2 * sum(len(cell) for row in printed.rows for cell in row) if "p{" in columns else 0
    height = len(body) + (wrapped + len(printed.note)) // _LINE_CHARACTERS
    if height > _MOST_FLOATING_LINES:
        start = ["% Needs the packages array, booktabs and longtable.", f"\\begingroup{style}"]
        start += [f"\\begin{{longtable}}{{{columns}}}", f"{title}\\\\", *head, r"\endfirsthead"]
        start += [*head, r"\endhead"]
        end = [r"\end{longtable}", *note, r"\endgroup"]
    else:
        start = ["% Needs the packages array and booktabs.", r"\begin{table}[htbp]"]
        start += [f"\\centering{style}", rf"{title}\smallskip"]
        start += [f"\\begin{{tabular}}{{{columns}}}", *head]
        end = [r"\end{tabular}", *note, r"\end{table}"]
    return "\n".join([*start, *body, r"\bottomrule", *end]) + "\n"


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character in _SYMBOLS:
        return f"\\ensuremath{{{_SYMBOLS[character]}}}"
    if character.isascii() and character.isprintable():
        return character
    plain = unicodedata.normalize("NFKD", character)
    if plain == character:
        return f"(U+{ord(character):04X})"
    kind = unicodedata.decomposition(character).split()[0]
    command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(kind, "")
    return f"{command}{{{escape(plain.replace('⁄', '/'))}}}"


def _row(cells: list[str], printed: Grid) -> str:
    def entry(text: str, numeric: bool) -> str:
        if isinstance(text, Symbol):
            return f"${mathematics(text)}$"
        if numeric and text.startswith("-"):
            text = f"−{text[1:]}"
        # Names break at their joints, and a long word such as a checksum anywhere.
        text = re.sub(r"[^\s_/]{25,}", lambda word: "\0".join(textwrap.wrap(word[0], 8)), text)
        escaped = "\\allowbreak{}".join(map(escape, text.split("\0")))
        return escaped.replace(r"\_", r"\_\allowbreak{}").replace("/", r"/\allowbreak{}")

    if len(cells) < len(printed.header):
        heading = f"\\multicolumn{{{len(printed.header)}}}{{l}}{{\\emph{{{escape(cells[0])}}}}}"
        return f"\\addlinespace{heading} \\tabularnewline\\noalign{{\\nobreak}}"
    return " & ".join(map(entry, cells, printed.numeric)) + r" \\"


def _columns(printed: Grid) -> tuple[str, str]:
    """Return the columns, which wrap if the table is too wide, and a size at which they fit."""
    rows = [row for row in printed.rows if len(row) == len(printed.header)]
    columns = list(zip(printed.header, *rows, strict=True))
    longest = [max(map(len, column)) + 1.5 for column in columns]
    if sum(longest) <= _LINE_CHARACTERS:
        return "".join("r" if numeric else "l" for numeric in printed.numeric), "footnotesize"
    widths, size = list(printed.widths), "footnotesize"
    if not widths:
        # Each column gets room for its longest word, and longer texts share what is left.
        words = [re.findall(r"[^\s_/]{1,16}[_/]?", " ".join(column)) for column in columns]
        least = [max(map(len, each), default=0) + 2.5 for each in words]
        wanted = [max(whole - word, 0) ** 0.7 for whole, word in zip(longest, least, strict=True)]
        size = next((name for name, n in _CHARACTERS_BY_SIZE.items() if n >= sum(least)), "tiny")
        spare = max(_CHARACTERS_BY_SIZE[size] - sum(least), 0) / max(sum(wanted), 1)
        widths = [word + spare * more for word, more in zip(least, wanted, strict=True)]
    wrapping = (
        f">{{\\ragged{'left' if numeric else 'right'}\\arraybackslash}}"
        f"p{{\\dimexpr{width / sum(widths) - 0.0005:.3f}\\linewidth-6pt}}"
        for width, numeric in zip(widths, printed.numeric, strict=True)
    )
    return "".join(wrapping), size
