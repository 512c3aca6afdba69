import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import pandas as pd
import pytest

import deferlab

MODEL = {"p": 0.85, "psi": 2, "d": 1}
TAGS = {"div", "p", "b", "table", "thead", "tbody", "tr", "th", "td", "img"}


class Page(HTMLParser):
    """The text and the drawings of a result. It fails at a tag that is not ours, or not closed."""

    def __init__(self, result):
        super().__init__()
        self.text, self.drawings, self.open = "", [], []
        self.feed(result._repr_html_())
        assert not self.open

    def handle_starttag(self, tag, attributes):
        assert tag in TAGS
        if tag == "img":
            svg = base64.b64decode(dict(attributes)["src"].split(",")[1])
            self.drawings.append(ElementTree.fromstring(svg))
        else:
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("make", "words", "drawings"),
    [
        (lambda: deferlab.solve(0.5, 2, 1, digits=21), "1.91421356237309504880", 1),
        (lambda: deferlab.solve(**MODEL, criterion="nash"), "price of anarchy", 1),
        (lambda: deferlab.solve(**MODEL, deadline=3), "its bounds", 1),
        (lambda: deferlab.solve(demands={1: 0.2, 3: 0.7}, d=1), "{1: 0.2, 3: 0.7}", 1),
        (lambda: deferlab.solve(1, 1, 1e-60), "There is no drawing", 0),
        (lambda: deferlab.verify("lemma-4.3"), "counterexample", 0),
        (lambda: deferlab.verify("lemma-4.2", "lemma-4.3"), "holds 1, refuted 1", 0),
        (lambda: deferlab.sweep("0:1:1001", 2, 1), "1,001 points", 0),
        (lambda: deferlab.simulate(**MODEL, slots=10_000), "confidence interval", 0),
    ],
    ids=range(9),
)
def test_a_result_shows_its_figures(make, words, drawings):
    result = make()
    page = Page(result)
    assert words in page.text and len(page.drawings) == drawings
    assert "object at" not in repr(result) and len(repr(result)) < 400


def test_a_users_text_stays_text():
    name = "<script>alert(1)</script>&amp;"
    frame = pd.DataFrame({"time": pd.date_range("2026", periods=9, freq="h"), name: range(1, 10)})
    assert name in Page(deferlab.replay(frame, slot="1h", d=1, size=name)).text
