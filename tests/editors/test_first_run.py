"""A machine with no faxp-ls."""

import json
import sys
from pathlib import Path

from playwright.sync_api import expect

from support.vscode import script, vscode

# Its environment's Python is itself, and its pip finds the disk full.
FULL_DISK = """case "$3" in
  venv) /bin/mkdir -p "$5/bin"; /bin/ln -s "$0" "$5/bin/python" ;;
  pip) echo "ERROR: [Errno 28] No space left on device" >&2; exit 1 ;;
  *) echo 3.12.0 ;;
esac"""


def install(window):
    window.page.wait_for_timeout(1000)  # VS Code shows no more than three notices in 0.8 s.
    window.run("faxp: Install the Server")


def test_from_no_python_to_a_hover_in_an_untrusted_workspace(tmp_path):
    programs, ran = tmp_path / "bin", tmp_path / "ran"
    programs.mkdir()
    script(tmp_path / "named", f": > {ran}")
    files = {
        "a.faxp": "a = /a/\n",
        ".vscode/settings.json": json.dumps({"faxp.server.path": str(tmp_path / "named")}),
    }
    with vscode(tmp_path, files, {}, search_path=str(programs), trusted=False) as window:
        offer = window.notice("faxp needs its server")
        expect(offer).to_be_visible()
        window.photograph("first-run")
        window.page.wait_for_timeout(1000)
        offer.get_by_role("button", name="Install", exact=True).click()
        expect(window.notice("Python 3.11 or later, and none is on PATH")).to_be_visible()

        script(programs / "python", "echo 3.9.2")
        install(window)
        expect(window.notice("only 3.9.2 is on PATH")).to_be_visible()

        script(programs / "python", FULL_DISK)
        install(window)
        expect(window.notice("pip could not install the server. The disk is full")).to_be_visible()

        # VS Code keeps the last try's notice up for a moment.
        expect(window.notice("Installing the faxp server")).to_have_count(0)
        (programs / "python3").symlink_to(Path(sys.executable).resolve())
        install(window)
        expect(window.notice("Installing the faxp server")).to_be_visible()
        window.run("faxp: Open an Example")
        expect(window.lens("2 of 3 pass")).to_be_visible(timeout=600_000)
        expect(window.hover("2024-$0O1")).to_contain_text("does not take O")
    assert not ran.exists()
