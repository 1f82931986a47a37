"""A selection without its language's quoting."""

import pytest

from faxp.errors import Span
from faxp_ls.formats.languages import usual_flavor
from faxp_ls.formats.selected_pattern import selected_pattern


@pytest.mark.parametrize(
    ("language", "text", "pattern", "flags"),
    [
        ("", r'Regex(«"\\d\""»)', r'\d"', ""),
        ("", r'Regex("«\\d+»")', r"\d+", ""),
        ("", r'Regex(«"""\d"""»)', r"\d", ""),
        ("", r"$a =~ «/a\/b/ix»;", r"a\/b", "ix"),
        ("", r"«\\d+»", r"\\d+", ""),
        ("", '«"a" or "b"»', '"a" or "b"', ""),
        ("", "«/usr/bin»", "/usr/bin", ""),
        ("python", r'«r"\\d"»', r"\\d", ""),
        ("python", r'r"«\\d»"', r"\\d", ""),
        ("csharp", r'«@"\d"""»', r'\d"', ""),
        ("php", r"«'#\d#i'»", r"\d", "i"),
        ("yaml", r"a: «'it''s\d'»", r"it's\d", ""),
    ],
)
def test_a_literal_gives_its_value(language, text, pattern, flags):
    span = Span(text.index("«"), text.index("»") - 1)
    found = selected_pattern(text.replace("«", "").replace("»", ""), span, language)
    assert (found.pattern.text, found.flags) == (pattern, flags)


@pytest.mark.parametrize(
    ("path", "language", "flavor"),
    [
        ("a.kt", "", "java"),
        ("a", "powershell", "dotnet"),
        ("a.tsx", "", "javascript"),
        ("a", "", "python"),
    ],
)
def test_a_language_has_its_usual_flavor(path, language, flavor):
    assert usual_flavor(path, language) == flavor
