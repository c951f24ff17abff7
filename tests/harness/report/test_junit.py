"""The JUnit file against what Jenkins's xUnit plug-in accepts, which is its junit-10.xsd."""

import os
import re
from xml.etree import ElementTree

import pytest

from tests.harness.replay.workshop import cli, edit, recorded

COUNTS = {"tests", "failures", "errors"}
# For each element: the attributes that it needs, those that it may have too, and what may lie inside it.
RULES = {
    "testsuites": (set(), {"name", "time", *COUNTS}, {"testsuite"}),
    "testsuite": ({"name", *COUNTS}, {"skipped", "time"}, {"testcase"}),
    "testcase": ({"name"}, {"classname", "time"}, {"failure", "error", "skipped"}),
    **dict.fromkeys(["failure", "error", "skipped"], (set(), {"type", "message"}, set())),
}
OUTCOMES = {
    "passing": (0, set()),
    "failing": (1, {"failure"}),
    "on another machine": (0, {"skipped"}),
    "erroring": (2, {"error"}),
    "unreadable": (2, {"error"}),
}


@pytest.fixture(scope="module", params=OUTCOMES)
def written(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("junit")
    corpus = recorded(folder).rename(folder / 'a<&"\x01 b')
    options = {
        "on another machine": ["--disk", "floppy"],
        "erroring": ["--max-cycles", "1000"],
        "unreadable": [folder / "absent\x02"],
    }.get(request.param, [])
    if request.param == "failing":
        edit(folder / "pack/words.txt", "fish\tn", "fish\tv")
        edit(corpus / "input.txt", "dogs sleep\n", "]]> <dogs> \uffff & \x1b\n")
    status, outcomes = OUTCOMES[request.param]
    assert cli("replay", corpus, *options, "--junit", folder / "junit.xml").status == status
    root = ElementTree.parse(folder / "junit.xml").getroot()
    assert {each.tag for each in root.iterfind("*/testcase/*")} == outcomes
    return folder / "junit.xml"


def test_elements_attributes_and_counts(written):
    root = ElementTree.parse(written).getroot()
    assert root.tag == "testsuites"
    for element in root.iter():
        needed, allowed, children = RULES[element.tag]
        assert needed <= set(element.attrib) <= needed | allowed
        assert {child.tag for child in element} <= children
        assert re.fullmatch(r"\d+(\.\d{1,3})?", element.get("time", "0"))
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            assert int(element.get(count)) == len(element.findall(f".//{tag}"))


@pytest.mark.skipif(
    "JUNIT_XSD" not in os.environ,
    reason="JUNIT_XSD is unset; it names junit-10.xsd of jenkinsci/xunit-plugin",
)
def test_the_schema_itself(written):
    import xmlschema

    schema = xmlschema.XMLSchema(os.environ["JUNIT_XSD"])
    schema.validate(str(written))
    assert not schema.is_valid(written.read_text().replace("<testsuites ", '<testsuites skipped="0" '))
