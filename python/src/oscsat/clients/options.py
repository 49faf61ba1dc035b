"""The options that all these commands have. Any other argument is the verifier's."""

import argparse
import os

from .._native import SEMANTICS


def _seconds(text: str) -> float:
    seconds = float(text)
    if not 0 < seconds < 1e9:
        raise argparse.ArgumentTypeError("expected a positive number of seconds")
    return seconds


def parser(client: str, example: str, has_timeout: bool = True) -> argparse.ArgumentParser:
    """The parser for `oscsat-CLIENT`."""
    result = argparse.ArgumentParser(
        prog=f"oscsat-{client.lower()}",
        description=f"Runs {client} with oscsat deciding. Other arguments go to {client}.",
        epilog=f"example: oscsat-{client.lower()} --semantics wf {example}",
        allow_abbrev=False,
    )
    result.add_argument(
        "--semantics",
        choices=SEMANTICS,
        default=os.environ.get("OSCSAT_SEMANTICS", "").strip() or "standard",
        help="what the orders must be (default: OSCSAT_SEMANTICS, or standard)",
    )
    result.add_argument(
        "--order",
        action="append",
        metavar="NAME",
        help="an order that this is about; may be repeated (default: OSCSAT_ORDER, or all)",
    )
    if has_timeout:
        result.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="for each query")
    return result


def parse(of: argparse.ArgumentParser) -> tuple[argparse.Namespace, list[str]]:
    """Our options, and the arguments of the verifier."""
    options, rest = of.parse_known_args()
    if options.semantics not in SEMANTICS:
        of.error(f"OSCSAT_SEMANTICS must be one of {', '.join(SEMANTICS)}")
    if not rest:
        of.error("nothing is given to verify")
    inherited = (name.strip() for name in os.environ.get("OSCSAT_ORDER", "").split(","))
    options.order = options.order or [name for name in inherited if name]
    return options, rest
