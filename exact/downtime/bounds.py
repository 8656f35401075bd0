"""The quick bound with which every solve opens."""

from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.downtime import Downtime


def fluid_bound(problem: Downtime, parameters: NoParameters, run: Run) -> None:
    """There are no prices to search for, so the certificate's verifier is the whole method."""
    run.offer_certificate({"kind": "downtime"})
