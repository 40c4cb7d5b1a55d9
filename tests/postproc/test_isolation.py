import subprocess
import sys

# As under pytest, which reports crashes on a copy of standard error.
CRASH = """
import faulthandler, os, signal
from postproc.readers.sources import isolated
faulthandler.enable(os.dup(2))
isolated("bad.vtu", lambda: signal.raise_signal(signal.SIGSEGV))
"""


def test_a_reader_that_crashes_gives_one_message_and_no_dump():
    said = subprocess.run([sys.executable, "-c", CRASH], capture_output=True, text=True).stderr
    assert "it crashed the reader" in said and "Fatal Python error" not in said
