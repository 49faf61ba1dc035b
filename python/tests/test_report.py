"""The page that `--report` writes, as a browser builds it."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from conftest import fixture

import oscsat

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
HOSTILE = "<img src=x onerror=document.title=1></pre></svg><script>document.write(2)</script>&amp;"

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium is on the path")


class Page(HTMLParser):
    """The elements and the text of a page, once the browser has loaded it."""

    def __init__(self, html, folder):
        super().__init__()
        self.elements, self.text = [], ""
        (folder / "page.html").write_text(html)
        flags = ["--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={folder}/data"]
        flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        flags += ["--no-sandbox"] * (os.geteuid() == 0)
        command = [BROWSER, *flags, "--dump-dom", (folder / "page.html").as_uri()]
        environment = {key: it for key, it in os.environ.items() if key != "LD_LIBRARY_PATH"}
        self.feed(subprocess.check_output(command, text=True, timeout=120, env=environment))

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, key, tag=None):
        return [it[key] for name, it in self.elements if key in it and tag in (None, name)]


def test_the_lemmas_link_to_the_assertions_that_they_use(tmp_path):
    answer = oscsat.solve_smtlib(fixture("induction/tlb-shootdown"), "wf", jobs=1)
    page = Page(answer.to_html(), tmp_path)
    assert page.values("id", "mark") == [f"line-{line}" for line in answer.proof.lines]
    assert {link.removeprefix("#") for link in page.values("href")} <= set(page.values("id"))
    assert all(lemma.sentence in page.text for lemma in answer.lemmas)
    assert "It rests on Lemma 1" in page.text and answer.script.strip() in page.text


@pytest.mark.parametrize("name", ["paxos-simple", "paxos-simple-bug"])
def test_names_stay_text(name, tmp_path):
    script = fixture(f"paper/{name}").replace("proposal", f"|{HOSTILE}|")
    page = Page(oscsat.solve_smtlib(script, "wf").to_html(HOSTILE), tmp_path)
    assert not {"img", "script"} & {tag for tag, _ in page.elements}
    assert page.text.count(HOSTILE) > script.count(HOSTILE) + 2
