"""A signature's buffers and keywords, each with how it fares, and why the first one fails."""

from collections.abc import Iterator
from enum import StrEnum

from faxp.errors import Span
from faxp_ls.kinds.regex.wording.causes import cause_sentence
from faxp_ls.kinds.signature.findings import Findings
from faxp_ls.kinds.signature.keyword_results import KeywordResult
from faxp_ls.kinds.signature.vocabulary import PAYLOAD
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, shortened
from faxp_ls.render.report import Label, Row

_MOST_LISTED = 12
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


def fault(found: Findings, *, with_cause: bool = True) -> Prose:
    """Why the rule does not fire."""
    tried, failed = found.failed_in, found.failed
    if found.attempt.blocker or not tried:
        return capitalised([found.attempt.blocker + "."]) if found.attempt.blocker else []
    buffer = tried.instance.buffer
    if tried.value is None:
        is_negated = all(keyword.negated for keyword in tried.instance.keywords)
        negation = (
            ", and Suricata lets no keyword hold on an absent buffer, not even a negated one"
            * is_negated
        )
        return ["There is no ", Code(buffer), f"{negation}.", *_in_another(found, buffer)]
    if failed is None:
        return ["Suricata does not inspect an empty payload."]
    where: Prose = ["It"] if buffer == PAYLOAD else ["In ", Code(buffer), " it"]
    written = Code(shortened(found.signature.written(failed.keyword.span), _WIDTH))
    sentence = [*where, " fails ", written, *_margin(failed), ".", *_in_another(found, buffer)]
    diagnosis = found.diagnosis if with_cause else None
    if not diagnosis:
        return sentence
    cause = diagnosis.causes[0]
    if not (found.data[failed.cursor :] and cause.is_all_of(diagnosis.pattern)):
        told = cause_sentence(found.data, diagnosis.pattern, cause, is_alone=False)
        sentence += [" ", *capitalised(told)]
    return sentence


def _in_another(found: Findings, buffer: str) -> Prose:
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


def keyword_rows(found: Findings, *, with_buffers: bool) -> list[Row]:
    attempt, rows = found.attempt, list(_rows(found, with_buffers))
    if rest := len(rows[_MOST_LISTED:]):
        rows[_MOST_LISTED:] = [Row(Label.MORE, [counted(rest, "more row")])]
    if attempt.place not in ("", "the request"):
        title: Prose = (
            [Code(shortened(attempt.message.title, _WIDTH)), ", "] if attempt.message else []
        )
        rows.insert(0, Row(SignatureLabel.WHERE, [*title, attempt.place]))
    unjudged = ", ".join(list(dict.fromkeys(attempt.unjudged))[:_MOST_LISTED])
    return rows + [Row(SignatureLabel.SCOPE, [f"Not judged: {unjudged}."])] * bool(unjudged)


def _rows(found: Findings, with_buffers: bool) -> Iterator[Row]:
    for tried, results in found.results:
        name = Code(
            "; ".join([tried.instance.buffer, *(each.name for each in tried.instance.transforms)])
        )
        if with_buffers and tried.value is None:
            yield Row(
                SignatureLabel.BUFFER,
                [name, " is absent" if tried.holds is False else " is not known"],
            )
        elif with_buffers and tried.value is not None:
            data, failed = (
                tried.value.data,
                next((each for each in results if each.holds is False), None),
            )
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
        for result in results:
            note = result.obstacle or ("not reached" if result.holds is None else "")
            prose: Prose = [
                Code(shortened(found.signature.written(result.keyword.span), 70)),
                *_margin(result),
            ]
            yield Row(_LABELS[result.holds], [*prose, f" ({note})" * bool(note)])


def _margin(result: KeywordResult) -> Prose:
    if result.missing_bytes:
        way = "short" if result.missing_bytes > 0 else "too long"
        return [f": it is {counted(abs(result.missing_bytes), 'byte')} {way}"]
    if result.option_edit and result.off_by:
        return [
            f": it is off by {counted(result.off_by, 'byte')}, and would need ",
            Code(result.option_edit.new),
        ]
    if result.option_edit:
        return [": only the case differs"]
    if result.elsewhere:
        at = result.elsewhere.start + 1
        return [
            f": it is there, at byte {at}"
            if result.keyword.negated
            else f": it is at byte {at}, out of place"
        ]
    return (
        [] if result.read is None else [f": the number there is {result.read} ({result.read:#x})"]
    )
