"""The extension's features, in one window."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from support.vscode import ROOT, SERVER, script, vscode

MARKUP = "<img src=x> `b` $(zap) [a](command:x)"
OUTLINED = """() => [...document.querySelectorAll(".view-overlays .cdr")].some(
  each => getComputedStyle(each).outlineStyle === "solid")"""
FILES = {
    "dates.faxp": (ROOT / "examples/dates.faxp").read_text("utf-8"),
    "calculator.l": (ROOT / "examples/calculator.l").read_text("utf-8"),
    "signatures.rules": (ROOT / "examples/signatures.rules").read_text("utf-8"),
    "markup.faxp": f'odd = /^[^<]*$/\n  match: "{MARKUP}"\n',
    "slugs.py": 'import re\n\nSLUG = re.compile(r"^[a-z-]+$")\n# match: "hello World"\n',
    "old/deep/gone.faxp": 'r = /a/\n  match: "a"\n',
    "shop.faxp": (
        "# Pages that the scraper has to find.\n"
        "OFFER = /https?://shop\\.example/[^/]+/item/(?P<id>[^/]+)/\n"
        '  match:  "https://shop.example/garden-tools/offer/long-handled-rake"\n'
        '  match:  "https://shop.example/garden-tools/item/spade"\n'
        '  reject: "https://shop.example/garden-tools/basket/7"\n'
    ),
    "orders.py": 'import re\n\nORDER = re.compile(r"^order-(?P<number>\\d{4})$")\n',
    "agents.faxp": (
        "BOT = /(?i)crawler|spider|bot|curl/\n"
        '  reject: "Mozilla/5.0 (Linux; Android 9; CUBOT P30)"\n'
        '  match:  "Googlebot/2.1"\n'
        "MODEL = /Acme (?P<model>A1|A2|B7)/\n"
    ),
    "parts.py": 'WORD = "^[a-z]+$"\n',
    "names.py": 'import re\nfrom parts import WORD\n\nNAME = re.compile(WORD)\n# match: "aB"\n',
    "orders.go": (
        'package shop\n\nimport "regexp"\n\n'
        'var order = regexp.MustCompile("^order-\\\\d{4}$")\n// match: "order-12345"\n'
    ),
    "Zip.java": (
        "class Zip {\n  boolean isValid(String text) {\n"
        '    return text.matches("[0-9]{5}");\n    // match: "12345-6789"\n  }\n}\n'
    ),
    "prometheus.yml": (
        "relabel_configs:\n  - source_labels: [job]\n    regex: api|web\n"
        '    # match: "api-v2"\n    action: keep\n'
    ),
    "faxp.toml": "[[patterns]]\nfiles = ['*.filter']\nfind = '^match = (?P<pattern>.*)$'\n",
    "mail.filter": 'match = ^a+$\n# match: "ab"\n',
    "Id.kt": 'val id = Regex(\n"\\\\p{Alpha}+"\n)\n',
    "notes.txt": "id=[0-9]+;\n",
    "log.txt": "2024/01/05\n",
}


@pytest.fixture(scope="module")
def window(tmp_path_factory, request):
    settings = {"faxp.server.path": SERVER, "workbench.colorTheme": request.config.option.theme}
    with vscode(tmp_path_factory.mktemp("code"), FILES, settings) as window:
        expect(window.lens("Explain")).to_be_visible(timeout=120_000)
        yield window


@pytest.fixture(autouse=True)
def picture(window, request):
    yield
    window.photograph(re.sub(r"\W+", "-", request.node.name))
    window.page.keyboard.press("Escape")
    window.run("View: Revert and Close Editor")


def opened(window, name):
    window.open(name)
    expect(window.lens("Explain")).to_be_visible()
    expect(window.shades().first).to_be_visible()


def test_a_failing_test_tells_one_story(window):
    opened(window, "shop.faxp")
    window.page.keyboard.press("Control+B")
    window.page.mouse.click(*window.point("tools$0/offer"))
    window.page.wait_for_function(OUTLINED)
    hover = window.hover("of$0fer/long")
    expect(hover).to_contain_text("The pattern wants item where the string has offer.")
    expect(hover.locator("pre span[style*=background-color]")).to_have_text(["offer"])
    content = hover.locator(".monaco-hover-content").first
    assert content.evaluate("shown => shown.scrollHeight") <= 250
    expect(hover).to_contain_text("Quick Fix")
    window.photograph("hover", clip={"x": 0, "y": 34, "width": 960, "height": 400})
    hover.get_by_text("All reasons and weights").click()
    panel = window.panel()
    expect(panel.locator("header .string span")).to_have_text(["offer"])
    window.photograph("panel")
    panel.get_by_text("Apply").first.click()
    expect(panel.locator("h1")).to_have_text("✓ Matches OFFER")
    window.page.mouse.click(*window.point("tools$0/offer"))


def test_the_heat_map_follows_typing_and_settings(window):
    opened(window, "slugs.py")
    expect(window.shades()).to_have_text(["\xa0", "W"])
    window.page.mouse.click(*window.point("hel$0lo W"))
    window.page.keyboard.type("7")
    expect(window.shades()).to_have_text(["7", "\xa0", "W"])
    window.configure({"faxp.heatMap": False})
    expect(window.shades()).to_have_count(0)
    window.configure({"faxp.heatMap": True})
    expect(window.hover("$0World")).to_contain_text("Does not match SLUG")


def test_lenses_hints_and_shades_follow_an_imported_file(window):
    opened(window, "names.py")
    expect(window.lens("0 of 1 pass")).to_be_visible()
    expect(window.shades()).to_have_text(["B"])
    lines = window.page.locator(".view-lines")
    expect(lines).to_contain_text("(test\xa0fails)")
    (window.folder / "parts.py").write_text('WORD = "^[A-Z]+$"\n')
    expect(window.shades()).to_have_text(["a"])
    (window.folder / "parts.py").write_text('WORD = "^[a-zA-Z]+$"\n')
    expect(window.lens("1 of 1 pass")).to_be_visible()
    expect(lines).not_to_contain_text("(test\xa0fails)")


def test_from_a_hover_to_a_kept_test_by_keyboard(window):
    window.open("orders.py")
    hover, keys = window.hover("\\$0d{4}"), window.page.keyboard
    expect(hover).to_contain_text("4 digits")
    window.photograph("pattern-hover")
    hover.get_by_text("Try a string").click()
    panel = window.panel()
    expect(panel.locator("textarea")).to_be_focused()
    keys.type("order-12345")
    expect(panel.locator("section")).to_contain_text("takes 4 digits, and 12345 has 5")
    window.photograph("trial")
    for _ in range(3):
        keys.press("Tab")
    keys.press("Enter")
    expect(panel.locator("section h2")).to_have_text("✓ Matches order-12345")
    expect(panel.locator("section")).to_contain_text("number = 12345")
    keys.press("Enter")
    expect(window.lens("1 of 1 pass")).to_be_visible()
    window.photograph("kept")
    panel.locator("textarea").fill(MARKUP)
    expect(panel.locator(".text")).to_contain_text("<img src=x>")
    expect(panel.locator("img, a")).to_have_count(0)
    window.page.mouse.click(*window.point("imp$0ort"))


def test_a_selection_keeps_a_string_out(window):
    opened(window, "agents.faxp")
    expect(window.hover("CU$0BOT")).to_contain_text(
        "The branch bot reads BOT, inside the word CUBOT."
    )
    window.photograph("unwanted-match")
    window.page.mouse.dblclick(*window.point("CUBOT P$030"))
    window.page.keyboard.press("Control+.")
    first = window.page.locator(".action-widget .monaco-list-row.focused")
    expect(first).to_contain_text("This should not match")
    window.photograph("should-not-match")
    window.page.keyboard.press("Enter")
    expect(window.lens("2 of 2 pass")).to_be_visible()


def test_a_selection_in_the_panel_says_what_a_group_should_be(window):
    opened(window, "agents.faxp")
    window.hover("$0Acme").get_by_text("Try a string").click()
    panel, keys = window.panel(), window.page.keyboard
    expect(panel.locator("textarea")).to_be_focused()
    panel.locator("textarea").fill("Acme A1 Pro")
    for _ in "A1 Pro":
        keys.press("Shift+ArrowLeft")
    panel.get_by_text("should be model").click()
    expect(panel.locator("section")).to_contain_text("has to come before A1")
    window.photograph("wanted-group")
    panel.get_by_text("Apply").first.click()
    expect(panel.locator("section")).to_contain_text("model = A1 Pro")
    window.page.mouse.click(*window.point("$0BOT ="))


def test_a_pasted_log_against_a_selected_pattern(window):
    window.open("notes.txt")
    window.page.mouse.click(*window.point("$0id="))
    window.page.keyboard.press("Shift+End")
    window.run("faxp: Try a String")
    panel = window.panel()
    expect(panel.locator(".pattern")).to_have_text("id=[0-9]+;")
    panel.locator("textarea").fill("\n".join(["id=7;", "id=7,", "id=;", "id=8,"] * 250))
    expect(panel.locator(".results > h2")).to_have_text("Of 1,000 lines, 250 match, 750 do not.")
    expect(panel.locator(".results > .fix button").first).to_contain_text("500 lines")
    window.photograph("log")
    window.page.mouse.click(*window.point("$0id=["))


@pytest.mark.parametrize(
    ("name", "marked", "words", "repaired"),
    [
        ("orders.go", "order-123$045", "4", r'"^order-\\d{4,5}$"'),
        ("Zip.java", "12345-6$0789", "Java's matches needs the whole string", '"[0-9]{5}(?:-'),
        ("prometheus.yml", "api-$0v2", "is not one of", "api-v2|api|web"),
        ("mail.filter", '"a$0b"', "does not take", "^[ab]+$"),
    ],
)
def test_a_repair_in_another_host(window, name, marked, words, repaired):
    opened(window, name)
    expect(window.hover(marked)).to_contain_text(words)
    window.photograph(f"host-{name}")
    window.page.mouse.click(*window.point(marked))
    window.page.keyboard.press("Control+.")
    focused = window.page.locator(".action-widget .monaco-list-row.focused")
    for _ in range(8):
        if re.search("Allow|Add|Widen", focused.inner_text()):
            break
        window.page.keyboard.press("ArrowDown")
    window.page.keyboard.press("Enter")
    expect(window.lens("1 of 1 pass")).to_be_visible()
    expect(window.page.locator(".view-lines").first).to_contain_text(repaired)


def test_a_selected_string_loses_its_quoting(window):
    window.open("Id.kt")
    window.page.mouse.click(*window.point("Alp$0ha"))
    window.page.keyboard.press("Home")
    window.page.keyboard.press("Shift+End")
    window.run("faxp: Try a String")
    panel = window.panel()
    expect(panel.locator(".pattern")).to_have_text(r"\p{Alpha}+")
    expect(panel.locator("select").last).to_have_value("java")
    window.photograph("selected-string")
    window.page.mouse.click(*window.point("$0val"))


def test_signatures_have_colours(window):
    opened(window, "signatures.rules")
    expect(window.page.locator(".statusbar")).to_contain_text("Suricata or Snort rules")


def test_a_quick_fix(window):
    opened(window, "dates.faxp")
    expect(window.page.locator(".view-lines")).to_contain_text("(test\xa0fails)")
    window.page.mouse.click(*window.point("2024-$0O1"))
    window.page.keyboard.press("Control+.")
    expect(window.page.locator(".action-widget .monaco-list-row.focused")).to_contain_text("0")
    window.photograph("quick-fixes")
    window.page.keyboard.press("Enter")
    expect(window.lens("3 of 3 pass")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "marked", "words"),
    [
        ("signatures.rules", "USER $0anonymous", "Not judged"),
        ("calculator.l", "if $0iffy 1", "it has the longest match"),
    ],
)
def test_other_languages(window, name, marked, words):
    opened(window, name)
    expect(window.hover(marked)).to_contain_text(re.compile(words, re.I))


def test_a_hover_leads_to_the_rule_that_wins(window):
    opened(window, "calculator.l")
    window.hover('reject: "$0if"').get_by_text("Go to what decides this").click()
    expect(window.page.locator(".statusbar")).to_contain_text("Ln 13, Col 1")
    expect(window.page.locator(".tab")).to_have_count(1)


def test_markup_stays_text(window):
    opened(window, "markup.faxp")
    hover = window.hover("$0src=x")
    expect(hover.locator("pre")).to_have_text(MARKUP)
    expect(hover.locator("img, .codicon-zap, a[data-href^='command:x']")).to_have_count(0)
    window.page.keyboard.press("Escape")
    window.lens("Explain").click()
    expect(window.panel().locator(".string").last).to_have_text(MARKUP)
    expect(window.panel().locator("img, a")).to_have_count(0)
    expect(window.panel().locator(".edge text")).to_have_text(["[^<]", "<"])


def test_explaining_a_selection_in_the_panel(window):
    window.open("log.txt")
    window.page.mouse.click(*window.point("$02024/"))
    window.page.keyboard.press("Shift+End")
    window.run("faxp: Explain Selection")
    window.pick("date", "dates.faxp")
    panel = window.panel()
    expect(panel.locator("h1")).to_have_text("✗ Does not match date")
    panel.locator("li").last.hover()
    expect(panel.locator(".string .lit")).to_have_text(["/", "/"])
    expect(panel.locator("svg .edge.taken")).to_have_count(5)
    window.photograph("selection")
    panel.get_by_text("any number").click()
    expect(panel.locator("[aria-pressed=true]")).to_have_text("any number")
    panel.get_by_text("Apply").first.click()
    expect(panel.locator("h1")).to_have_text("✓ Matches date")
    window.page.mouse.click(*window.point("2024$0-01-05"))


def test_the_test_explorer(window):
    opened(window, "dates.faxp")
    window.run("Testing: Focus on Test Explorer View")
    rows = window.page.locator(".test-explorer .monaco-list-row")
    expect(rows.filter(has_text="markup.faxp")).to_be_visible()
    window.run("Test: Run Tests in Current File")
    expect(window.page.locator(".result-summary")).to_contain_text("2/3")
    expect(rows.filter(has_text="gone.faxp")).to_be_visible()
    shutil.rmtree(window.folder / "old")
    expect(rows.filter(has_text="gone.faxp")).to_have_count(0)


def test_the_wildcard_setting(window):
    opened(window, "dates.faxp")
    window.configure({"faxp.wildcard": "0..inf"})
    window.lens("Explain").click()
    expect(window.panel().locator("[aria-pressed=true]")).to_have_text("any number")
    window.configure({"faxp.wildcard": "1..1"})
    expect(window.panel().locator("[aria-pressed=true]")).to_have_text("one character")


def test_the_path_setting_and_a_restart(window, tmp_path):
    starts, program = tmp_path / "starts", tmp_path / "my server"
    script(program, f'echo >> "{starts}"; exec "{SERVER}"')
    opened(window, "dates.faxp")
    window.configure({"faxp.server.path": str(program) + "s"})
    expect(window.notice("names no program")).to_be_visible()
    window.configure({"faxp.server.path": str(program)})
    opened(window, "slugs.py")
    window.run("faxp: Restart the Server")
    opened(window, "dates.faxp")
    assert starts.read_text() == "\n\n"
    window.run("faxp: Show the Server's Log")
    expect(window.page.locator(".panel select").first).to_have_value("faxp")
