"""Tests wait for a condition, never for a fixed time: the machine may be busy."""

import time

DEADLINE_S = 30


def wait_until(condition, what="the condition", timeout=DEADLINE_S, interval=0.05):
    """Returns the first true value of condition(). `what` is a text, or a function giving one."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout} s for {what() if callable(what) else what}")
        time.sleep(interval)
    return value


def stays(condition, seconds, what="the condition", interval=0.05):
    """Fails as soon as condition() is false."""
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < seconds:
        assert condition(), f"{what} ended after {elapsed:.2f} s"
        time.sleep(interval)
