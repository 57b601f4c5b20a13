"""Alarms in the panel, in real Chromium."""

import re
import signal

from pytest import approx

from browser import CHART, chromium_fixture, give_passcode, visit_fixture  # noqa: F401
from harness import wait_until
from panel import PASSCODE, new_panel_fixture, panel_fixture  # noqa: F401

LOW_OXYGEN = 'channels = ["basin"]; below = 5;'
HIGH_PH = 'channels = ["effluent"]; above = 8.5;'

SPY_ON_LABELS = """
    const { prototype } = CanvasRenderingContext2D;
    const { fillText } = prototype;
    window.labels = new Set();
    prototype.fillText = function (text, ...place) {
      if (/[a-z]/.test(text)) labels.add(text);
      fillText.call(this, text, ...place);
    };
"""


def tile(name):
    return f".tile[data-name={name}]"


def row(name, subject):
    return f".alarm[data-name='{name} {subject}']"


def reads(page, selector, text):
    """As sees(), where a space may be one that does not break."""
    wait_until(lambda: text in page.text(selector).replace("\xa0", " "),
               lambda: f"{text!r} in {selector}; the page reads:\n{page.text('body')}")


def names(page, selector):
    return page.run("return [...document.querySelectorAll(arguments[0])]"
                    ".map((element) => element.dataset.name)", selector)


def test_all_normal_needs_a_limit_on_each_reading_and_no_relay_under_test(panel, visit):
    page = visit(panel)
    page.sees(".summary", "No alarm limit is set for basin, effluent")
    panel.add_alarms(low_oxygen=LOW_OXYGEN,
                     too_warm='channels = ["effluent"]; source = "temperature"; above = 30;')
    wait_until(lambda: page.text(".summary") == "No alarm limit is set for effluent", "one name")
    panel.add_alarms(low_oxygen=LOW_OXYGEN, high_ph=HIGH_PH)
    page.sees(".summary", "All normal")
    assert page.run("return document.getElementById('alarms').offsetHeight") == 0
    assert names(page, ".row:has(.segments)") == ["blower", "valve"]

    panel.daemon.ask("test", "relay", "horn", "off")
    panel.daemon.ask("test", "relay", "alarm", "on")
    page.sees(".summary [data-tone=caution]", "Under test: horn, alarm")
    assert not re.search("All normal|No alarm", page.text("main"))


def test_rows_stay_under_the_finger_and_are_shelved_one_by_one(panel, visit):
    panel.add_alarms(low_oxygen=LOW_OXYGEN, high_ph=HIGH_PH)
    panel.sim.set("basin", do=1.42)
    panel.sim.set("effluent", ph=8.6)
    oxygen, ph = row("low_oxygen", "basin"), row("high_ph", "effluent")
    page = visit(panel, "alarms")
    page.sees(oxygen, "basin is low: 1.42")
    page.sees(ph, "effluent is high: 8.6")
    assert names(page, ".alarm") == ["low_oxygen basin", "high_ph effluent"]

    # A mouse that never rests, however slow the machine is.
    page.run("""window.mouse = setInterval(() => document.querySelector('.alarm')
                  .dispatchEvent(new Event('pointermove', { bubbles: true })), 100)""")
    page.tap("Shelve", f"{oxygen} button")
    page.tap("8 h", "dialog button")
    give_passcode(page)
    page.sees(f"{oxygen} .pill", "shelved for 7 h 59 min")
    assert [(alarm["name"], alarm["shelved_s"]) for alarm in panel.daemon.status("alarms")] == [
        ("high_ph", None), ("low_oxygen", approx(8 * 3600, abs=60))]
    assert names(page, ".alarm") == ["low_oxygen basin", "high_ph effluent"]
    assert page.run("return document.activeElement.textContent") == "Unshelve"

    page.tap("Acknowledge", f"{ph} button")
    panel.daemon.wait_status("relays.horn.on", False)
    panel.sim.set("effluent", ph=7.4)
    page.sees(f"{ph} .pill", "No longer listed")
    page.tap("Unshelve")
    panel.daemon.wait_status("relays.horn.on", True)
    page.run("clearInterval(mouse)")


def test_a_limit_is_worded_in_chinese_and_fahrenheit_and_its_label_stays_text(new_panel, visit):
    panel = new_panel(passcode=None)
    panel.add_alarms(too_warm='channels = ["effluent"]; source = "temperature"; above = 24.9; '
                              'severity = "warning"; label = "<b>Chiller</b>";')
    panel.daemon.ask("set", "temperature_unit", "F")
    page = visit(panel)
    reads(page, f"{tile('effluent')}[data-tone=caution]", "is too warm: 77.0 °F, over 76.82")
    assert names(page, ".tile") == ["effluent", "basin"]
    page.tap("Acknowledge")
    page.sees("dialog", "8 or more characters")
    page.tap("Close")

    page.tap("", "#language")
    page.tap("报警列表")
    for place in "#alarms", ".alarm":
        reads(page, place, "effluent 水温过高：77.0 °F，高于 76.82")
        page.sees(place, "<b>Chiller</b>")
    assert page.run("return document.querySelector('b')") is None

    panel.daemon.process.send_signal(signal.SIGSTOP)
    page.run("const { now } = Date; Date.now = () => now() + 6000")
    page.sees("#alarms", "数据过期")
    assert re.match("连接中断.*水温过高", page.driver.title)


def test_a_tab_in_the_background_gets_the_alarm_in_its_title(panel, visit):
    panel.add_alarms(low_oxygen=LOW_OXYGEN)
    page = visit(panel)
    page.find(tile("basin"))
    page.run("""Object.defineProperty(document, 'hidden', { value: true });
                const { now } = Date;
                Date.now = () => now() + 10 * performance.now();""")
    panel.sim.set("basin", do=1.42)
    wait_until(lambda: "(1) basin is low: 1.42" in page.driver.title, "the alarm in the title")


def test_a_trend_draws_a_near_limit_and_points_to_a_far_one(panel, visit):
    def open_trend(route, figure):
        page.run("labels.clear(); location.hash = arguments[0]", f"#/trends/{route}")
        page.sees(".readout", figure)
        return (page.run(f"return [{CHART}.scales.y.min, {CHART}.scales.y.max]"),
                {label.replace("\xa0", " ") for label in page.run("return [...labels]")
                 if ": " in label})

    panel.add_alarms(ph='channels = ["effluent"]; below = 7.1; above = 11;',
                     too_warm='channels = ["effluent"]; source = "temperature"; above = 27;')
    panel.daemon.ask("set", "temperature_unit", "F", passcode=PASSCODE)
    panel.need_history()
    page = visit(panel)
    page.run(SPY_ON_LABELS)
    (low, high), labels = open_trend("effluent", "7.400")
    assert labels == {"ph: under 7.1 pH", "↑ ph: over 11 pH"}
    assert low < 7.1 and 7.4 < high < 8
    (low, high), labels = open_trend("effluent?of=temperature", "77")
    assert labels == {"too_warm: over 80.6 °F"}
    assert low < 77 and high > 80.6
