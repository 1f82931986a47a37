"""Whole rules on seeded requests and responses with odd encodings, against the real Suricata."""

from collections import Counter
from random import Random

from faxp_ls.kinds.signature.judging.runs import run_one
from faxp_ls.kinds.signature.reading.variables import NO_VARIABLES
from faxp_ls.kinds.signature.spec import SignatureSpec
from faxp_ls.kinds.signature.traffic.capture import read_capture
from faxp_ls.kinds.signature.traffic.raw import read_request
from support import captures, suricata
from support.exchanges import exchange

TRANSFORMS = "dotprefix strip_whitespace compress_whitespace url_decode to_md5 to_sha1 to_sha256"


def rules_about(rng, read):
    """Rules that hold only if a buffer is just what was derived, and loose ones."""
    [flow] = read.flows
    for each in flow.messages:
        way = f"flow:established,{each.direction};"
        buffers = [(name, v.data) for name, values in each.buffers.items() for v in values]
        for name, data in rng.sample(buffers, 2):
            if data:
                yield f'{way} {name}; content:"|{data.hex()}|"; bsize:{len(data)};'
        (name, data), (other, _) = rng.sample(buffers, 2)
        transform = rng.choice(["", "", *(f"{each};" for each in TRANSFORMS.split())])
        yield rng.choice(
            [
                f'{way} {name}; {transform} content:!"a";',
                f"{way} {name}; {transform} bsize:{len(data) + rng.randint(-1, 1)};",
                f'{way} {name}; {transform} content:"a"; {other}; pcre:"/^[^b]*$/";',
                f'{way} {name}; content:"a"; pkt_data; content:"b";',
            ]
        )


@suricata.needed
def test_requests_and_responses(tmp_path, rounds):
    outcomes, wrong = Counter(), {}
    for seed in range(rounds):
        rng = Random(seed)
        exchanges = [exchange(rng) for _ in range(45)]
        read = [read_capture(captures.pcap(captures.connection(each))) for each in exchanges]
        rules = list(dict.fromkeys(rule for each in read for rule in rules_about(rng, each)))[:240]
        fired, refused = suricata.alerts(tmp_path, rules, exchanges, "http")
        for at, sent in enumerate(exchanges):
            pasted = read_request(b"".join(sent))
            for number, options in enumerate(rules):
                spec = SignatureSpec(options + " sid:1;", head="alert http any any -> any any")
                for traffic in (read[at], pasted) * (number not in refused):
                    ours = run_one(spec, traffic, NO_VARIABLES).fires
                    outcomes[ours] += 1
                    if ours is ((number, at) not in fired):
                        wrong[sent] = options, ours
    print(outcomes)
    assert not wrong, "\n".join(map(str, list(wrong.items())[:12]))
    assert outcomes[True] > 1000
    assert outcomes[None] < 0.2 * outcomes.total()
