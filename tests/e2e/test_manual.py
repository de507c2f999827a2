"""epaperd(8), epaperd-protocol(7) and the README agree with the programs."""

import json
import re

import pytest
from support.daemon import SOURCE, run
from support.epctl import environment, shell
from support.pictures import art


def page(name):
    roff = (SOURCE / "man" / name).read_text()
    return roff.replace("\\-", "-").replace("\\(aq", "'")


def section(name, heading):
    return re.search(rf"^\.SH {heading}\n(.*?)^\.SH", page(name), re.S | re.M)[1]


def heads(text):
    return set(re.findall(r"[-a-z_]+", " ".join(re.findall(r"^\.TP\n(.*)", text, re.M))))


def source(path):
    return (SOURCE / "src" / path).read_text()


def test_every_flag_is_in_the_manual():
    flags = set(re.findall(r"--[a-z-]+", run("epaperd", "--help").stdout))
    assert len(flags) > 10
    assert flags == {word for word in heads(page("epaperd.8")) if word.startswith("--")}


@pytest.mark.parametrize(
    "heading, pattern",
    [
        ("COMMANDS", r'\[COMMAND_\w+\] = "(\w+)"'),
        ("CONTENT", r'\[CONTENT_\w+\] = "(\w+)"'),
        ("OPTIONS", r'\{"(?!celsius)(\w+)", OPTION_'),
    ],
)
def test_every_word_of_a_request_is_in_the_manual(heading, pattern):
    words = set(re.findall(pattern, source("protocol/options.c")))
    assert words and words == heads(section("epaperd-protocol.7", heading))


def test_every_error_code_and_event_is_in_the_manual():
    codes = set(re.findall(r'return "(\w+)"', source("base/error.c")))
    assert len(codes) == 7 and codes <= heads(section("epaperd-protocol.7", "REPLIES"))
    daemon = source("daemon/events.c") + source("daemon/jobs.c")
    events = set(
        re.findall(
            r'(?:event_new\(daemon, |layer_event\(daemon, |drop\(daemon, job, )"(\w+)"', daemon
        )
    )
    assert events == heads(section("epaperd-protocol.7", "EVENTS"))


def test_every_key_of_the_status_is_in_the_manual(daemon):
    daemon.show(art(200, 200))
    status = daemon.status()
    del status["ok"], status["panel"]["inks"]
    keys = set(re.findall(r'"(\w+)":', json.dumps(status)))
    assert keys - set(re.findall(r"\w+", section("epaperd-protocol.7", "STATUS"))) == set()


@pytest.mark.parametrize("name", ["epaperd.8", "epaperd-protocol.7"])
def test_the_examples_run(daemon, name):
    examples = re.findall(r"^\.EX\n(.*?)^\.EE", page(name), re.S | re.M)
    assert len(examples) >= 2
    for example in examples:
        done = shell(example, environment(daemon.socket), daemon.dir)
        assert done.returncode == 0 and done.stdout and '"ok":false' not in done.stdout, example


def test_the_readmes_epctl_lines_run(daemon, tmp_path):
    art(300, 200).save(tmp_path / "photo.jpg")
    (tmp_path / "prices.csv").write_text("Hour;Cent\n0:00;21,5\n1:00;19,8\n")
    (tmp_path / "dashboard.yaml").write_text("row:\n- text: Left\n- chart: [4, 7, 2]\n")
    lines = re.findall(r"^(?:df -h \| )?epctl .*", (SOURCE / "README.md").read_text(), re.M)
    assert len(lines) >= 5
    for line in lines:
        done = shell(line, environment(daemon.socket), tmp_path)
        assert done.returncode == 0, (line, done.stderr)


def test_the_docs_link_only_to_what_is_there_and_the_readme_to_every_page():
    pages = sorted((SOURCE / "docs").rglob("*.md"))
    for path in [SOURCE / "README.md", *pages]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", path.read_text()):
            assert (path.parent / target).exists(), (path.name, target)
    readme = (SOURCE / "README.md").read_text()
    assert [path for path in pages if f"({path.relative_to(SOURCE)})" not in readme] == []
