"""Someone at a browser, who notes every console error and every request to another host."""

from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from playwright.sync_api import expect

from ltigrade.workflows.practice import Selection, draw_exercise

AXE = Path(__file__).parent / "vendor" / "axe-core-4.14.1" / "axe.min.js"
EDITOR = "**/mathlive*.mjs"
DEVICES = {
    "desktop": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 360, "height": 740}, "has_touch": True, "color_scheme": "dark"},
}

expect.set_options(timeout=30_000)


@contextmanager
def held_back(page, pattern):
    """The requests for such an address wait until the block ends."""
    page.route(pattern, lambda route: None)
    yield
    page.unroute(pattern)  # which lets them go


class Visitor:
    def __init__(self, browser, url, device):
        context = browser.new_context(base_url=url, reduced_motion="reduce", **DEVICES[device])
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page = page = context.new_page()
        self.complaints = complaints = []
        page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith((url, "data:")) or complaints.append(sent.url))
        self.cells = page.locator(".cells input")
        self.box = page.locator("#answer .field textarea")
        self.preview = page.locator("#answer .preview")
        self.verdict = page.get_by_role("status")

    def open_own(self, type, **givens):
        query = {"type": type} | {f"given.{name}": text for name, text in givens.items()}
        self.page.goto(f"/own/problem?{urlencode(query)}")
        expect(self.preview.first).not_to_be_empty()

    def drawn_problem(self):
        """The practice problem on the page, drawn again from its link alone."""
        return draw_exercise(Selection(**dict(parse_qsl(urlsplit(self.page.url).query)))).problem

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def fill(self, *entries):
        for index, entry in enumerate(entries):
            self.cells.nth(index).fill(entry)

    def paste(self, target, text):
        target.focus()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+V")

    def expect_cells(self, *entries):
        expect(self.cells.first).to_be_visible()
        expect(self.cells).to_have_count(len(entries))
        for index, entry in enumerate(entries):
            expect(self.cells.nth(index)).to_have_value(entry)

    def audit(self):
        """The page fits its width, and axe finds nothing serious."""
        self.page.wait_for_load_state()
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text(encoding="utf-8"))
        violations = self.page.evaluate("axe.run({preload: false, resultTypes: ['violations']})")[
            "violations"
        ]
        serious = [found for found in violations if found["impact"] in ("serious", "critical")]
        assert [(found["id"], found["nodes"][0]["html"]) for found in serious] == []


class Pad:
    """The pad for working within a page, a frame or a part."""

    def __init__(self, scope):
        self.root = root = scope.locator(".pad")
        self.rows, self.summary = root.locator("li"), root.locator(".pad-summary")
        self.text = root.locator("[name=working]")

    def line(self, number):
        return self.root.get_by_label(f"Line {number}", exact=True)

    def expect_marks(self, *verdicts):
        expect(self.rows).to_have_count(len(verdicts))
        for index, verdict in enumerate(verdicts):
            expect(self.rows.nth(index)).to_have_attribute("data-verdict", verdict)
