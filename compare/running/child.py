"""The process in which a method runs. It takes orders on stdin, and answers with messages on stdout."""

import faulthandler
import os
import pickle
import sys
from pathlib import Path

from ..tasks import BuiltIn, Command, Order
from .messages import Sender


def serve(scratch: Path) -> None:
    """Nothing that a method prints or reads may touch the harness's pipes."""
    orders, send = os.fdopen(os.dup(0), "rb"), Sender(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    while orders.peek(1):
        _obey(pickle.load(orders), send, scratch)


def _obey(order: Order, send: Sender, scratch: Path) -> None:
    """Each kind of leg imports only what it needs: a command's run does not wait for NumPy."""
    if isinstance(order.leg, BuiltIn):
        from .built_in import run_built_in

        run_built_in(order.leg, order, send)
    elif isinstance(order.leg, Command):
        from .commands import run_command

        run_command(order.leg, order, send, scratch)
    else:
        from .functions import run_function

        run_function(order.leg, order, send, scratch)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
