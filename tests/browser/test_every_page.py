"""Every page, on a laptop and on a tablet: accessible, within the security policy, and no wider than the window."""

from importlib.resources import files

import pytest
from django.template.loader import render_to_string

from tests.browser.addresses import page_addresses
from tests.factories import make_plant, make_user

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 800, "height": 1000}
ERROR_TEMPLATES = ["400.html", "403.html", "403_csrf.html", "500.html", "503.html"]
CHOICE = "a.list-group-item[href^='?']"

SETTLED = """async (width) => {
  const drawn = (plot) => {
    const picture = plot.querySelector(".main-svg");
    return !plot.offsetWidth || (picture && picture.getBoundingClientRect().width <= plot.offsetWidth + 1);
  };
  const settled = () => innerWidth === width && document.fonts.status === "loaded"
    && [...document.querySelectorAll("[data-figure], .js-plotly-plot")].every(drawn)
    && !document.querySelector("#api-docs:not(:has(.opblock-tag))");
  for (const deadline = performance.now() + 180000; !settled(); await new Promise(requestAnimationFrame)) {
    if (performance.now() > deadline) throw new Error(`${location.href} did not settle at ${width} px`);
  }
}"""
# The markup is the same at both widths, so axe's second look is only for a box that has begun to scroll, or a new menu.
FAULTS = """async ({ exclude, again }) => {
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const scrolls = (box) => box.scrollWidth > box.clientWidth && /auto|scroll/.test(getComputedStyle(box).overflowX);
  const faults = [];
  if (!again || !exclude.length || [...document.querySelectorAll("main *")].some(scrolls)) {
    if (!window.axe) loadAxe();
    const { violations } = await axe.run({ exclude }, { preload: false, resultTypes: ["violations"] });
    for (const { id, nodes } of violations) faults.push(`${id}, ${nodes.length} times: ${nodes[0].html.slice(0, 160)}`);
  }
  const { scrollWidth, clientWidth } = document.documentElement;
  return scrollWidth > clientWidth ? [...faults, `${scrollWidth - clientWidth} px too wide`] : faults;
}"""


@pytest.fixture
def tab_options():
    return {"no_viewport": True}


class Inspector:
    def __init__(self, page):
        self.page, self.faults, self.menus = page, [], set()
        axe = files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
        page.add_init_script(f"window.loadAxe = function () {{ {axe}\n}}")
        page.set_default_timeout(180_000)
        page.on("dialog", lambda dialog: dialog.accept())
        self.devtools = page.context.new_cdp_session(page)
        window = self.devtools.send("Browser.getWindowForTarget")["windowId"]
        self.devtools.send("Browser.setWindowBounds", {"windowId": window, "bounds": {"width": 200, "height": 300}})

    def resize(self, size):
        """Pages are laid out at this size but painted at a tenth of it: no check looks at pixels.

        The mouse then misses, so the inspector uses the keyboard.
        """
        painting = {"scale": 0.1, "dontSetVisibleSize": True, "deviceScaleFactor": 1, "mobile": False}
        self.devtools.send("Emulation.setDeviceMetricsOverride", size | painting)
        self.width = size["width"]

    def visit(self, name, addresses, status=200):
        """Inspects the first address that answers, and the form behind it if it starts with a choice of records."""
        page = self.page
        self.resize(LAPTOP)
        if not any(page.goto(address).status == status for address in addresses):
            self.faults.append(f"{name} does not answer with {status}")
        if name.endswith("-bulk"):  # it leads to the list, which posts the selection
            page.locator("[data-select-page]").press("Space")
            self.follow(name, ".bulk-bar button")
        self.inspect(name)
        if name.endswith("-new") and page.locator(CHOICE).count():
            self.resize(LAPTOP)
            self.follow(name, CHOICE)
            self.inspect(f"{name}, chosen")

    def follow(self, name, selector):
        with self.page.expect_navigation() as navigation:
            self.page.locator(selector).first.press("Enter")
        if not navigation.value.ok:
            self.faults.append(f"{name} answers {navigation.value.status} to {selector}")

    def inspect(self, name):
        # The menu is most of a small page: it is checked once for each set of links that it shows.
        menu = self.page.evaluate("document.querySelector('.side')?.innerText")
        exclude = [".side"] if menu and menu in self.menus else []
        self.menus.add(menu)
        self.look(name, exclude)
        self.resize(TABLET)
        self.look(name, exclude, again=True)

    def look(self, name, exclude, again=False):
        self.page.evaluate(SETTLED, self.width)
        found = self.page.evaluate(FAULTS, {"exclude": exclude, "again": again})
        self.faults += [f"{name} at {self.width} px: {fault}" for fault in found]


def test_every_page_is_accessible_and_fits_the_window(page, demo, sign_in):
    """The `page` fixture adds script errors, breaches of the policy and requests to another host."""
    addresses = page_addresses(make_plant("TABLES"))
    sign_in_page = addresses.pop("sign-in")
    sign_in(make_user("visitor", is_superuser=True))
    inspector = Inspector(page)
    for name, candidates in addresses.items():
        inspector.visit(name, candidates)
    inspector.visit("404.html", ["/nowhere/"], status=404)

    headers = {"Content-Security-Policy": page.goto("/").headers["content-security-policy"]}

    def show_template(route):
        body = render_to_string(route.request.url.rpartition("/")[2])
        route.fulfill(body=body, content_type="text/html", headers=headers)

    page.route("/errors/*", show_template)
    for template in ERROR_TEMPLATES:
        inspector.visit(template, [f"/errors/{template}"])
    page.context.clear_cookies()
    inspector.visit("sign-in", sign_in_page)
    assert not inspector.faults, "\n".join(inspector.faults)
