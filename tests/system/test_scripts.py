"""The checks of CI can fail."""

import json
import subprocess
import sys

import pytest

from harness import BUILD, TOP


def script(name, *args):
    done = subprocess.run([sys.executable, TOP / "scripts" / name, *map(str, args)],
                          capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def write_tree(top, files):
    for name, content in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(content)


def assert_folder_check(problem, *args):
    status, output = script("folder_rules.py", *args)
    assert (status == 1 and problem in output) if problem else (status, output) == (0, ""), output


@pytest.mark.parametrize("path, text, problem", [
    ("src/change/a.c", '#include "aquad/store/store.h"', None),
    ("src/aquad/a.c", '#include "aquad/hw/hw.h"', None),
    ("src/server/maps/a.c", '#include "aquad/hw/hw.h"', "server may not use hw"),
    ("src/server/a.c", "#include <aquad/store/store.h>", "server may not use store"),
    ("src/server/a.c", '#include "aquad/change/change.h"', "server may not use change"),
    ("src/events/a.c", '#include "aquad/hw/hw.h"', "events may not use hw"),
    ("src/unlisted/a.c", '#include "aquad/base/base.h"', "unlisted may not use base"),
    ("src/core/a.c", '#include "aquad/base/base.h"', "core may not use base"),
    ("src/core/a.c", "#include <time.h>", "core may not use time.h"),
    ("src/aquad/a.c", '#include "../hw/pin.h"', "src/hw/pin.h is private"),
    ("src/hw/dac.h", '#include "pin.h"', "a cycle: src/hw/"),
    ("src/base/a.c", '#include "aquad/config/config.h"', "a cycle: "),
])
def test_folder_rules(folder, path, text, problem):
    tree = {f"include/aquad/{name}/{name}.h": "" for name in ("base", "change", "hw", "store")}
    tree |= {"include/aquad/config/config.h": '#include "aquad/base/base.h"',
             "src/hw/pin.h": '#include "dac.h"', "src/hw/dac.h": "", path: text}
    write_tree(folder, tree)
    assert_folder_check(problem, folder)


def calls(name, *others):
    """C for a function that calls the others, with no header to give that away."""
    return ("".join(f"void {other}(void); " for other in others) +
            f"void {name}(void) {{ {''.join(f'{other}(); ' for other in others)}}}")


@pytest.mark.parametrize("sources, problem", [
    ({"hw/a": calls("a", "b", "c"), "hw/b": calls("b", "c"), "base/c": calls("c")}, None),
    ({"hw/a": calls("a", "b"), "hw/b": calls("b", "a")},
     "a cycle: src/hw/a.c needs b of src/hw/b.c needs a of src/hw/a.c"),
    ({"hw/a": calls("a", "b"), "hw/b": calls("b", "c"), "hw/c": calls("c", "a")}, "a cycle: "),
    ({"aquad/a": calls("a", "b"), "aquad/b": calls("b", "a")}, "a cycle: src/aquad/"),
    ({"hw/a": "void b(void); void (*table)(void) = b;",
      "hw/b": "extern void (*table)(void); void b(void) { table(); }"}, "needs table of"),
    ({"base/a": calls("a", "b"), "hw/b": calls("b")}, "base may not use hw, but needs b"),
    ({"hw/a": calls("a", "b"), "aquad/b": calls("b")}, "hw may not use aquad, but needs b"),
    ({"hw/a": calls("a", "b"), "base/b": calls("b"), "aquasim/b": calls("b", "a")}, None),
    ({}, "no object files"),
])
def test_folder_rules_on_object_files(folder, sources, problem):
    write_tree(folder, {f"src/{name}.c": text for name, text in sources.items()})
    units = [{"directory": str(folder), "file": f"src/{name}.c", "output": f"src/{name}.o"}
             for name in sources]
    (folder / "compile_commands.json").write_text(json.dumps(units))
    for unit in units:
        subprocess.run(["cc", "-c", unit["file"], "-o", unit["output"]], cwd=folder, check=True)
    assert_folder_check(None, folder)
    assert_folder_check(problem, folder, "--build", folder)


def test_this_build_keeps_the_folder_rules():
    """The lint sees only one of the two GPIO back ends."""
    assert_folder_check(None, TOP, "--build", BUILD)


@pytest.mark.parametrize("cases, runner_status, line, status", [
    ("<testcase/><testcase><skipped/></testcase>", 0, "1 passed, 0 failed, 1 skipped", 0),
    ("<testcase><failure/></testcase><testcase><error/></testcase>", 1, "0 passed, 2 failed", 1),
    ("<testcase/>", 1, "1 passed, 1 failed", 1),
    ("", 0, "0 passed, 1 failed", 1),
    ("<testcase", 0, "0 passed, 1 failed", 1),
])
def test_tally(folder, cases, runner_status, line, status):
    (folder / "report").write_text(f"<testsuite>{cases}</testsuite>")
    assert script("tally.py", "--run", folder / "report", runner_status) == (status, line + "\n")
