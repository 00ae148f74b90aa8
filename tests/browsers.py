"""A headless Chromium that talks to nobody but the page under test."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

SCREENS = {
    "desktop": {"viewport": {"width": 1400, "height": 900}},
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True},
}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
NASTY = "</script><script>alert(1)</script><img src=x onerror=alert(2)> \"a\" 'b' \\N & `c` {d}|e"

expect.set_options(timeout=60_000)


@contextmanager
def chromium(program):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=[*QUIET, "--disable-quic"]
        )
        yield browser
        browser.close()


def scrub(page, t):
    script = "(input, t) => { input.value = t; input.dispatchEvent(new Event('input')); }"
    page.locator("#time").evaluate(script, t)


def picture_of(page, canvas):
    return page.locator(canvas).evaluate("canvas => canvas.toDataURL()")


def fits_its_screen(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
