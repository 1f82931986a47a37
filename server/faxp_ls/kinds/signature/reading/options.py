"""Reading a signature's options in turn, as its engine does."""

import re
from difflib import get_close_matches
from functools import lru_cache

from faxp.errors import Span
from faxp_ls.kinds.signature.reading import arguments
from faxp_ls.kinds.signature.reading import vocabulary as words
from faxp_ls.kinds.signature.reading.header import read_header
from faxp_ls.kinds.signature.reading.keywords import (
    Instance,
    Keyword,
    Option,
    OptionEdit,
    Refusal,
    Signature,
)
from faxp_ls.kinds.signature.reading.loading import (
    check_option,
    check_signature,
    protocol_of_condition,
    set_protocol,
)
from faxp_ls.kinds.signature.reading.modifiers import check_modifier, is_only, modify, removal
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, Dialect

_OPTION = re.compile(
    r"\s*+(([\w.-]+)\s*+(?::\s*+((?:\\.|[^;\\\s]++|\s++(?!;|\Z))*+))?)\s*+(;|\Z)", re.DOTALL
)
# Snort 3 lets a semicolon stand in quotes.
_SNORT3_OPTION = re.compile(
    r'\s*+(([\w.-]+)\s*+(?::\s*+((?:"(?:\\.|[^"\\])*+"|\\.|[^;\\\s]|\s++(?!;|\Z))*+))?)\s*+(;|\Z)',
    re.DOTALL,
)
_INLINE_MODIFIER = re.compile(r",\s*+((\w+)\s*+((?:[^,\s]|\s++(?!,|\Z))*+))\s*+(?=,|\Z)")
_SINCE_8 = re.compile(words.SINCE_SURICATA_8, re.VERBOSE)
_OF_A_BUFFER = words.MODELLED | words.UNMODELLED
_KNOWN = (
    words.MODELLED | words.MODIFIERS | words.DESCRIPTIVE | words.OF_THE_TRAFFIC | words.TRANSFORMS
)


@lru_cache(maxsize=4096)
def read_options(text: str, header: str, dialect: Dialect) -> Signature:
    """Reads a signature's options. Raises `Refusal` if its engine would not load it."""
    reader, at, end = _Reader(text, header, dialect), 0, len(text.rstrip())
    while at < end:
        if not (
            found := (_SNORT3_OPTION if dialect is Dialect.SNORT3 else _OPTION).match(text, at)
        ):
            raise Refusal("an option is written name; or name:value;", Span(at, len(text)))
        span = Span(*found.span(1))
        if not found[4] and dialect is Dialect.SURICATA:
            raise Refusal(
                "the last option needs its semicolon",
                span,
                OptionEdit("", ";", Span(span.end, span.end), ";"),
            )
        value_span = Span(*found.span(3)) if found[3] is not None else Span(span.end, span.end)
        reader.read(Option(found[2].lower(), found[3] or "", span, value_span))
        at = found.end()
    return reader.finished()


class _Reader:
    """Builds a `Signature` from its options, one at a time."""

    def __init__(self, text: str, header: str, dialect: Dialect) -> None:
        self._signature, self._text, self._dialect = Signature(text, dialect), text, dialect
        self._is_suricata = dialect is Dialect.SURICATA
        self._header = read_header(header, is_strict=self._is_suricata)
        protocol = self._header.protocol
        self._signature.protocol = protocol if protocol in words.PROTOCOLS else ""
        self._payload = Instance(PAYLOAD)
        self._sticky: Instance | None = None
        self._sticky_option: Option | None = None
        self._latest: Instance | None = None  # The buffer that was last named in any way.
        self._placed: list[tuple[Keyword, Instance]] = []  # In the order in which they are written.
        self._moved = words.CONTENT_BUFFERS if self._is_suricata else words.SNORT_CONTENT_BUFFERS
        self._obstacle = ""  # For all that follows in this buffer.

    def read(self, option: Option) -> None:
        name, is_snort = option.name, not self._is_suricata
        self._signature.options.append(option)
        if self._is_suricata:
            check_option(self._signature, option)
        if name in words.MODIFIERS:
            self._add_modifier(option)
        elif name in words.DESCRIPTIVE or (is_snort and name in words.SNORT_DESCRIPTIVE):
            return
        elif name in self._moved and self._dialect is not Dialect.SNORT3:
            self._move_content(option)
        elif (name in _OF_A_BUFFER and (is_snort or name != "bufferlen")) or (
            is_snort and name in words.SNORT_UNMODELLED
        ):
            self._add_keyword(option)
        elif name in words.OF_THE_TRAFFIC or (is_snort and name in words.SNORT_OF_THE_TRAFFIC):
            self._signature.conditions.append(option)
            if self._is_suricata:
                set_protocol(self._signature, protocol_of_condition(option) or "", option)
        elif name in words.TRANSFORMS and self._is_suricata:
            self._add_transform(option)
        elif buffer := words.buffer_named(name) if is_snort else words.STICKY_BUFFERS.get(name):
            self._enter_sticky(option, buffer)
        elif name == "frame" or (_SINCE_8.fullmatch(name) and not option.value):
            self._enter_sticky(option, name)
        elif _SINCE_8.fullmatch(name):
            self._signature.conditions.append(option)
        else:
            self._read_unknown(option)

    def finished(self) -> Signature:
        """The signature, once the checks that need all of its options have passed."""
        self._leave_sticky()
        signature = self._signature
        signature.instances = [
            each for each in (self._payload, *signature.instances) if each.keywords
        ]
        signature.instances.sort(key=lambda each: each.keywords[0].span)
        check_signature(signature, self._header)
        return signature

    def _read_unknown(self, option: Option) -> None:
        """Refuses an unknown option for Suricata; for Snort, puts its neighbours in doubt."""
        known = {*_KNOWN, *words.STICKY_BUFFERS, *words.CONTENT_BUFFERS} - {"bufferlen"}
        meant = get_close_matches(option.name[:40], known, n=1, cutoff=0.75)
        message = f"the keyword {option.name} is not known" + "".join(
            f" (did you mean {each}?)" for each in meant
        )
        if self._is_suricata:
            span = Span(option.span.start, option.span.start + len(option.name))
            raise Refusal(
                message,
                option.span,
                OptionEdit(option.name, meant[0], span, meant[0]) if meant else None,
            )
        # It may be a modifier or a buffer, so its neighbours are in doubt.
        self._obstacle = message
        if self._placed:
            self._placed[-1][0].obstacle = message
        self._append(Keyword(option, obstacle=message), self._sticky or self._payload)

    # Buffers.

    def _instance_of(self, buffer: str, *, anew: bool = False) -> Instance:
        """The mention of a buffer that the next keyword joins; with `anew`, a new one."""
        if buffer == PAYLOAD and not anew:
            return self._payload
        instances = self._signature.instances
        same = (
            []
            if anew
            else [each for each in instances if each.buffer == buffer and not each.transforms]
        )
        if not same:
            instances.append(Instance(buffer))
        self._latest = same[0] if same else instances[-1]
        return self._latest

    def _enter_sticky(self, option: Option, buffer: str) -> None:
        """Makes a sticky buffer the one that later keywords inspect."""
        self._leave_sticky()
        kind = words.BUFFERS.get(buffer)
        protocol = kind.protocol if kind else ""
        if option.name.startswith("http") and not option.name.startswith("http2"):
            protocol = "http"
        set_protocol(self._signature, protocol, option)
        # In Snort, naming a buffer puts the cursor back at its start.
        anew = bool(kind and kind.is_multiple) if self._is_suricata else bool(self._placed)
        buffer = ".".join([buffer, *re.findall(r"[\w-]+", option.value)]).replace("-", "_")
        instance = self._instance_of(buffer, anew=anew)
        self._sticky = None if instance is self._payload else instance
        self._sticky_option, self._obstacle = option if self._sticky else None, ""

    def _leave_sticky(self) -> None:
        """Raises `Refusal` if nothing inspected the sticky buffer that is being left."""
        option = self._sticky_option
        if self._is_suricata and option and self._sticky and not self._sticky.keywords:
            advice = "it has to stand before the keywords that inspect it"
            raise Refusal(
                f"nothing inspects the sticky buffer {option.name}: {advice}",
                option.span,
                self._before_content(option),
            )

    def _before_content(self, option: Option) -> OptionEdit | None:
        """The edit that moves an option in front of the last content before it."""
        contents = [
            k for k, _ in self._placed if k.name == "content" and k.span.start < option.span.start
        ]
        if not contents:
            return None
        span = Span(contents[-1].span.start, option.span.end + 1)
        passed = self._signature.written(Span(span.start, option.span.start))
        moved = f"{option.name}; {passed.rstrip()}"
        return OptionEdit(self._signature.written(span), moved, span, moved)

    def _add_transform(self, option: Option) -> None:
        sticky = self._sticky
        if not sticky or (sticky.transforms and sticky.keywords):
            raise Refusal(f"{option.name} has to follow a sticky buffer directly", option.span)
        if sticky.keywords:  # It only changes what the keywords after it see.
            sticky = self._sticky = self._instance_of(sticky.buffer, anew=True)
            self._sticky_option = None
        sticky.transforms.append(option)

    def _move_content(self, option: Option) -> None:
        """Reads a modifier such as `http_uri`, which moves the last content to its buffer."""
        buffer = self._moved[option.name]
        if self._sticky and self._is_suricata:
            fix = removal(option) if self._sticky.buffer == buffer else None
            raise Refusal(
                f"{option.name} cannot stand under the sticky buffer {self._sticky.buffer}",
                option.span,
                fix,
            )
        source = self._sticky or self._payload
        keyword = next((k for k in reversed(source.keywords) if k.name == "content"), None)
        if keyword is None:
            sticky = "http.response_body" if buffer == "file.data" else buffer
            fix = (
                OptionEdit(option.name, sticky, option.span, sticky) if self._is_suricata else None
            )
            raise Refusal(
                f"{option.name} needs a content before it; to come first, write {sticky}",
                option.span,
                fix,
            )
        if "rawbytes" in keyword.modifiers:
            raise Refusal(f"{option.name} cannot stand with rawbytes", option.span)
        set_protocol(self._signature, "http", option)
        latest, left = self._latest, _last_match(source.keywords[: source.keywords.index(keyword)])
        target = self._instance_of(buffer) if not (latest and latest.buffer == buffer) else latest
        if keyword.is_relative and left:
            left.is_retried = False
        if keyword.is_relative and target is latest and (joined := _last_match(target.keywords)):
            joined.is_retried = True
        source.keywords.remove(keyword)
        target.keywords.append(keyword)
        self._placed = [(each, target if each is keyword else held) for each, held in self._placed]

    # Keywords.

    def _visible(self) -> list[tuple[Keyword, Instance]]:
        """The keywords that the next one may refer to, the last first."""
        sticky = self._sticky
        return [
            (k, held)
            for k, held in reversed(self._placed)
            if not sticky or held.buffer == sticky.buffer
        ]

    def _append(self, keyword: Keyword, instance: Instance) -> None:
        instance.keywords.append(keyword)
        self._placed.append((keyword, instance))

    def _add_keyword(self, option: Option) -> None:
        """Reads an option that inspects a buffer, and adds it to that buffer."""
        keyword, name = Keyword(option, obstacle=self._obstacle), option.name
        instance = self._sticky or self._payload
        if keyword.name == "content":
            self._read_content(keyword)
            instance = self._http_instance("http.uri", option) if name == "uricontent" else instance
        elif name == "pcre":
            instance = self._pcre_instance(keyword)
        elif name in words.SIZES:
            instance = self._size_instance(keyword)
        else:
            if name == "isdataat":
                arguments.read_isdataat(keyword, self._dialect)
            elif name in words.BYTE_KEYWORDS:
                arguments.read_byte_field(keyword)
            else:
                keyword.is_relative = "relative" in option.value
                keyword.obstacle = f"{name} is not modelled"
            if keyword.is_relative:
                before = [
                    (k, held)
                    for k, held in self._visible()
                    if k.name not in words.SIZES and (k.is_match or not self._sticky)
                ]
                instance = self._sticky or (before[0][1] if before else self._payload)
                if before and self._follows(keyword, before[0][0]):
                    return
        self._append(keyword, instance)

    def _follows(self, keyword: Keyword, before: Keyword) -> bool:
        """Notes that a keyword is placed from another. True if it becomes part of that one."""
        is_at_end = keyword.negated and keyword.numbers.get("isdataat") == 1
        if self._is_suricata and is_at_end and before.name == "content":
            before.modifiers["endswith"] = keyword.option
            return True
        before.is_retried |= before.is_match
        return False

    def _http_instance(self, buffer: str, option: Option) -> Instance:
        """The mention of an HTTP buffer, which also makes the rule one for HTTP."""
        set_protocol(self._signature, "http", option)
        return self._instance_of(buffer)

    def _read_content(self, keyword: Keyword) -> None:
        end = arguments.read_content(self._text, keyword, self._dialect)
        for inline in _INLINE_MODIFIER.finditer(self._text, end, keyword.option.value_span.end):
            modifier = Option(
                inline[2].lower(), inline[3], Span(*inline.span(1)), Span(*inline.span(3))
            )
            if modifier.name in words.MODIFIERS:
                modify(keyword, modifier)
            elif modifier.name not in words.SNORT_DESCRIPTIVE:
                keyword.obstacle = f"the modifier {modifier.name} is not modelled"

    def _pcre_instance(self, keyword: Keyword) -> Instance:
        """Reads a pcre, and gives the mention of the buffer that it inspects."""
        option, sticky = keyword.option, self._sticky
        named = arguments.read_pcre(self._text, keyword, self._dialect)
        if named and sticky and named != sticky.buffer and self._is_suricata:
            raise Refusal(
                f"this pcre's flags name {named}, under the sticky buffer {sticky.buffer}",
                option.span,
            )
        instance = (
            self._http_instance(named, option)
            if named and not (sticky and sticky.buffer == named)
            else sticky or self._payload
        )
        if keyword.is_relative and (before := _last_match(instance.keywords)):
            before.is_retried = True
        elif keyword.is_relative and self._is_suricata and not sticky:
            raise Refusal(
                f"a pcre with R needs a match before it in the same buffer, here {instance.buffer}",
                option.span,
                self._with_buffer_flag(keyword),
            )
        return instance

    def _with_buffer_flag(self, keyword: Keyword) -> OptionEdit | None:
        """The edit that gives a pcre the flag of the last keyword's buffer."""
        letters = {buffer: letter for letter, buffer in words.PCRE_BUFFERS.items()}
        letter = letters.get(self._placed[-1][1].buffer) if self._placed else None
        at = keyword.body.end + 1 + len(keyword.flags)
        is_plain = letter and not set(keyword.flags) & set(words.PCRE_BUFFERS)
        return (
            OptionEdit(f"/{keyword.flags}", f"/{keyword.flags}{letter}", Span(at, at), letter)
            if letter and is_plain
            else None
        )

    def _size_instance(self, keyword: Keyword) -> Instance:
        """Reads a test of size, and gives the mention of the buffer that it measures."""
        option = keyword.option
        arguments.read_size(keyword, self._dialect)
        if option.name == "urilen":
            if self._sticky and not self._sticky.buffer.startswith("http.uri"):
                self._leave_sticky()
            return self._http_instance(
                "http.uri.raw" if "raw" in option.value else "http.uri", option
            )
        if option.name == "bsize" and not self._sticky:
            fix = OptionEdit(
                "bsize", "dsize", Span(option.span.start, option.span.start + 5), "dsize"
            )
            raise Refusal(
                "bsize needs a sticky buffer; the payload's size is dsize",
                option.span,
                fix if self._placed[:1] and not self._latest else None,
            )
        return self._payload if option.name == "dsize" else self._sticky or self._payload

    def _add_modifier(self, option: Option) -> None:
        """Applies a modifier to the content before it."""
        is_fast = option.name == "fast_pattern"
        before_it = reversed(self._placed) if is_fast else self._visible()
        contents = ((k, held) for k, held in before_it if k.name == "content")
        if not (found := next(contents, None)):
            raise Refusal(f"{option.name} needs a content before it", option.span)
        keyword, instance = found
        modify(keyword, option)
        if not self._is_suricata:
            return
        check_modifier(keyword, option)
        others = (each for each in self._payload.keywords if each is not keyword)
        if is_fast and any("fast_pattern" in each.modifiers for each in others):
            raise Refusal("a rule takes only one fast_pattern", option.span, removal(option))
        if option.name == "rawbytes" and (self._sticky or instance is not self._payload):
            raise Refusal(
                f"rawbytes cannot stand in {instance.buffer}", option.span, removal(option)
            )
        earlier = instance.keywords[: instance.keywords.index(keyword)]
        jumps = ["byte_jump"] if option.name == "distance" else []
        before = next((k for k in reversed(earlier) if k.is_match or k.name in jumps), None)
        if before and option.name in ("distance", "within"):
            if is_only(before):
                raise Refusal(
                    "nothing can be placed from a content with fast_pattern:only",
                    option.span,
                    removal(before.modifiers["fast_pattern"]),
                )
            before.is_retried |= option.name == "within" or keyword.negated or before.name == "pcre"


def _last_match(keywords: list[Keyword]) -> Keyword | None:
    return next((keyword for keyword in reversed(keywords) if keyword.is_match), None)
