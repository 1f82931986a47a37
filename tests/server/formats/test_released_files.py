"""Files of each released format version get the rules, tests and verdicts that they had."""

import json
from pathlib import Path

import pytest

from support import ROOT


@pytest.mark.parametrize("folder", sorted(ROOT.glob("tests/cases/format-*")), ids=lambda p: p.name)
def test_they_open_whole(faxp, folder):
    files = json.loads(faxp("check", "--json", folder)[1])["files"]
    found = {Path(file["path"]).name: file["rules"] for file in files}
    for test in (test for rules in found.values() for rule in rules for test in rule["tests"]):
        for later in ("causes", "repairs"):
            test.pop(later, None)
    assert found == json.loads((folder / "rules.json").read_text())
