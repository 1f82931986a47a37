"""The values of single keywords. What Suricata would not take is a `Refusal`."""

import re

from faxp.errors import Span
from faxp_ls.kinds.signature.reading import vocabulary as words
from faxp_ls.kinds.signature.reading.keywords import ByteField, Keyword, Number, Option, Refusal
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

_QUOTED = re.compile(r'(!?)\s*"((?:\\.|[^"\\])*+)"\s*', re.DOTALL)
_PCRE = re.compile(r'(!?)\s*("?)m?/(.*)/(\w*)\s*(?:,[^"/]*)?\2\Z', re.DOTALL)
_CONTENT_PART = re.compile(r"\|(?P<hex>[0-9a-fA-F ,]*)\||\\(?P<escaped>.)|[^|\\]+", re.DOTALL)
_SNORT3_ESCAPES = dict(zip("abfnrtv'?|", "\a\b\f\n\r\t\v'?|", strict=True))
_SIZE = re.compile(
    r"(?:(\d+)\s*(<>|-|<=>)\s*|(<=|>=|!=|[<>=!]|)\s*)(\d+)\s*(?:,\s*(norm|raw|relative)\s*)?"
)
_NUMBER = re.compile(r"\s*([-+]?)(0[xX][0-9a-fA-F]{1,16}|0[0-7]{0,22}|[1-9][0-9]{0,19})\s*")
_ISDATAAT = re.compile(r"(!?)\s*(\w{1,20})\s*(,\s*relative\s*)?(,\s*rawbytes\s*)?")
_BASES = {"hex": 16, "dec": 10, "oct": 8}
_BYTE_FLAGS = {"relative", "big", "little", "string", "from_beginning", "from_end", "dce", *_BASES}
_LARGEST = 1 << 64


def number(written: str, option: Option) -> Number:
    """A number in decimal, hex or octal, as C reads it; or the name of a variable."""
    if found := _NUMBER.fullmatch(written):
        is_octal = found[2][0] == "0" and found[2].isdecimal()
        return int(found[1] + found[2], 8 if is_octal else 0)
    if re.fullmatch(r"\s*[A-Za-z][\w.-]*\s*", written):
        return written.strip()
    raise Refusal(f"{option.name} takes a number", option.span)


def read_content(text: str, keyword: Keyword, dialect: Dialect) -> int:
    """Reads a content's bytes into its keyword, and returns where its quotes end."""
    option = keyword.option
    quoted = _QUOTED.match(text, *option.value_span)
    rest = text[quoted.end() : option.value_span.end][:1] if quoted else ""
    has_modifiers = rest == "," and dialect is Dialect.SNORT3
    if not (quoted and quoted[2]) or (rest and not has_modifiers):
        raise Refusal('a content is some text in quotes, with \\ before any ; or "', option.span)
    keyword.negated, keyword.body = bool(quoted[1]), Span(*quoted.span(2))
    if "\\" in quoted[2] or "|" in quoted[2]:
        keyword.content = bytes(code for code, _ in content_bytes(text, keyword, dialect))
    else:
        keyword.content = quoted[2].encode("latin-1")
    if "|" in quoted[2] and not re.search(
        r"\\|\|[ ,]*[0-9a-fA-F][0-9a-fA-F ,]*\|", re.sub(r"\|[ ,]*\|", "", quoted[2])
    ):
        keyword.obstacle = "Suricata garbles a content whose bars hold no bytes"
    return quoted.end()


def content_bytes(text: str, keyword: Keyword, dialect: Dialect) -> list[tuple[int, Span]]:
    """Each byte of a content, with where it is written."""
    found: list[tuple[int, Span]] = []
    (at, end), escapes = keyword.body, _SNORT3_ESCAPES if dialect is Dialect.SNORT3 else {}
    while at < end:
        part = _CONTENT_PART.match(text, at, end)
        digits = [n for n in range(*part.span("hex")) if text[n].isalnum()] if part else []
        if not part or len(digits) % 2 or (part["escaped"] or ":") not in (*':;\\"', *escapes):
            message = (
                'a content takes pairs of hex digits between bars, and \\ only before : ; \\ "'
            )
            raise Refusal(message, Span(at, end))
        pairs = zip(digits[::2], digits[1::2], strict=True)
        found += ((int(text[a] + text[b], 16), Span(a, b + 1)) for a, b in pairs)
        if escaped := part["escaped"]:
            found.append((ord(escapes.get(escaped, escaped)), Span(*part.span())))
        elif part["hex"] is None:
            found += ((ord(text[n]), Span(n, n + 1)) for n in range(*part.span()))
        at = part.end()
    if not found:
        raise Refusal("this content is empty", keyword.option.span)
    return found


def read_pcre(text: str, keyword: Keyword, dialect: Dialect) -> str | None:
    """Reads a pcre's body and flags into its keyword, and returns the buffer that they name."""
    written, span = _PCRE.match(text, *keyword.option.value_span), keyword.option.span
    known = {*words.PCRE_FLAGS, *words.PCRE_BUFFERS, *"ROB"} - (
        {"K"} if dialect is Dialect.SURICATA else set()
    )
    if not (written and written[3] and set(written[4]) <= known):
        raise Refusal('a pcre is written "/pattern/flags", with known flags', span)
    keyword.negated = bool(written[1])
    keyword.body = Span(*written.span(3))
    keyword.flags = written[4]
    keyword.is_relative = "R" in keyword.flags
    buffers = {words.PCRE_BUFFERS[letter] for letter in written[4] if letter in words.PCRE_BUFFERS}
    if len(buffers) > 1 or ("B" in written[4] and buffers & _NORMALISED):
        raise Refusal("the flags of this pcre name more than one buffer", span)
    return next(iter(buffers), None)


_NORMALISED = {
    "http.uri",
    "http.uri.raw",
    "http.header",
    "http.header.raw",
    "http.method",
    "http.cookie",
    "http.user_agent",
    "http.host",
    "http.host.raw",
}


def read_size(keyword: Keyword, dialect: Dialect) -> None:
    """Reads the sizes that `dsize`, `bsize` or `urilen` takes into its keyword."""
    option = keyword.option
    if not (written := _SIZE.fullmatch(option.value)):
        if re.search(r"\d", option.value) and not re.search("[a-wyzA-Z]{3}", option.value):
            keyword.obstacle = f"this form of {option.name} is not modelled"
            return
        raise Refusal(f"{option.name} takes a number, as in 5, <5, >5 or 5<>9", option.span)
    low, high, sign = int((written[1] or "0")[:20]), int(written[4][:20]), written[2] or written[3]
    most = _LARGEST if option.name == "bsize" else 0xFFFF
    is_empty = (sign in ("<>", "-") and low + 1 >= high) or (sign, high) in (("<", 0), (">", most))
    if dialect is Dialect.SURICATA and (is_empty or high > most or sign == "<=>"):
        raise Refusal(f"no size that {option.name} can take is {option.value}", option.span)
    is_closed = sign == "<=>" or dialect is Dialect.SNORT2
    ranges = {
        "<": [range(high)],
        "<=": [range(high + 1)],
        ">": [range(high + 1, _LARGEST)],
        ">=": [range(high, _LARGEST)],
        **{
            each: [range(low, high + 1) if is_closed else range(low + 1, high)]
            for each in ("<>", "-", "<=>")
        },
        **{each: [range(high), range(high + 1, _LARGEST)] for each in ("!", "!=")},
    }
    keyword.sizes = tuple(ranges.get(sign, [range(high, high + 1)]))
    keyword.is_relative = written[5] == "relative"
    if dialect is Dialect.SNORT2 and sign == "<>" and option.name == "dsize":
        keyword.obstacle = "whether Snort 2 takes the ends of such a range depends on its version"


def read_isdataat(keyword: Keyword, dialect: Dialect) -> None:
    if not (written := _ISDATAAT.fullmatch(keyword.option.value)):
        raise Refusal("isdataat takes a number, and perhaps relative", keyword.option.span)
    keyword.negated, keyword.is_relative = bool(written[1]), bool(written[3])
    is_decimal = written[2].isdecimal() and dialect is Dialect.SURICATA
    count = int(written[2]) if is_decimal else number(written[2], keyword.option)
    if isinstance(count, int) and count > 0xFFFF and dialect is Dialect.SURICATA:
        raise Refusal("isdataat takes at most 65535", keyword.option.span)
    keyword.numbers["isdataat"] = count


def read_byte_field(keyword: Keyword) -> None:
    """Reads the value of `byte_test`, `byte_jump` or their kin into its keyword."""
    option, name = keyword.option, keyword.option.name
    fields = [field.strip() for field in option.value.split(",")]
    if name == "byte_math":
        result = re.search(r"result\s+(\w+)", option.value)
        keyword.byte_field = ByteField(0, 0, frozenset(), variable=result[1] if result else "")
        keyword.is_relative, keyword.obstacle = "relative" in fields, "byte_math is not modelled"
        return
    fixed = {"byte_test": 4, "byte_jump": 2, "byte_extract": 3}[name]
    if len(fields) < fixed:
        raise Refusal(f"{name} takes {fixed} values, and then its options", option.span)
    size, offset = number(fields[0], option), number(fields[3 if fixed == 4 else 1], option)
    read = ByteField(size, offset, frozenset(each.lower() for each in fields[fixed:]))
    for word, _, value in (each.partition(" ") for each in read.flags - _BYTE_FLAGS):
        given = (
            number(value, option) if value else 4 if (word, name) == ("align", "byte_jump") else ""
        )
        if word not in ("multiplier", "align", "post_offset", "bitmask") or given == "":
            raise Refusal(f"{name} has no option {word}", option.span)
        if isinstance(given, str) or (word == "bitmask" and name != "byte_test"):
            keyword.obstacle = f"this {word} of {name} is not modelled"
        else:
            read = read._replace(**{word: given})  # type: ignore[arg-type]
    bases = [_BASES[each] for each in read.flags if each in _BASES]
    if "string" in read.flags:
        read = read._replace(base=next(iter(bases), 10 if name == "byte_extract" else 0))
    if (bases and read.base is None) or (
        isinstance(size, int) and not 0 <= size <= (8 if read.base is None else 23)
    ):
        raise Refusal(
            f"{name} reads up to 8 bytes, or with string and a base up to 23 digits", option.span
        )
    if name == "byte_test":
        keyword.negated, operator = fields[1].startswith("!"), fields[1].lstrip("! ") or "="
        if not fields[1] or operator not in ("<", ">", "<=", ">=", "=", "&", "^"):
            raise Refusal(f"byte_test has no operator {fields[1]}", option.span)
        wanted = number(fields[2], option)
        wanted = wanted % _LARGEST if isinstance(wanted, int) else wanted
        read = read._replace(operator=operator, value=wanted)
    if (
        "dce" in read.flags
        or (size == 0 and read.base is not None)
        or not (read.align and read.multiplier)
    ):
        keyword.obstacle = f"this form of {name} is not modelled"
    keyword.byte_field = read._replace(variable=fields[2]) if name == "byte_extract" else read
    keyword.is_relative = "relative" in read.flags
