"""Copied beside a release as `sitecustomize.py`, so that its processes run in the past."""

import os
import time

_real_time, _seconds_ago = time.time, float(os.environ.get("SECONDS_AGO", 0))
time.time = lambda: _real_time() - _seconds_ago
