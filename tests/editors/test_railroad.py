"""The railroad diagram, and the rows of the panel that tries strings, in real VS Code."""

from contextlib import suppress
from itertools import product

import pytest
from playwright.sync_api import expect

from support.vscode import SERVER, vscode

WORDS = ["".join(parts) for parts in product(*[["ka", "lo", "mir", "ne", "su"]] * 4)][:520]
LONG_CHOICE = rf"\b(?P<bot>{'|'.join(WORDS)})/\d+"
LONG_SEQUENCE = "".join(rf"key{n}=(\d+|none)(?:,\w+)*;" for n in range(185))
FILES = {
    "patterns.faxp": (
        "SHORT = /^(GET|PUT) /\\w+\\d?$/\n"
        '  match: "GET /a-b"\n'
        "ORDER = /^(?P<kind>order|refund|quote)-\\d{4}(?:/[a-z]+)?$/\n"
        "ODD = /(?i)(?<!:)<(\\w+?)>(?:a|b c|)*(?=\\s|$).{2,5}\\1/\n"
        "MARKUP = /<img src=x>|<a href=x>&amp;<\\/a>|[<b>]/\n"
        f"CHOICE = /{LONG_CHOICE}/\n"
        f"SEQUENCE = /{LONG_SEQUENCE}/\n"
    )
}


@pytest.fixture(scope="module")
def window(tmp_path_factory, request):
    settings = {"faxp.server.path": SERVER, "workbench.colorTheme": request.config.option.theme}
    with vscode(tmp_path_factory.mktemp("code"), FILES, settings) as window:
        expect(window.lens("Explain")).to_be_visible(timeout=120_000)
        window.page.keyboard.press("Control+B")
        yield window


def trying(window, name, *lines):
    """The panel on a rule, with these lines in its box."""
    window.open("patterns.faxp")
    window.page.mouse.click(*window.point(f"{name} = $0/"))
    window.run("faxp: Try a String")
    panel = window.panel()
    expect(panel.locator("h1")).to_contain_text(name)
    window.page.mouse.move(300, 500)  # Away from what has a tooltip.
    panel.locator("textarea").fill("\n".join(lines))
    return panel


def expect_in_sight(panel, text, wanted):
    """On a busy machine the first try of a long pattern can run out of time, so it is repeated."""
    for _ in range(5):
        panel.locator("textarea").fill(text)
        with suppress(AssertionError):
            expect(wanted).to_be_in_viewport(timeout=8000)
            return
    expect(wanted).to_be_in_viewport()


def lit(panel):
    return panel.locator(".railroad .box.on text")


def test_a_short_pattern(window):
    panel = trying(window, "SHORT", "PUT /ab")
    expect(lit(panel)).to_contain_text(["start", "PUT", "␣/", "end"])
    expect(lit(panel).filter(has_text="GET")).to_have_count(0)
    window.photograph("railroad-short")
    panel.locator("textarea").fill("POST /ab")
    expect(panel.locator(".railroad .fault")).to_have_count(1)
    expect(lit(panel)).to_have_count(0)
    window.photograph("railroad-short-failed")


def test_a_line_is_one_row_and_the_focus_lights_it(window):
    lines = ["order-2024", "quote-12345", "Order-2024", "refund-0042/eu"]
    panel = trying(window, "ORDER", *lines)
    rows = panel.locator("section")
    expect(lit(panel)).to_contain_text(["refund"])
    assert all(row.bounding_box()["height"] < 30 for row in rows.all()[:-1])
    expect(rows.first.locator(".actions")).to_have_css("opacity", "0")
    rows.first.hover()
    expect(rows.first.locator(".actions")).to_have_css("opacity", "1")
    rows.last.hover()
    area = window.page.locator("iframe.webview").bounding_box()
    last = rows.last.bounding_box()
    window.photograph(
        "try-panel", clip=area | {"height": last["y"] + last["height"] - area["y"] + 12}
    )
    rows.nth(1).locator("button").first.focus()
    expect(rows.nth(1).locator(".actions")).to_have_css("opacity", "1")
    expect(panel.locator(".railroad figcaption")).to_contain_text("where quote-12345 fails")
    rows.nth(2).locator(".mark").click()
    expect(panel.locator("section.chosen h2")).to_have_text("✗ Does not match Order-2024")
    window.photograph("railroad-rows")


def test_a_long_choice_scrolls_to_the_branch(window):
    assert len(LONG_CHOICE) > 5000
    panel = trying(window, "CHOICE")
    expect_in_sight(panel, f"a {WORDS[400]}/12", lit(panel).filter(has_text=WORDS[400]))
    window.photograph("railroad-choice")
    expect_in_sight(panel, f"{WORDS[77]}/x", panel.locator(".railroad .fault circle").first)
    window.photograph("railroad-choice-failed")


def test_a_long_sequence_wraps(window):
    text = "".join(f"key{n}=1;" for n in range(185))
    panel = trying(window, "SEQUENCE")
    expect_in_sight(panel, text, lit(panel).filter(has_text="key0="))
    scroller = panel.locator(".railroad > div")
    assert scroller.evaluate("shown => shown.scrollWidth <= shown.clientWidth")
    window.photograph("railroad-sequence")


def test_a_pattern_that_cannot_be_tried_is_still_drawn(window):
    panel = trying(window, "ODD")
    expect(panel.locator(".railroad .box text").last).to_have_text("same as group 1")
    window.photograph("railroad-odd")


def test_markup_stays_text(window):
    panel = trying(window, "MARKUP", "<img src=x>")
    expect(lit(panel)).to_have_text(["<img␣src=x>"])
    labels = ["<img␣src=x>", "<a␣href=x>&amp;</a>", "[<b>]"]
    expect(panel.locator(".railroad .box text")).to_have_text(labels)
    expect(panel.locator(".railroad figcaption code")).to_have_text("<img src=x>")
    expect(panel.locator("img, a, b")).to_have_count(0)
    window.photograph("railroad-markup")


def test_the_explanation_has_the_diagram(window):
    window.open("patterns.faxp")
    window.lens("Explain").click()
    expect(window.panel().locator(".railroad .fault")).to_have_count(1)
    window.photograph("railroad-explanation")
