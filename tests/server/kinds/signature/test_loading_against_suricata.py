"""Whether a rule loads, on seeded slips in real rules, against the real Suricata."""

import re
from random import Random

from faxp_ls.kinds.signature.judging.support import load_error
from faxp_ls.kinds.signature.spec import SignatureSpec
from support import captures, suricata

ADDED = """nocase http_uri http_header http.uri http.host file.data dns.query tls.sni startswith
endswith fast_pattern fast_pattern:only rawbytes depth:2 offset:1 within:2 distance:0 dsize:>5
bsize:9 flow:to_client urilen:>3 dotprefix pkt_data isdataat:1,relative pcre:"/a/R" content:"A"
content:!"b" flags:S http.stat_code"""


def mutated(rng, rule):
    head, _, body = rule.partition("(")
    options = [each.strip() for each in re.findall(r"((?:\\.|[^;\\])+);", body)]
    options = [each for each in options if not re.match("sid|reference|metadata", each)]
    at, other, roll = rng.randrange(len(options)), rng.randrange(len(options)), rng.random()
    cut = rng.randrange(len(options[at]))
    if roll < 0.35:
        options.insert(at + 1, rng.choice(ADDED.split()))
    elif roll < 0.5:
        del options[at]
    elif roll < 0.65:
        options.insert(other, options.pop(at))
    elif roll < 0.72:
        options.insert(other, options[at])
    elif roll < 0.85:
        options[at] = options[at][:cut] + options[at][cut + 1 :]
    elif roll < 0.93:
        options[at] = re.sub(r"\d+", rng.choice(["0", "1", "-1", "70000"]), options[at], count=1)
    else:
        head = re.sub(
            r" \S+", " " + rng.choice(["tcp", "udp", "http", "dns", "tls"]), head, count=1
        )
    return head.strip(), "".join(f"{each}; " for each in options)


def disagreements(folder, rules, count, seed=0):
    rng = Random(seed)
    made = [mutated(rng, rng.choice(rules)) for _ in range(count)]
    specs = [SignatureSpec(f"{o}sid:{n};", head=head) for n, (head, o) in enumerate(made, 1)]
    lines = [f"{spec.head} ({spec.pattern})" for spec in specs]
    _, refused = suricata.run(folder, lines, captures.pcap(captures.datagram(b"a")))
    assert count / 10 < len(refused) < count * 0.9
    errors = enumerate(map(load_error, specs))
    return [(error, lines[at]) for at, error in errors if bool(error) != (at in refused)]


def rules_in(paths):
    text = "\n".join(path.read_text("latin-1") for path in sorted(paths))
    return re.findall(r"(?m)^(alert [ -~]*\))\s*$", text)


@suricata.needed
def test_slips_in_our_own_examples(tmp_path, request):
    rules = rules_in([request.config.rootpath / "examples/signatures.rules"])
    assert len(found := disagreements(tmp_path, rules, 500)) <= 5, found


@suricata.needed
def test_slips_in_the_real_rules(tmp_path, data):
    rules = rules_in(data.glob("signatures/*.rules"))
    assert len(found := disagreements(tmp_path, rules, 3000)) <= 30, found
