"""What a display may want to know while a solve runs. The library itself prints nothing."""

import logging
import threading

COMPILING = "compiling for this kind of shop; this happens once, and is off the clock"
compiling = threading.Event()  # set while a kernel that is not in the cache is compiled

log = logging.getLogger("tightspan")
log.addHandler(logging.NullHandler())
