# SPDX-License-Identifier: GPL-2.0
"""The manual and the package say what the sources do."""

import re
import subprocess

import pytest
from PIL import Image

import tables
from harness.board import FIVE_MODULES
from harness.checkout import TOP, run, sources
from harness.kernels import source_tree
from harness.manual import MANUAL, section
from pagelcd.draw import pattern

PAGES = sources("*.md", "Documentation/*.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_it_names_exist(page):
    names = re.findall(r"`((?:tests|tools|drivers)/[a-z0-9_./-]*)`", page.read_text())
    assert [name for name in names if not (TOP / name).exists()] == []


def test_the_files_that_the_code_names_exist():
    files = sources("drivers/*/*", "kunit/*.[ch]", "tests/**/*.py", "tools/**/*.py")
    known = {path.name for path in [*files, *PAGES]} | {"test_it.py"}
    assert [(path.name, name) for path in files if path.suffix in (".c", ".h", ".mk", ".py")
            for name in re.findall(r"\b(?:test_\w+\.py|[a-z-]+\.md)\b", path.read_text())
            if name not in known] == []


def test_the_readme_links_every_page():
    readme = (TOP / "README.md").read_text()
    assert [page.name for page in MANUAL.glob("*.md") if f"/{page.name})" not in readme] == []


def test_the_readmes_boards_are_as_the_tool_lists_them():
    listed = {words[0]: words[1:3] for words in
              map(str.split, run(TOP / "tools/pagelcdctl", "list").splitlines())}
    rows = re.findall(r"\| (\w+) \| (\w+) \| `(\w+)` \|", (TOP / "README.md").read_text())
    assert [(name, [chip, bus.lower()]) for chip, bus, name in rows] == \
        [(name, listed[name]) for name in FIVE_MODULES]


def test_owners_read_plain_words():
    texts = {path.name: path.read_text() for path in PAGES + sources(
        "tools/pagelcdctl.1", "dts-overlays/README", "Documentation/**/*.yaml",
        "Documentation/ABI/*/*", "tools/pagelcd/**/*.py")}
    assert [(name, word) for name, text in texts.items()
            for word in re.findall(r"(?i)\b(?:glass|dots?)\b", text)] == []


def test_no_generated_table_is_stale():
    assert not list(tables.stale()), "run 'make tables'"


CHANGES = [
    ("st7567_panels.c", ".contrast = 58", ".contrast = 57"),
    ("st7567.h", "ST7567_MIN_RATIO\t30", "ST7567_MIN_RATIO\t35"),
    ("sbn0064g_drv.c", "BUSY_NS\t20000", "BUSY_NS\t13000"),
    ("st7567_panels.c", "of_match[] = {",
     'of_match[] = { { .data = &c042_panel,.compatible="a,b"},'),
    # The same row, written another way
    ("st7567_panels.c", "const struct pagelcd_panel gfxhat_panel = {",
     "struct pagelcd_panel const\ngfxhat_panel={ .start_line = 1 ? 0 : 4,")]
RESULTS = {
    "facts.py": ['"contrast": 57', '"ratio": [35, 40', '"busy-ns": 13000'],
    "parameters.md": ["| 57 | 9.1 | 9.6 | 5 | 20 | `com-reverse=1` |"],
    "README": ["[35, 40", "default 13000"],
    "sitronix,st7567-spi.yaml": ["enum: [35, 40", "- a,b"],
    "avant,sbn0064g.yaml": ["default: 13000"],
    "st7567_panels.c": ['{ .name = "b" }']}


@pytest.mark.deep
def test_changed_facts_reach_their_tables(tmp_path):
    run("cp", "-r", "Documentation", "drivers", "dts-overlays", "tests", "tools", tmp_path, cwd=TOP)
    for source, old, new in CHANGES:
        path, = tmp_path.glob(f"drivers/*/{source}")
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
    said = run("env", "PYTHONPATH=tests:tools", "python3", "tests/commands/tables.py", cwd=tmp_path)
    rewritten = re.findall(r"^rewrote (.*)", said, re.M)
    assert {name.rpartition("/")[2] for name in rewritten} == set(RESULTS)
    for name in rewritten:
        old, new = (" ".join((top / name).read_text().split()) for top in (TOP, tmp_path))
        for text in RESULTS[name.rpartition("/")[2]]:
            assert new.count(text) > old.count(text), name


def test_the_generator_does_not_need_its_own_output():
    assert run("python3", "-c", "import sys, tables; print('pagelcd.facts' in sys.modules)") == \
        "False\n"


def test_the_quoted_kernel_messages_exist():
    files = *sources("drivers/*/*.c"), source_tree() / "drivers/base/dd.c"
    drivers = "".join(path.read_text() for path in files)
    cells = re.findall(r"^\| (`.*?) \|", section("troubleshooting.md", "Kernel messages"), re.M)
    messages = re.findall(r"`(.*?)`", "".join(cells))
    assert messages and [message for message in messages if message not in drivers] == []


def test_the_illustration_is_the_test_pattern():
    scale, margin = 4, 4
    picture = Image.open(MANUAL / "images/test-pattern.png").convert("L")
    assert {(x, y) for x in range(128) for y in range(64)
            if picture.getpixel(((x + margin) * scale, (y + margin) * scale)) < 128} == \
        pattern.marks(128, 64)


def test_dkms_the_package_and_the_tool_have_one_version(tmp_path):
    version = run("dpkg-parsechangelog", "-S", "Version", cwd=TOP).strip()
    assert f'PACKAGE_VERSION="{version}"' in (TOP / "dkms.conf").read_text()
    assert run(TOP / "tools/pagelcdctl", "--version") == f"pagelcdctl {version}\n"
    run("tools/installer/stage", tmp_path, "/usr", "/usr/share/doc/pagelcd-dkms", cwd=TOP)
    assert run(tmp_path / "usr/bin/pagelcdctl", "--version") == f"pagelcdctl {version}\n"
    assert (tmp_path / "usr/share/bash-completion/completions/pagelcdctl").is_file()


def options(text):
    return set(re.findall(r"--[a-z-]+", text))


def test_the_man_page_has_an_entry_for_each_command_with_its_options():
    page = subprocess.run(["man", "--warnings", "--no-hyphenation", "-l",
                           TOP / "tools/pagelcdctl.1"], capture_output=True, text=True)
    assert page.stderr == ""
    _, commands, general, _ = re.split(r"^(?:COMMANDS|OPTIONS|EXIT STATUS)$", page.stdout,
                                       flags=re.M)
    documented = {}
    for entry in re.split(r"^ {7}(?=\w)", commands, flags=re.M)[1:]:
        for command in re.findall(r"(?:^|\], )(\w+)", entry.splitlines()[0]):
            documented[command] = documented.get(command, options(general)) | options(entry)

    usage = run(TOP / "tools/pagelcdctl", "--help")
    assert options(usage) == options(general)
    assert set(re.findall(r"^    (\w+)\s", usage, re.M)) == set(documented)
    for command, known in documented.items():
        assert options(run(TOP / "tools/pagelcdctl", command, "--help")) <= known, command
