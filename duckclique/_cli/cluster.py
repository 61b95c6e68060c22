"""`list` and `count` with --scheduler. Dask is optional and slow to import, so it is imported on use."""

import contextlib
import logging
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from .._errors import UsageError
from .files import file_ending
from .queries import reader_options, table_of_count

_CONNECT_SECONDS = 10


def list_cliques(options: Namespace) -> None:
    if file_ending(options.output) not in (None, ".parquet"):
        raise UsageError(f"a cluster writes Parquet parts, not '{options.output}'. Give -o a directory")
    with _client(options.scheduler) as client:
        from ..distributed import k_cliques

        listing = k_cliques(
            client, options.file, options.k, options.output, layout=options.layout, **_arguments(options)
        )
    resumed = f" ({listing.resumed:,} from an earlier run)" if listing.resumed else ""
    print(
        f"{listing.cliques:,} cliques in {listing.parts:,} parts{resumed}: {listing.files}", file=sys.stderr
    )


def count_cliques(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    with _client(options.scheduler) as client:
        from ..distributed import k_clique_count

        count = k_clique_count(client, options.file, options.k, **_arguments(options))
    return table_of_count(connection, options.k, str(Decimal(count)))  # str() refuses very long numbers


def _arguments(options: Namespace) -> dict[str, Any]:
    return {"shards": options.shards, "mutual": options.mutual, **reader_options(options)}


@contextlib.contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("--scheduler needs Dask. Run: pip install 'duckclique[distributed]'") from None

    _check_address(address)
    with contextlib.ExitStack() as stack:
        logging.disable()  # Dask logs tracebacks for what it also raises
        stack.callback(logging.disable, logging.NOTSET)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = _show_warning
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except OSError:
            raise UsageError(f"no Dask scheduler answers at '{address}'. Check the address") from None
        yield stack.enter_context(client)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"duckclique: warning: {message}", file=sys.stderr)


def _check_address(address: str) -> None:
    """A Client that fails for either reason hangs at exit."""
    from distributed.comm.addressing import get_address_host_port
    from distributed.security import Security

    try:
        get_address_host_port(address, strict=False)
    except (ValueError, NotImplementedError):
        raise UsageError(
            f"--scheduler cannot be '{address}'. Give an address, as in tcp://HOST:8786"
        ) from None
    if (
        address.startswith(("tls://", "wss://"))
        and not Security().get_connection_args("client")["ssl_context"]
    ):
        raise UsageError(f"'{address}' needs certificates. Set distributed.comm.tls in Dask's configuration")
