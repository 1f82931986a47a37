"""A signature's buffers and keywords, each with how it fares, and why the first one fails."""

from collections.abc import Iterator
from enum import StrEnum

from faxp.errors import Span
from faxp_ls.kinds.regex.wording.causes import cause_sentence
from faxp_ls.kinds.signature.causes.diagnosis import SignatureDiagnosis
from faxp_ls.kinds.signature.causes.keyword_verdicts import KeywordVerdict
from faxp_ls.kinds.signature.causes.readings import Reading, readings_of
from faxp_ls.kinds.signature.judging.loaded import silence_of
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, listed, shortened
from faxp_ls.render.report import Label, Row

_MOST_LISTED = 12
_MOST_READINGS = 4
_WIDTH = 60
_NORMALISED = {
    "http.uri": ("http.uri.raw", "decodes and normalises it"),
    "http.host": ("http.host.raw", "puts it in small letters and drops the port"),
    "http.header": ("http.header.raw", "takes out cookies and evens out the spaces"),
}


class SignatureLabel(StrEnum):
    HOLDS = "✓"
    FAILS = "✗"
    UNKNOWN = "–"
    BUFFER = "Buffer"
    WHERE = "Where"
    SCOPE = "Scope"


_LABELS = {True: SignatureLabel.HOLDS, False: SignatureLabel.FAILS, None: SignatureLabel.UNKNOWN}


def fault(found: SignatureDiagnosis, *, with_cause: bool = True) -> Prose:
    """Why the rule does not fire."""
    tried, failed = found.failed_in, found.failed
    if found.attempt.blocker or not tried:
        return capitalised([found.attempt.blocker + "."]) if found.attempt.blocker else []
    buffer = tried.instance.buffer
    if tried.value is None:
        negation = ""
        if all(keyword.negated for keyword in tried.instance.keywords):
            negation = (
                ", and Suricata lets no keyword hold on an absent buffer, not even a negated one"
            )
        return [
            "There is no ",
            Code(buffer),
            f"{negation}.",
            *_other_buffer_sentence(found, buffer),
        ]
    if failed is None:
        return ["Suricata does not inspect an empty payload."]
    where: Prose = ["It"] if buffer == PAYLOAD else ["In ", Code(buffer), " it"]
    written = Code(shortened(found.signature.written(failed.keyword.span), _WIDTH))
    sentence = [
        *where,
        " fails ",
        written,
        *_margin(failed),
        ".",
        *_other_buffer_sentence(found, buffer),
    ]
    diagnosis = found.causes if with_cause else None
    if not diagnosis:
        return sentence
    cause = diagnosis.causes[0]
    if not (found.data[failed.cursor :] and cause.is_all_of(diagnosis.pattern)):
        told = cause_sentence(found.data, diagnosis.pattern, cause, is_alone=False)
        sentence += [" ", *capitalised(told)]
    return sentence


def what_it_reads(found: SignatureDiagnosis) -> Prose:
    """Says what a keyword of a match reads: the first that reads part of a word, if any does."""
    readings = list(readings_of(found.attempt))
    own = next((each for each in readings if each.in_its_words != each.stretch), None)
    if not own and readings[1:]:
        told: list[Prose] = [
            [*quoted(each.text, 24), f" at byte {each.stretch.start + 1:,}", *_of_its_buffer(each)]
            for each in readings[:_MOST_READINGS]
        ]
        told += [["more"]] if readings[_MOST_READINGS:] else []
        return ["Its keywords read ", *listed(told), "."]
    if not (own := own or next(iter(readings), None)):
        return []
    written = Code(shortened(found.signature.written(own.keyword.option.span), _WIDTH))
    said: Prose = [written, " reads ", *quoted(own.text, 40)]
    if own.in_its_words != own.stretch:
        return [*said, ", inside ", *quoted(own.data[slice(*own.in_its_words)], 60), "."]
    return [*said, f" at byte {own.stretch.start + 1:,}", *_of_its_buffer(own), "."]


def _of_its_buffer(reading: Reading) -> Prose:
    return [] if reading.instance.buffer == PAYLOAD else [" of ", Code(reading.instance.buffer)]


def path_json(found: SignatureDiagnosis) -> list[dict[str, object]]:
    """The keywords that read a match, each with its place in the options and in its buffer."""
    return [
        {
            "pattern": list(found.spec.source.locate(each.keyword.span)),
            "text": list(each.stretch),
            "buffer": each.instance.buffer,
        }
        for each in readings_of(found.attempt)
    ]


def _other_buffer_sentence(found: SignatureDiagnosis, buffer: str) -> Prose:
    """Says which other buffer has the failing content, if one does."""
    if not found.other_buffer:
        return []
    other, (raw, change) = found.other_buffer[0], _NORMALISED.get(buffer, ("", ""))
    if other == raw:
        return [
            " That text is in ",
            Code(raw),
            ", but Suricata ",
            change,
            " for ",
            Code(buffer),
            ".",
        ]
    return [" That text is in ", Code(other), "."]


def keyword_rows(found: SignatureDiagnosis, *, with_buffers: bool) -> list[Row]:
    """The rows of a hover that list each buffer and keyword with its verdict."""
    attempt, rows = found.attempt, list(_buffer_rows(found, with_buffers))
    if rest := len(rows[_MOST_LISTED:]):
        rows[_MOST_LISTED:] = [Row(Label.MORE, [counted(rest, "more row")])]
    if attempt.place:
        title: Prose = (
            [Code(shortened(attempt.message.title, _WIDTH)), ", "] if attempt.message else []
        )
        rows.insert(0, Row(SignatureLabel.WHERE, [*title, attempt.place]))
    if attempt.assumed and attempt.holds is not False:
        assumed = " and ".join(attempt.assumed)
        rows.append(Row(SignatureLabel.SCOPE, [f"This assumes that {assumed}."]))
    if attempt.holds and (
        silence := attempt.silence or silence_of(found.signature, found.spec.header)
    ):
        rows.append(Row(Label.NOTE, [f"It raises no alert: {silence}."]))
    unjudged = ", ".join(list(dict.fromkeys(attempt.unjudged))[:_MOST_LISTED])
    if unjudged:
        rows.append(Row(SignatureLabel.SCOPE, [f"Not judged: {unjudged}."]))
    return rows


def _buffer_rows(found: SignatureDiagnosis, with_buffers: bool) -> Iterator[Row]:
    """For each buffer, its value if that is wanted, and then a row for each keyword."""
    for tried, verdicts in found.verdicts:
        name = Code(
            "; ".join([tried.instance.buffer, *(each.name for each in tried.instance.transforms)])
        )
        if with_buffers and tried.value is None:
            yield Row(
                SignatureLabel.BUFFER,
                [name, " is absent" if tried.holds is False else " is not known"],
            )
        elif with_buffers and tried.value is not None:
            data = tried.value.data
            failed = next((each for each in verdicts if each.holds is False), None)
            seen = (
                [failed.elsewhere]
                if failed and failed.elsewhere
                else list(tried.inspection.matched.values())
            )
            shown = (
                around(data, Span(0, len(data)), seen[-1].start if seen else 0, _WIDTH)
                if data
                else quoted(data)
            )
            yield Row(SignatureLabel.BUFFER, [name, " = ", *shown])
        for verdict in verdicts:
            note = verdict.obstacle or ("not reached" if verdict.holds is None else "")
            prose: Prose = [
                Code(shortened(found.signature.written(verdict.keyword.span), 70)),
                *_margin(verdict),
            ]
            if note:
                prose.append(f" ({note})")
            yield Row(_LABELS[verdict.holds], prose)


def _margin(verdict: KeywordVerdict) -> Prose:
    """Says by how much a failing keyword misses."""
    if verdict.missing_bytes:
        way = "short" if verdict.missing_bytes > 0 else "too long"
        return [f": it is {counted(abs(verdict.missing_bytes), 'byte')} {way}"]
    if verdict.option_edit and verdict.off_by:
        return [
            f": it is off by {counted(verdict.off_by, 'byte')}, and would need ",
            Code(verdict.option_edit.new),
        ]
    if verdict.option_edit:
        return [": only the case differs"]
    if verdict.elsewhere:
        at = verdict.elsewhere.start + 1
        return [
            f": it is there, at byte {at}"
            if verdict.keyword.negated
            else f": it is at byte {at}, out of place"
        ]
    return (
        []
        if verdict.read is None
        else [f": the number there is {verdict.read} ({verdict.read:#x})"]
    )
