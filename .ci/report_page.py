"""Uses the report's page in Chromium as a reader would, offline and with scripts off.

Usage: report_page.py FOLDER PDF, where PDF is a file to print the page to.
"""

import csv
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

DESKTOP, PHONE, SMALL_PHONE = (1280, 800), (390, 844), (320, 568)

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# The functions below run in the browser. They only measure, and fold or unfold.
SET_FOLDS = "open => document.querySelectorAll('details').forEach(d => d.open = open)"

# Whether the target of the last link is unfolded, and starts on the screen uncovered.
HAS_LANDED = """() => {
  const target = document.querySelector(':target');
  if (!target?.checkVisibility() || target.closest('details:not([open])')) return false;
  const shown = target.matches('.anchor') ? target.closest('details') : target;
  const box = shown.getBoundingClientRect();
  return box.top >= 0 && box.top < innerHeight - 40
    && shown.contains(document.elementFromPoint(box.left + 20, box.top + 3));
}"""

# What is cut off at the side. A table may scroll within its own frame.
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll(
    'nav, .formulas math')]
  .filter(element => element.scrollWidth > element.clientWidth + 2)
  .map(element => element.tagName + ' ' + element.textContent.slice(0, 40))"""

# The least ratio of contrast between any text and its background, as WCAG 2 defines it.
LEAST_CONTRAST = """() => {
  const luminance = colour => colour.match(/[\\d.]+/g).slice(0, 3)
    .map(value => value / 255)
    .map(value => value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4)
    .reduce((sum, value, i) => sum + value * [0.2126, 0.7152, 0.0722][i], 0.05);
  const background = element => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour === 'rgba(0, 0, 0, 0)' ? background(element.parentElement) : colour;
  };
  return [...document.querySelectorAll('body :not(svg *, math *, input)')]
    .map(e => luminance(getComputedStyle(e).color) / luminance(background(e)))
    .reduce((least, ratio) => Math.min(least, Math.max(ratio, 1 / ratio)), 21);
}"""


class Report:
    """The page, with the verdicts that it should show, and the failures so far."""

    def __init__(self, browser: Browser, folder: Path) -> None:
        self.browser = browser
        self.folder = folder
        self.url = (folder / "index.html").as_uri()
        with (folder / "tables/claim-index.csv").open(encoding="utf-8") as index:
            self.verdicts = {r["claim"]: r["verdict"] for r in csv.DictReader(index)}
        self.failures: list[str] = []

    def open(self, size: tuple[int, int], anchor: str = "") -> Page:
        page = self.browser.new_page(
            viewport={"width": size[0], "height": size[1]},
            java_script_enabled=False,
            offline=True,
        )
        page.on(
            "request",
            lambda request: self.require(
                request.url.startswith((self.url, "data:")), f"fetches {request.url}"
            ),
        )
        page.goto(self.url + anchor)
        return page

    def require(self, is_true: object, failure: str) -> None:
        if not is_true:
            self.failures.append(failure)


def edges(page: Page, selector: str) -> tuple[float, float]:
    """The top and the bottom of an element, from the top of the screen."""
    box = page.locator(selector).first.bounding_box()
    assert box is not None, f"{selector} is not shown"
    return box["y"], box["y"] + box["height"]


def check_opening(report: Report, size: tuple[int, int]) -> None:
    page, height = report.open(size), size[1]
    # A phone stacks the two panels of the main figure, and has room for the first.
    figure = "#overview" if size == DESKTOP else "#overview svg"
    for selector, screens in [("#verdict", 1), ("#errata", 2), (figure, 2)]:
        bottom = edges(page, selector)[1]
        report.require(
            bottom <= screens * height,
            f"{size}: {selector} ends at {bottom:.0f} px, past screen {screens}",
        )
    page.goto(report.url + "#tables")
    top, bottom = edges(page, "nav")
    report.require(0 <= top < bottom <= height, f"{size}: the contents scroll away")
    page.close()


def check_width(report: Report, size: tuple[int, int]) -> None:
    page = report.open(size)
    for is_open in [False, True]:
        page.evaluate(SET_FOLDS, is_open)
        too_wide = page.evaluate(TOO_WIDE)
        # On the smallest screens a long formula may scroll within its own frame too.
        if size == SMALL_PHONE:
            too_wide = [name for name in too_wide if not name.startswith("math")]
        report.require(not too_wide, f"{size}: too wide: {too_wide}")
    contrast = page.evaluate(LEAST_CONTRAST)
    report.require(contrast >= 4.5, f"{size}: a contrast of only {contrast:.2f}")
    page.close()


def check_links(report: Report, size: tuple[int, int]) -> None:
    """Follows a link to each target, with all folded and most claims filtered out."""
    page = report.open(size)
    links = page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))")
    for file in {link for link in links if not link.startswith("#")}:
        report.require((report.folder / file).is_file(), f"{file} is missing")
    page.check("#show-refuted")
    for anchor in sorted({link for link in links if link.startswith("#")}):
        page.evaluate(SET_FOLDS, False)
        page.locator(f'a[href="{anchor}"]').first.evaluate("link => link.click()")
        report.require(page.evaluate(HAS_LANDED), f"{size}: {anchor} does not land")

    # The same with the mouse, and then as from another document.
    page.click('nav a[href="#errata"]')
    page.click('#errata a[href="#objective"]')
    report.require(page.evaluate(HAS_LANDED), f"{size}: a click does not land")
    page.close()
    for anchor in ["#theorem-4.1", "#figure-3", "#jump-epochs"]:
        page = report.open(size, anchor)
        report.require(page.evaluate(HAS_LANDED), f"{size}: {anchor} does not open")
        page.close()


def shown_claims(page: Page) -> list[str]:
    return page.locator("article:visible summary > code").all_text_contents()


def check_filter(report: Report) -> None:
    page = report.open(DESKTOP)
    for verdict in [*set(report.verdicts.values()), "any"]:
        page.check(f"#show-{verdict}")
        wanted = [c for c, its in report.verdicts.items() if verdict in (its, "any")]
        report.require(shown_claims(page) == wanted, f"the filter {verdict} is wrong")
    page.close()


def check_keyboard(report: Report) -> None:
    page = report.open(DESKTOP)

    def press(*keys: str) -> None:
        for key in keys:
            page.keyboard.press(key)

    for _ in range(page.locator("nav a").count()):
        press("Tab")
        if page.locator('a[href="#claims"]:focus').count():
            break
    press("Enter", "Tab", "ArrowRight", "ArrowRight")
    first = next(c for c, verdict in report.verdicts.items() if verdict == "corrected")
    report.require(shown_claims(page)[0] == first, "the keys do not filter")
    press("Tab", "Enter")
    opened = page.locator("details[open] > summary > code").all_text_contents()
    report.require(opened == [first], "the keys do not unfold a claim")
    outline = page.evaluate("getComputedStyle(document.activeElement).outlineStyle")
    report.require(outline != "none", "the focus cannot be seen")
    press("Enter")
    report.require(not page.locator("details[open]").count(), "the keys do not fold it")
    page.close()


def check_print(report: Report, pdf: Path) -> None:
    """Prints with all folded and a filter on, and looks for each claim, figure and number."""
    page = report.open(DESKTOP)
    page.check("#show-refuted")
    page.pdf(path=pdf, format="A4")
    printed = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True)
    printed = re.sub(r"\s", "", printed)
    parts = "article .command, figcaption .files, td.number, td code"
    texts = page.locator(parts).all_text_contents()
    report.require(len(texts) > len(report.verdicts), "there is nothing to print")
    for text, count in Counter(re.sub(r"\s", "", text) for text in texts).items():
        report.require(printed.count(text) >= count, f"the print lacks {text}")

    # Chromium shrinks every page to fit what is too wide. This is A4 within its margins.
    page.set_viewport_size({"width": 680, "height": 1000})
    page.emulate_media(media="print")
    report.require(not page.evaluate(TOO_WIDE), "the print is wider than the paper")
    page.close()


def main() -> int:
    folder, pdf = (Path(argument).resolve() for argument in sys.argv[1:])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=FLAGS,
            chromium_sandbox=os.geteuid() != 0,
        )
        report = Report(browser, folder)
        for size in [DESKTOP, PHONE]:
            check_opening(report, size)
            check_links(report, size)
        for size in [DESKTOP, PHONE, SMALL_PHONE]:
            check_width(report, size)
        check_filter(report)
        check_keyboard(report)
        check_print(report, pdf)
        browser.close()
    print("\n".join(report.failures) or "The page passes in Chromium.")
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
