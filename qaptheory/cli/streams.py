"""Output that survives any encoding, such as the code page of a redirected Windows console."""

import codecs
import io
import re
import sys
import unicodedata

_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_SIGNS = {"≤": "<=", "≥": ">=", "−": "-", "‖": "||", "⟨": "<", "⟩": ">", "→": "->", "━": "-"}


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

    if character in _SIGNS:
        return _SIGNS[character]
    plain = unicodedata.normalize("NFKC", character)
    if plain != character:
        kind = unicodedata.decomposition(character).split()[0]
        return _SCRIPTS.get(kind, "") + "".join(map(_in_ascii, plain))
    if not character.isascii() and (latex := get_builtin_uni2latex_dict().get(ord(character))):
        return "{" + re.sub(r"^\\ensuremath\{(.*)\}$", r"\1", latex) + "}"
    return character.encode("ascii", "backslashreplace").decode()
