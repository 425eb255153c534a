# SPDX-License-Identifier: GPL-2.0
"""The device tree bindings, under the tools of the kernel's dt_binding_check."""

import re
import shutil

import pytest

from harness.checkout import TOP, run, sources
from harness.devicetree import Tree, with_defaults
from harness.kernels import kernel, source_tree
from harness.manual import example
from pagelcd.facts import PANELS

BINDINGS = "Documentation/devicetree/bindings"
OURS = sources(f"{BINDINGS}/display/*.yaml")
# Processing all of the kernel's bindings would take minutes.
THEIRS = ["display/panel/panel-common.yaml", "display/panel/panel-timing.yaml",
          "display/panel/display-timings.yaml", "spi/*-props.yaml", "spi/spi-controller.yaml"]

SPI_NODE = {"compatible": '"genyu,gy12864-1489"', "reg": "<0>", "dc-gpios": "<&gpio 1 0>"}
PARALLEL_NODE = {"compatible": '"avant,sbn0064g"', "data-gpios": ", ".join(["<&gpio 1 0>"] * 8),
                 "enable-gpios": "<&gpio 2 0>", "rs-gpios": "<&gpio 3 0>",
                 "cs-gpios": "<&gpio 4 0>"}
OLED_NODE = {"compatible": '"pagelcd,ssd1306-oled"', "reg": "<0x3c>"}
SH1107_NODE = OLED_NODE | {"compatible": '"pagelcd,sh1107-oled"'}
I2C_NODE = {"compatible": '"pagelcd,st7567-i2c"', "reg": "<0x3f>"}
UC1701_NODE = SPI_NODE | {"compatible": '"pagelcd,uc1701-lcd"'}
NOKIA_NODE = SPI_NODE | {"compatible": '"pagelcd,pcd8544-lcd"', "reset-gpios": "<&gpio 2 1>"}
# A good node, the property to spoil, and its bad value: None removes it, "" is a flag.
FAULTS = [
    (SPI_NODE, "dc-gpios", None),
    (SPI_NODE, "rotation", "<45>"),
    (SPI_NODE, "pagelcd,width", "<133>"),
    (SPI_NODE, "pagelcd,height", "<0>"),
    (SPI_NODE, "pagelcd,height", "<65>"),
    (PARALLEL_NODE, "pagelcd,height", "<65>"),
    (SPI_NODE, "pagelcd,dither", '"random"'),
    (SPI_NODE, "pagelcd,fbdev-depth", "<24>"),
    (SPI_NODE, "pagelcd,refresh-interval-ms", "<99>"),
    (SPI_NODE, "sitronix,bias", "<4>"),
    (SPI_NODE, "sitronix,regulation-ratio", "<52>"),
    (SPI_NODE, "sitronix,contrast", "<64>"),
    (SPI_NODE, "sitronix,booster", "<3>"),
    (SPI_NODE, "sitronix,start-line", "<64>"),
    (SPI_NODE, "sitronix,seg-reverse", "<2>"),
    (SPI_NODE, "sitronix,max-lcd-microvolt", "<14000000>"),
    (SPI_NODE, "spi-cpha", ""),
    (SPI_NODE, "avant,interleave", ""),
    (OLED_NODE, "pagelcd,width", "<132>"),
    (OLED_NODE, "pagelcd,height", "<15>"),
    (OLED_NODE, "pagelcd,height", "<65>"),
    (OLED_NODE, "pagelcd,start-line", "<64>"),
    (SH1107_NODE, "pagelcd,height", "<129>"),
    (SH1107_NODE, "pagelcd,start-line", "<128>"),
    (SH1107_NODE, "pagelcd,column-offset", "<0>"),
    (SH1107_NODE, "pagelcd,page-offset", "<16>"),
    (OLED_NODE, "pagelcd,page-offset", "<2>"),
    (OLED_NODE, "pagelcd,contrast", "<256>"),
    (OLED_NODE, "pagelcd,console-blank-sec", "<86401>"),
    (OLED_NODE, "pagelcd,threshold", "<256>"),
    (I2C_NODE, "dc-gpios", "<&gpio 1 0>"),
    (UC1701_NODE, "sitronix,booster", "<4>"),
    (NOKIA_NODE, "reset-gpios", None),
    (NOKIA_NODE, "pagelcd,start-line", "<1>"),
    (NOKIA_NODE, "pagelcd,max-lcd-microvolt", "<8500000>"),
    (PARALLEL_NODE, "enable-gpios", None),
    (PARALLEL_NODE, "data-gpios", ", ".join(["<&gpio 1 0>"] * 7)),
    (PARALLEL_NODE, "cs-gpios", ", ".join(["<&gpio 1 0>"] * 5)),
    (PARALLEL_NODE, "pagelcd,width", "<257>"),
    (PARALLEL_NODE, "avant,chip-select-codes", "<0 16>"),
    (PARALLEL_NODE, "avant,busy-time-ns", "<999>"),
    (PARALLEL_NODE, "avant,poll-busy", ""),
    (PARALLEL_NODE, "sitronix,contrast", "<1>"),
]


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    """Our bindings, among those of the kernel that they refer to."""
    out = tmp_path_factory.mktemp("schema") / "bindings"
    shutil.copytree(TOP / BINDINGS, out)
    theirs = source_tree() / BINDINGS
    run("cp", "--parents", *(path.relative_to(theirs) for pattern in THEIRS
                             for path in theirs.glob(pattern)), out, cwd=theirs)
    return out


@pytest.fixture(scope="module")
def validate(tree):
    schema = tree.parent / "schema.json"
    assert run("dt-mk-schema", "--json", "--outfile", schema, tree) == ""
    # dt-validate exits with 0 whatever it finds: what it prints is the result.
    return lambda *dtbs: run("dt-validate", "--show-unmatched", "--schema", schema, *dtbs)


def compile_nodes(out, nodes):
    """Make a tree in which the nth node is below /case-n."""
    text = "/dts-v1/; / { gpio: gpio { gpio-controller; #gpio-cells = <2>; };"
    for number, node in enumerate(nodes):
        body = "".join(f"{name} = {value};" if value else f"{name};"
                       for name, value in node.items() if value is not None)
        text += f"case-{number} {{ #address-cells = <1>; #size-cells = <0>;"
        text += f"display{f'@{number:x}' if 'reg' in node else f'-{number}'} {{ {body} }}; }};"
    run("dtc", "-q", "-o", out, stdin=text + "};")
    return out


def test_yamllint():
    assert run("yamllint", "--strict", "-c", source_tree() / BINDINGS / ".yamllint", *OURS) == ""


def test_meta_schema(tree):
    assert run("dt-doc-validate", "-u", tree, *(tree / "display" / f.name for f in OURS)) == ""


@pytest.mark.parametrize("name", [path.stem for path in OURS if "," in path.name])
def test_examples(tmp_path, validate, name):
    source = run("dt-extract-example", TOP / BINDINGS / f"display/{name}.yaml")
    assert "display" in source
    source = run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
                 "-I", source_tree() / "include", stdin=source)
    assert run("dtc", "-Wno-avoid_unnecessary_addr_size", "-o", tmp_path / "example.dtb",
               stdin=source) == ""
    assert validate(tmp_path / "example.dtb") == ""


def test_what_the_overlays_make_is_valid(tmp_path, validate):
    report = validate(*(with_defaults(tmp_path / f"{panel}.dtb", panel).file
                        for panel in PANELS))
    assert not re.findall(r".*pagelcd.*", report.replace(str(tmp_path), ""))


@pytest.mark.parametrize("number, parent", enumerate(["/soc/i2c@1c2ac00", "/soc/spi@1c68000", ""]))
def test_the_manuals_nodes_are_valid_on_an_orange_pi(tmp_path, validate, number, parent):
    """Debian compiles that board's tree without its labels."""
    dtb, dtbo = tmp_path / "dtb", tmp_path / "dtbo"
    board = next(kernel("6.12").root.rglob("sun50i-h5-orangepi-prime.dtb"))
    run("dtc", "-q", "-@", "-o", dtb,
        stdin=run("dtc", "-q", "-O", "dts", board) + "pio: &{/soc/pinctrl@1c20800} {};")
    source = example("other-boards.md", "Nodes for another computer", number)
    assert run("dtc", "-@", "-o", dtbo, stdin=source) == ""
    run("fdtoverlay", "-i", dtb, "-o", dtb, dtbo)
    assert Tree(dtb).only_panel().rpartition("/")[0] == parent
    assert not re.findall(r".*pagelcd.*", validate(dtb).replace(str(tmp_path), ""))


def test_bad_nodes_are_rejected_and_good_ones_are_not(tmp_path, validate):
    good = [SPI_NODE | {"pagelcd,refresh-interval-ms": "<0>", "spi-cpha": "", "spi-cpol": ""},
            PARALLEL_NODE | {"pagelcd,refresh-interval-ms": "<100>", "pagelcd,width": "<256>"},
            SH1107_NODE | {"pagelcd,height": "<128>", "pagelcd,start-line": "<127>"},
            OLED_NODE, I2C_NODE, UC1701_NODE, NOKIA_NODE]
    assert "display" not in validate(compile_nodes(tmp_path / "good.dtb", good))

    bad = [node | {name: value} for node, name, value in FAULTS]
    report = validate(compile_nodes(tmp_path / "bad.dtb", bad))
    missed = [(name, value) for number, (node, name, value) in enumerate(FAULTS)
              if not re.search((f"display@{number:x}" if "reg" in node else f"display-{number}")
                               + rf"\b.*({name}|False schema)", report)]
    assert not missed, report
