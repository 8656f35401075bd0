"""The process in which a method runs. It takes orders on stdin, and answers with messages on stdout."""

import faulthandler
import pickle
import sys
from pathlib import Path

from ...instances.pipes import private_pipes
from ..tasks import BuiltIn, Command, Order
from .messages import Sender


def serve(scratch: Path) -> None:
    orders, answers = private_pipes()
    send = Sender(answers)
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
