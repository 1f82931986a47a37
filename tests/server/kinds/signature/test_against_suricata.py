"""Signatures against the real Suricata."""

import re
from collections import Counter
from dataclasses import replace
from random import Random

from faxp.budget import Budget
from faxp_ls.analysis.compiling import compiled, has_automaton, support_of
from faxp_ls.document.lines import Lines
from faxp_ls.formats.signatures.reader import read_signatures
from faxp_ls.kinds.signature.judging.attempts import on_value
from faxp_ls.kinds.signature.judging.support import load_error
from faxp_ls.kinds.signature.spec import SignatureSpec
from faxp_ls.kinds.signature.traffic.model import Value
from support import generate, suricata

PCRES = ["a+", "^a", "^b?a", r"\bb", "a|ab", "b$", "a.*?b", "[ab]{2}", "(a|b)\\1", "a(?!b)", "^$"]
REQUESTS = {
    "http.uri": b"GET %s HTTP/1.1\r\nHost: h\r\n\r\n",
    "http.user_agent": b"GET / HTTP/1.1\r\nHost: h\r\nUser-Agent: %s\r\n\r\n",
}
# What reaches the buffer as it was sent.
VERBATIM = {
    "http.uri": rb"(?!.*(?://|/\.))/[\w/.=&'-]*",
    "http.user_agent": rb"[!-~]([ -~]*[!-~])?",
}


def random_keyword(rng, is_first):
    roll, relative, negation = (
        rng.random(),
        not is_first and rng.random() < 0.65,
        "!" * (rng.random() < 0.2),
    )
    if roll < 0.55:
        text = "".join(rng.choices(["a", "b", "A", "|00|"], [5, 5, 1, 1], k=rng.randint(1, 2)))
        names = ("distance", "within") if relative else ("offset", "depth")
        values = (rng.randint(-2 * relative, 3), rng.randint(2, 5))
        parts = [
            f"{name}:{value};"
            for name, value in zip(names, values, strict=True)
            if rng.random() < 0.5
        ]
        extras = {"nocase;": 0.2, "endswith;": 0.1, "startswith;": 0.1 * (not parts)}
        return " ".join(
            [
                f'content:{negation}"{text}";',
                *parts,
                *(e for e, p in extras.items() if rng.random() < p),
            ]
        )
    if roll < 0.75:
        flags = "".join(flag for flag in "imsAE" if rng.random() < 0.15) + "R" * relative
        return f'pcre:{negation}"/{rng.choice(PCRES)}/{flags}";'
    if roll < 0.84:
        return f"isdataat:{negation}{rng.randint(0, 4)}{',relative' * relative};"
    if roll < 0.89:
        return f"dsize:{rng.choice(['', '<', '>', '<=', '>=', '!', '1<>'])}{rng.randint(4, 7)};"
    if roll < 0.93:
        ends = rng.choice(["", "", ",from_beginning", ",from_end", ",post_offset -1", ",align"])
        ends += rng.choice(["", ",string,dec"]) + ",relative" * relative
        return f"byte_jump:1,{rng.randint(0, 2)}{ends};"
    if roll < 0.96:
        name, use = f"v{rng.randrange(9999)}", rng.choice(["distance", "within", "offset", "depth"])
        read = f"byte_extract:1,{rng.randint(0, 2)},{name},string,dec{',relative' * relative};"
        return f'{read} content:"a"; {use}:{name};'
    operator = negation + rng.choice(["<", ">", "=", "<=", ">=", "&", "^"])
    value = rng.choice(["97", "0x62", "0x6162", "0x6261", "2", "0x100"])
    extras = ",relative" * relative + ",little" * (rng.random() < 0.4)
    return f"byte_test:{rng.randint(1, 2)},{operator},{value},{rng.randint(0, 2)}{extras};"


def near_payloads(spec, rng, seed=b""):
    """Our own match, its fixes, and slips in both."""
    rule, found = compiled((spec,)), [b""]
    for _ in range(2):
        found += [fix.text for fix in rule.fixes(found[-1], Budget(20))]
    for payload in found[1:3] * 2:
        at = rng.randrange(len(payload) + 1)
        found += (
            payload[:at] + b"x" + payload[at:],
            payload[:at] + payload[at + 1 :],
            payload.swapcase(),
        )
    return [seed + payload for payload in dict.fromkeys(found) if len(payload) < 8000]


def differences(
    folder, specs, rules, payloads, pairs, protocol="udp", wrap=lambda payload: payload
):
    fired, refused = suricata.alerts(folder, rules, list(map(wrap, payloads)), protocol)
    wrong, outcomes = [], Counter(refused=len(refused))
    wrong += [
        (o, "loads", n not in refused)
        for n, o in enumerate(rules)
        if bool(load_error(specs[n])) != (n in refused)
    ]
    for rule, index in pairs:
        if rule not in refused and not load_error(specs[rule]):
            spec, payload, real = specs[rule], payloads[index], (rule, index) in fired
            instance = next(each for each in spec.signature.instances if each.buffer == spec.buffer)
            ours = on_value(spec.signature, instance, Value(payload)).holds
            if ours is not None and not spec.condition.obstacle:
                assert compiled((spec,)).matches(payload) == ours, (rules[rule], payload)
            outcome = "undecided" if ours is None else ours
            wrong += [(rules[rule], payload, real)] * (outcome == (not real))
            outcomes[outcome] += 1
    print(outcomes)
    return sorted(wrong, key=lambda case: len(case[0])), outcomes


@suricata.needed
def test_random_keywords(tmp_path, rounds):
    for round_ in range(rounds):
        rng = Random(round_)
        rules = [
            " ".join(random_keyword(rng, at == 0) for at in range(rng.randint(1, 4)))
            for _ in range(250)
        ]
        specs = [SignatureSpec(options, buffer="payload") for options in rules]
        payloads = [generate.text(rng, "aaaabbbbA \n\0\x0112", 9).encode() for _ in range(150)]
        pairs = [(rule, index) for rule in range(len(rules)) for index in range(len(payloads))]
        wrong, outcomes = differences(tmp_path, specs, rules, payloads, pairs)
        assert not wrong, "\n".join(map(str, list({case[0]: case for case in wrong}.values())[:20]))
        assert outcomes[True] > 4000 > 2 * outcomes["undecided"]


def real_rules(data):
    text = "\n".join(path.read_text("latin-1") for path in sorted(data.glob("signatures/*.rules")))
    return read_signatures(Lines(re.sub(r"(?m)^#\s*(?=alert )", "", text))).rules


def test_the_real_rules_are_modelled(data):
    rules = real_rules(data)
    statuses = Counter(support_of(r).status.value for r in rules if r.spec.signature.buffers)
    print(len(rules), statuses)
    assert statuses["exact"] >= 0.95 * statuses.total()


def only_buffer(spec):
    """The options that concern it, as Suricata gets them."""
    found, prefix = spec.condition, "" if spec.buffer == "payload" else f"{spec.buffer}; "
    options = (
        option
        for link in found.links
        for option in (link.keyword.option, *link.keyword.modifiers.values())
    )
    text = " ".join(found.source.excerpt(option.span) + ";" for option in options)
    return prefix + re.sub(r'(?<=/)(\w*)[UV](?=\w*";)', r"\1", text).replace(
        "uricontent", "content"
    )


def compare_in_buffer(folder, rules, buffer):
    rng, specs, payloads, pairs = Random(0), [], [], []
    for rule in rules:
        if buffer in rule.spec.signature.buffers and support_of(rule).status != "unsupported":
            if not has_automaton(own := replace(rule.spec, buffer=buffer)):
                continue
            specs.append(own)
            for payload in near_payloads(specs[-1], rng, b"/" * (buffer == "http.uri")):
                if re.fullmatch(VERBATIM.get(buffer, rb"(?s).*"), payload):
                    pairs.append((len(specs) - 1, len(payloads)))
                    payloads.append(payload)
    how = ("http", lambda payload: REQUESTS[buffer] % payload) if buffer in REQUESTS else ()
    wrong, outcomes = differences(
        folder, specs, list(map(only_buffer, specs)), payloads, pairs, *how
    )
    assert not wrong, wrong[:5]
    assert min(outcomes[True], outcomes[False]) > 0


@suricata.needed
def test_our_own_examples(tmp_path, request):
    rules = read_signatures(
        Lines((request.config.rootpath / "examples/signatures.rules").read_text())
    ).rules
    for buffer in ("payload", "http.uri"):
        compare_in_buffer(tmp_path, rules, buffer)


@suricata.needed
def test_the_real_rules(tmp_path, data):
    for buffer in ("payload", *REQUESTS):
        compare_in_buffer(tmp_path, real_rules(data), buffer)
