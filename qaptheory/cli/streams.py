"""Output that survives any encoding, such as the code page of a redirected Windows console."""

import codecs
import io
import re
import sys
import unicodedata

_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_SIGNS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "–": "-", "·": "*", "×": "x", "√": "sqrt ",
    "‖": "||", "⟨": "<", "⟩": ">", "→": "->", "′": "'", "…": "...", "━": "-",
    "\N{COMBINING MACRON}": "_bar", "\N{COMBINING OVERLINE}": "_bar",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "_hat", "\N{COMBINING TILDE}": "_tilde",
}  # fmt: skip


def never_fail_to_print() -> None:
    """A character that a stream's encoding lacks is spelled out in ASCII from now on."""
    codecs.register_error("spell_out", _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    """As in LaTeX where that has a name for it, else as in a Python string."""
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")
    if not script and (latex := get_builtin_uni2latex_dict().get(ord(character))):
        return "{" + re.sub(r"^\\ensuremath\{(.*)\}$", r"\1", latex) + "}"
    parts = unicodedata.normalize("NFKD", character)
    if parts != character and parts[0].isascii():
        return script + "".join(map(_in_ascii, parts))
    return character.encode("ascii", "backslashreplace").decode()
