r"""What `\p{Latin}` and its like take from PCRE2 10.40 to 10.44.

They take a script's own characters and those that it shares with other scripts. Unicode 16, which
came with PCRE2 10.45, shares many more. These tables are the difference, as 10.42 and 10.44 show.
"""

from faxp.syntax.charset import CharSet

_NOT_YET_SHARED = """
    B7 2BC 2C7 2C9-2CB 2CD 2D7 2D9 300-30E 310-311 313 323-325 32D-32E 330-331 358 35E 374-375 589
    B83 16EB-16ED 204F 205A 205D 2E17 2E30-2E31 2E3C 2E41 2FF0-2FFB
"""
_NOT_YET_SHARED_WITH = {
    "Glagolitic": "10FB",
    "Kannada": "1CD3",
    "Latin": "1DF8",
    "Lisu": "300A-300B",
    "Malayalam": "1CF2",
    "Mongolian": "3001-3002 3008-300B",
    "Nandinagari": "951",
    "Newa": "951-952 1CD5 1CD7-1CD8 1CE2 1CE9 1CEB 1CED",
    "Phags_Pa": "202F 3002",
    "Sharada": "1CEA 1CED A830-A835 A838",
    "Sinhala": "1CF2",
    "Telugu": "1CD5-1CD6 1CD8",
    "Tibetan": "3008-300B",
    "Tirhuta": "1CD5 1CE2",
}
_STILL_SHARED_WITH = {"Devanagari": "1CF5-1CF6"}


def shared_before_10_45(own: CharSet, shared: CharSet) -> CharSet:
    """What a script shared, given its own characters and those that it shares today."""
    added = _listed(_NOT_YET_SHARED) | _of_script(_NOT_YET_SHARED_WITH, own)
    return (shared - added) | _of_script(_STILL_SHARED_WITH, own)


def _of_script(table: dict[str, str], own: CharSet) -> CharSet:
    """A script's entry. It is found by the script's characters, as a script has several names."""
    import regex

    letter = chr(own.bounds[0]) if own else ""
    return CharSet.union(
        _listed(codes) for name, codes in table.items() if regex.match(rf"\p{{sc={name}}}", letter)
    )


def _listed(codes: str) -> CharSet:
    ends = (each.split("-") for each in codes.split())
    return CharSet.union(CharSet.between(int(each[0], 16), int(each[-1], 16)) for each in ends)
