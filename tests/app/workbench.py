"""Using the page as a person does: by the roles and the labels of what is on it."""

from playwright.sync_api import expect

PATIENCE_MS = 400_000  # a busy machine that must first compile the solvers


class Workbench:
    def __init__(self, page, server):
        self.page = page
        page.set_default_timeout(PATIENCE_MS)
        page.goto(server.address)
        page.wait_for_function("window.did_handshake")

    def reload(self):
        self.page.reload()
        self.page.wait_for_function("window.did_handshake")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def answer(self, button):
        dialog = self.page.get_by_role("dialog")
        dialog.get_by_role("button", name=button, exact=True).click()
        dialog.wait_for(state="hidden")

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.page.locator(f".desk[data-tab={name}]").wait_for()

    def field(self, key):
        return self.page.locator(f".field[data-key='{key}']")

    def entry(self, key):
        return self.field(key).get_by_role("textbox")

    def choose(self, key, option):
        self.field(key).get_by_role("combobox").click()
        self.page.get_by_role("option", name=option).first.click()
        self.page.get_by_role("listbox").wait_for(state="hidden")

    def upload(self, *files):
        self.page.locator("input[type=file]").set_input_files(files)

    def number(self, name):
        return self.page.locator(f"[data-number='{name}']")

    def sees(self, locator, text):
        locator = self.page.locator(locator) if isinstance(locator, str) else locator
        expect(locator).to_contain_text(text, timeout=PATIENCE_MS)

    def holds(self, key, text):
        expect(self.entry(key)).to_have_value(text, timeout=PATIENCE_MS)

    def wait(self, state="current"):
        self.page.locator(f".answer[data-state={state}]").wait_for()

    def curve(self, name):
        """The points that the histories have drawn, once they have a curve of this name."""
        return self.page.wait_for_function(
            """name => getElement(document.querySelector(".histories")).chart?.getOption()
                ?.series?.find(one => one.name == name)?.data""",
            arg=name,
        ).json_value()
