"""The checks of CI can fail."""

import subprocess
import sys

import pytest

from harness import TOP


def script(name, *args):
    done = subprocess.run([sys.executable, TOP / "scripts" / name, *map(str, args)],
                          capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize("path, text, problem", [
    ("src/control/a.c", '#include "aquad/store/store.h"', None),
    ("src/aquad/a.c", '#include "aquad/hw/hw.h"', None),
    ("src/server/maps/a.c", '#include "aquad/hw/hw.h"', "server may not use hw"),
    ("src/server/a.c", "#include <aquad/store/store.h>", "server may not use store"),
    ("src/core/a.c", '#include "aquad/base/base.h"', "core may not use base"),
    ("src/core/a.c", "#include <time.h>", "core may not use time.h"),
    ("src/aquad/a.c", '#include "../hw/pin.h"', "src/hw/pin.h is private"),
    ("src/hw/dac.h", '#include "pin.h"', "a cycle: src/hw/"),
    ("src/base/a.c", '#include "aquad/config/config.h"', "a cycle: "),
])
def test_folder_rules(folder, path, text, problem):
    tree = {f"include/aquad/{name}/{name}.h": "" for name in ("base", "hw", "store")}
    tree |= {"include/aquad/config/config.h": '#include "aquad/base/base.h"',
             "src/hw/pin.h": '#include "dac.h"', "src/hw/dac.h": "", path: text}
    for name, content in tree.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    status, output = script("folder_rules.py", folder)
    assert (status == 1 and problem in output) if problem else (status, output) == (0, "")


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
