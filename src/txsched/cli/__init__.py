"""The `txsched` command."""

import atexit
import gc
from typing import Any

import click

from txsched.cli.bench import bench
from txsched.cli.compare import compare
from txsched.cli.inspect import inspect
from txsched.cli.reproduce import reproduce
from txsched.cli.solve import solve
from txsched.errors import InputError


class UserError(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    """Reports bad input in one message with status 2, never as a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise UserError(str(error)) from error


@click.group(cls=Commands)
@click.version_option(package_name="txsched")
def main() -> None:
    """Decide how much a wireless sender transmits in each slot."""
    # Libraries and the compiler make millions of objects that last. Searching them for garbage,
    # again and again and then at the exit, would take a tenth of a command's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


main.add_command(bench)
main.add_command(compare)
main.add_command(inspect)
main.add_command(reproduce)
main.add_command(solve)
